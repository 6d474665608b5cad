namespace SbmMpi.Common;

/// <summary>A failure that the user can act on. Its message says where, and what to change.</summary>
internal class SolverException(int exitCode, string message) : Exception(message)
{
    public int ExitCode { get; } = exitCode;
}

/// <summary>A bad case, mesh, checkpoint or command line.</summary>
internal sealed class InputException(string message) : SolverException(Code, message)
{
    public const int Code = 2;
}

/// <summary>A solution that went non-physical or did not converge.</summary>
internal sealed class SolutionException(string message) : SolverException(Code, message)
{
    public const int Code = 3;
}

/// <summary>A missing library, a full disk or a failed MPI call.</summary>
internal sealed class PlatformException(string message) : SolverException(Code, message)
{
    public const int Code = 4;
}
