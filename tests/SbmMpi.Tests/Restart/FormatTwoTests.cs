namespace SbmMpi.Tests.Restart;

/// <summary>Files that version 1.1 wrote on a repaired mesh, which every later version must open.</summary>
public class FormatTwoTests : ScratchTests
{
    private static readonly ResultFiles Original = new(Trial.Fixture("format2"));

    private Trial Restarted => Fixture("format2/burst.toml") with { Restart = Original.Checkpoint };

    [Fact]
    public void TheCheckpointOpensWhole()
    {
        ResultFiles files = Restarted.With("time.max_steps=8").Solve();
        Original.AssertSameBits(files);

        // What the run that wrote it reported.
        Assert.Equal(47, files.Number("cells"));
        Assert.Equal(17, files.Number("limited_cells"));
        Assert.Equal(1.0200238777412232, files.Number("probes", "smooth", "density"), 1e-12);
        Assert.Equal(0.7531711715604572, files.Number("probes", "shocked", "density"), 1e-12);
        Assert.Equal([2.2190550221534457, 0, 0, 5.488722975955186], files.Numbers("totals", "initial"));
    }

    [Fact]
    public void TheCheckpointRunsOnInThePartitionedMesh()
    {
        Trial trial = Restarted.With($"mesh.file={Trial.Fixture("format2/disk.parts")}");
        trial.Run(Launcher.OpenMpi, 2).Expect(0);
        Assert.Equal(("finished", 0.2), (trial.Files.Status, trial.Files.Number("time")));
        Assert.Equal(47, trial.Files.Number("cells"));
        Assert.Equal(9, trial.Files.Table("history.csv")["step"][0]);
    }
}
