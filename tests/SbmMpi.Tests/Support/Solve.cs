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
        CaseFile file = CaseFile.Load(Path.Combine(Repository.File("cases"), path), changes);
        Summary summary = Simulation.Solve(new Communicator(null), file, new RunOptions(null, new Display(false)));
        return summary.Failure == null ? summary : throw summary.Failure;
    }
}
