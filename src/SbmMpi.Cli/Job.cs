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

        var world = new Communicator(mpi) { Abandon = failure => Abandon(mpi, failure) };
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
            exitCode = Abandon(
                mpi,
                Agreement.Explain(error)
                    ?? new PlatformException($"This is a defect of sbm. Please report it:\n{error}"));
        }
        mpi?.Finish();
        return exitCode;
    }

    /// <summary>For commands that have no use for several ranks: the first does the work.</summary>
    public static int OnFirstRank(Action work) => OnAllRanks(world => world.OnRoot(work));

    private static int Abandon(IMpi? mpi, SolverException failure)
    {
        Report(failure, true);
        if (mpi != null)
        {
            // An aborting launcher drops the output that it has not yet passed on.
            Thread.Sleep(TimeSpan.FromSeconds(1));
            mpi.Abort(failure.ExitCode);
        }
        return failure.ExitCode;
    }

    private static int Report(SolverException failure, bool print)
    {
        // Further lines are indented, so that a name with a line break in it cannot pass for another message.
        IEnumerable<string> lines = failure.Message.Split('\n').Select(Names.Printable);
        if (print)
            Console.Error.WriteLine($"error: {string.Join("\n  ", lines)}");
        return failure.ExitCode;
    }
}
