namespace SbmMpi.Parallel;

/// <summary>A failure that every rank throws at the same point, so that all can end in good order.</summary>
internal sealed class AgreedException(int exitCode, string message) : SolverException(exitCode, message);

/// <summary>Turns a failure on any rank into the same failure on all, so that no rank is left waiting.</summary>
internal static class Agreement
{
    /// <summary>Runs work that does not communicate, on every rank.</summary>
    public static T Together<T>(this Communicator world, Func<T> work)
    {
        T result = default!;
        world.Together(() => { result = work(); });
        return result;
    }

    /// <inheritdoc cref="Together{T}"/>
    public static void Together(this Communicator world, Action work) => world.Agree(Attempt(work));

    /// <summary>Runs work, and returns its failure instead of throwing it.</summary>
    public static SolverException? Attempt(Action work)
    {
        try
        {
            work();
            return null;
        }
        catch (Exception error) when (Explain(error) is { } explained)
        {
            return explained;
        }
    }

    /// <summary>Runs work on the root alone, while the others wait for its outcome.</summary>
    public static void OnRoot(this Communicator world, Action work) => world.Together(world.IsRoot ? work : () => { });

    /// <summary>Throws the failure of the lowest rank that has one.</summary>
    public static void Agree(this Communicator world, SolverException? failure)
    {
        int first = (int)world.Reduce(failure == null ? world.Size : (long)world.Rank, Reduction.Min);
        if (first == world.Size)
            return;
        int exitCode = world.Broadcast([failure?.ExitCode ?? 0], first)[0];
        throw new AgreedException(exitCode, world.Broadcast(failure?.Message ?? "", first));
    }

    /// <summary>The failure as the user should see it, or null for a defect of the program.</summary>
    public static SolverException? Explain(Exception error) => error switch
    {
        SolverException known => known,
        IOException or UnauthorizedAccessException => new PlatformException(error.Message),
        EntryPointNotFoundException => new PlatformException(
            $"{error.Message} Check that SBM_MPI and SBM_HDF5, if they are set, name the right libraries."),
        OutOfMemoryException => new PlatformException("Out of memory. Use more nodes, fewer cells or a lower degree."),
        _ => null,
    };
}
