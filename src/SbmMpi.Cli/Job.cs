using SbmMpi.Parallel;

namespace SbmMpi.Cli;

/// <summary>Runs a command on the launcher's ranks, and turns its failure into one message and an exit code.</summary>
internal static class Job
{
    public static int OnAllRanks(Action<Communicator> work)
    {
        IMpi? mpi = null;
        if (Agreement.Attempt(() => mpi = MpiLibrary.Start()) is { } unstarted)
        {
            // The launcher ends the job at the first exit, so the others leave the first rank time to explain.
            if (MpiLibrary.LauncherRank != 0)
                Thread.Sleep(TimeSpan.FromSeconds(2));
            return Report(unstarted, MpiLibrary.LauncherRank == 0);
        }

        var world = new Communicator(mpi);
        int exitCode = 0;
        try
        {
            work(world);
        }
        catch (AgreedException failure)
        {
            exitCode = Report(failure, world.IsRoot);
        }
        catch (Exception error)
        {
            // The other ranks know nothing of this, and may be waiting for a message.
            exitCode = Report(
                Agreement.Explain(error)
                    ?? new PlatformException($"This is a defect of sbm. Please report it:\n{error}"),
                true);
            mpi?.Abort(exitCode);
        }
        mpi?.Finish();
        return exitCode;
    }

    /// <summary>For commands that have no use for several ranks: the first does the work.</summary>
    public static int OnFirstRank(Action work) => OnAllRanks(world => world.OnRoot(work));

    private static int Report(SolverException failure, bool print)
    {
        if (print)
            Console.Error.WriteLine($"error: {string.Join('\n', failure.Message.Split('\n').Select(Names.Printable))}");
        return failure.ExitCode;
    }
}
