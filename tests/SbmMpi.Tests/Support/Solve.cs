using SbmMpi.Cases;
using SbmMpi.Cli;
using SbmMpi.Output;
using SbmMpi.Parallel;
using SbmMpi.Running;

namespace SbmMpi.Tests.Support;

/// <summary>Solves a case in the test's own process, on one rank and with no files written.</summary>
internal static class Solve
{
    /// <param name="path">Relative to cases/, or absolute.</param>
    public static Summary Case(string path, params string[] changes)
    {
        Summary summary = Unchecked(path, changes);
        return summary.Failure == null ? summary : throw summary.Failure;
    }

    /// <summary>The same, but a failed solution is returned too.</summary>
    public static Summary Unchecked(string path, params string[] changes)
    {
        CaseFile file = CaseFile.Load(Path.Combine(Repository.File("cases"), path), changes);
        return Simulation.Solve(new Communicator(null), file, new RunOptions(null, new Display(false)));
    }
}
