namespace SbmMpi.Tests.Restart;

public class ResumeTests : ScratchTests
{
    [Theory]
    [InlineData("wave", "rk4")]
    [InlineData("swirl3d", "ader")]
    public void ARunInPiecesOnOtherRanksEndsOnTheSameBits(string name, string method) =>
        RunInPieces(Reference(name, $"time.method={method}"));

    [Fact]
    public void TheLimitersStateIsCarriedOver()
    {
        ResultFiles files = RunInPieces(Fixture("format1/burst.toml"));
        Assert.All(files.Table("history.csv")["limited_cells"], count => Assert.True(count > 0));
    }

    [Fact]
    public void AnotherDegreeTakesTheModesThatBothHave()
    {
        Trial first = Reference("wave", "scheme.degree=2", "time.max_steps=3");
        double[][] cells = [.. first.Solve().Solution.Chunk(6 * 4)];
        Trial lower = Twin(first.Resumed).With("scheme.degree=1");
        Assert.Equal(cells.SelectMany(cell => cell[..(3 * 4)]), lower.Solve().Solution);

        ResultFiles higher = first.Resumed.With("scheme.degree=3").Solve();
        Assert.Equal(cells.SelectMany(cell => cell.Concat(new double[4 * 4])), higher.Solution);
        Assert.Equal(cells.SelectMany(cell => cell), higher.Dataset<double>("solution", "checkpoint.1.h5"));
    }

    [Fact]
    public void ASteadyRunGoesOnFromALowerDegree()
    {
        Trial coarse = Reference("quarter", "scheme.degree=1", "steady.method=march", "steady.tolerance=1e-4");
        double error = coarse.Solve().Numbers("errors", "l2")[0];
        ResultFiles fine = coarse.Resumed.With("scheme.degree=2").Solve();
        Assert.Equal("converged", fine.Status);
        Assert.InRange(fine.Numbers("errors", "l2")[0], 0, error / 4);
        fine.AssertWholeHistory();
    }

    [Fact]
    public void TheSeriesGoesOnAndNoSnapshotChanges()
    {
        Trial trial = Fixture("square.toml", "output.interval=0.25", "time.end=0.5");
        ResultFiles files = trial.Solve();
        byte[][] earlier = Snapshots(files);
        trial.Resumed.With("time.end=1").Solve();
        Assert.Equal([0, 0.25, 0.5, 0.75, 1], files.Series.Select(entry => entry.Time));
        Assert.Equal(earlier, Snapshots(files)[..3]);
    }

    [Fact]
    public void GoingBackToAnOlderCheckpointKeepsWhatCameAfterIt()
    {
        Trial trial = Fixture("square.toml", "output.interval=0.25", "time.end=0.25");
        ResultFiles files = trial.Solve();
        File.Copy(files.Checkpoint, files["older.h5"]);
        trial.Resumed.With("time.end=1").Solve();
        string[] replaced = ["flow.hdf.series", "flow.vtkhdf.series", "summary.json", "surface_floor.csv"];
        byte[][] before = [.. files.Names.Except(replaced).Select(Bytes)];

        (trial with { Restart = files["older.h5"] }).With("time.end=0.5", "time.cfl=0.05").Solve();
        Assert.All(before, bytes => Assert.Contains(files.Names, name => Bytes(name).SequenceEqual(bytes)));
        Assert.Equal([("flow_0000.vtkhdf", 0), ("flow_0001.vtkhdf", 0.25), ("flow_0005.vtkhdf", 0.5)], files.Series);
        files.AssertWholeHistory();

        byte[] Bytes(string name) => File.ReadAllBytes(files[name]);
    }

    [Fact]
    public void TheFolderIsKnownThroughALink()
    {
        Trial trial = Fixture("square.toml");
        trial.Solve();
        Directory.CreateSymbolicLink(Scratch["link"], trial.Folder);
        (trial.Resumed with { Folder = Scratch["link"] }).With("time.end=0.1").Solve().AssertWholeHistory();
    }

    private static byte[][] Snapshots(ResultFiles files) =>
        [.. files.Series.Select(entry => File.ReadAllBytes(files[entry.Name]))];

    private ResultFiles RunInPieces(Trial trial)
    {
        trial = trial.With("probes.middle=[0.3, 0.1, 0]");
        trial.With("time.max_steps=3").Run(Launcher.OpenMpi, 3).Expect(0);
        trial.Resumed.With("time.max_steps=6").Run(Launcher.Mpich, 2).Expect(0);
        ResultFiles files = trial.Resumed.With("time.max_steps=9").Solve();

        ResultFiles unbroken = Twin(trial).With("time.max_steps=9").Solve();
        unbroken.AssertSameBits(files);
        Assert.Equal(unbroken.Table("probes.csv"), files.Table("probes.csv"));
        Assert.Equal(unbroken.Numbers("totals", "initial")[0], files.Numbers("totals", "initial")[0], 1e-13);
        files.AssertWholeHistory();
        return files;
    }
}
