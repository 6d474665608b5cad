using System.Diagnostics;
using SbmMpi.Parallel;

namespace SbmMpi.Tests.Restart;

public class StopTests : ScratchTests
{
    [Theory]
    [InlineData(Launcher.None, Signal.User)]
    [InlineData(Launcher.None, Signal.Terminate)]
    [InlineData(Launcher.None, Signal.Interrupt)]
    [InlineData(Launcher.OpenMpi, Signal.User)]
    [InlineData(Launcher.Mpich, Signal.User)]
    [InlineData(Launcher.Mpich, Signal.Terminate)]
    [InlineData(Launcher.Mpich, Signal.Interrupt)]
    public void ASignalToTheJobStopsIt(Launcher launcher, Signal signal)
    {
        Trial trial = Fixture("clock.toml");
        AssertStopped(trial, Interrupt(trial, launcher, job => signal.Send(job.Id)));
    }

    [Fact]
    public void ASignalToOneRankStopsAll()
    {
        Trial trial = Fixture("clock.toml");
        AssertStopped(trial, Interrupt(trial, Launcher.OpenMpi, _ => Signal.Terminate.Send(trial.Ranks()[^1])));
    }

    /// <summary>Open MPI takes these two for an abort: it passes on SIGTERM, and fails whatever the ranks do.</summary>
    [Theory]
    [InlineData(Signal.Terminate)]
    [InlineData(Signal.Interrupt)]
    public void AnAbortOfOpenMpiLeavesACheckpoint(Signal signal)
    {
        Trial trial = Fixture("clock.toml");
        Interrupt(trial, Launcher.OpenMpi, job => signal.Send(job.Id));
        Sbm.WaitUntil(() => trial.Ranks().Length == 0);

        // From version 5 on the grace is a moment, and cannot be raised. Then a checkpoint is whole, or absent.
        bool hasGrace = MpiLibrary.Find(MpiFamily.OpenMpi).Describe().Contains("Open MPI v4");
        if (hasGrace || File.Exists(trial.Files.Checkpoint))
            AssertAllCellsAtOneTime(trial.Files);
    }

    [Theory]
    [InlineData(Launcher.OpenMpi)]
    [InlineData(Launcher.Mpich)]
    public void TheWallTimeStopsIt(Launcher launcher)
    {
        Trial trial = Fixture("clock.toml");
        AssertStopped(trial, trial.Run(launcher, 2, "--wall-time", "1.5s"));
    }

    private static Outcome Interrupt(Trial trial, Launcher launcher, Action<Process> signal)
    {
        // Background jobs inherit an ignored SIGINT. Open MPI's usual second of grace is short on a busy machine.
        ProcessStartInfo command = trial.Command(launcher, 2)
            .Under("env", "--default-signal=INT", "OMPI_MCA_odls_base_sigkill_timeout=5");
        return Sbm.Execute(command, job =>
        {
            Sbm.WaitUntil(() => File.Exists(trial.Files["history.csv"]));
            signal(job);
        });
    }

    private static void AssertStopped(Trial trial, Outcome outcome)
    {
        Assert.Contains($"--restart {trial.Files.Checkpoint}", outcome.Expect(0).Output);
        Assert.Equal(("stopped", trial.Files.Steps), (trial.Files.Status, (long)trial.Files.Number("steps")));
        trial.Files.AssertWholeHistory();
        AssertAllCellsAtOneTime(trial.Files);
    }

    private static void AssertAllCellsAtOneTime(ResultFiles files)
    {
        double time = files.Attribute<double>("time");
        Assert.True(time > 0);
        Assert.All(files.Solution.Chunk(10 * 4), cell => Assert.Equal(1 + time / 1000, cell[0], 1e-9));
    }
}
