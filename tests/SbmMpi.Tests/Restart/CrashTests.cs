namespace SbmMpi.Tests.Restart;

public class CrashTests : ScratchTests
{
    [Theory]
    [InlineData(Launcher.None, 6)]
    [InlineData(Launcher.OpenMpi, 2)]
    [InlineData(Launcher.Mpich, 2)]
    public void ARunWhoseRanksAreKilledAtRandomEndsOnTheSameBits(Launcher launcher, int kills)
    {
        // With a checkpoint at every step, most kills land in the middle of one.
        Trial trial = Reference("wave", "time.end=100", "output.interval=0.01", "time.max_steps=1");
        ResultFiles files = trial.Solve();
        Trial endless = trial.Resumed.With("time.max_steps=1e9", "output.checkpoint_interval=1e-6");
        var random = new Random(kills);
        for (int kill = 0; kill < kills; kill++)
        {
            DateTime written = File.GetLastWriteTimeUtc(files.Checkpoint);
            Outcome outcome = Sbm.Execute(endless.Command(launcher, 2), _ =>
            {
                Sbm.WaitUntil(() => File.GetLastWriteTimeUtc(files.Checkpoint) != written);
                Thread.Sleep(random.Next(150));
                int[] ranks = trial.Ranks();
                Signal.Kill.Send(ranks[kill % ranks.Length]);
            });
            Assert.NotEqual(0, outcome.ExitCode);
            Sbm.WaitUntil(() => trial.Ranks().Length == 0);
        }

        string further = $"time.max_steps={files.Steps + 20}";
        ResultFiles unbroken = Twin(trial).With(further).Solve();
        unbroken.AssertSameBits(trial.Resumed.With(further).Solve());
        files.AssertWholeHistory();
        Assert.Empty(unbroken.Series.Select(entry => entry.Time).Except(files.Series.Select(entry => entry.Time)));
        Assert.All(files.Series, entry => Assert.Equal(entry.Time, files.Attribute<double>("time", entry.Name)));
    }
}
