using System.Diagnostics;

namespace SbmMpi.Tests.Parallel;

public class RankCountTests : ScratchTests
{
    // Few steps, because MPICH spins while it waits for a core.
    private const string Short = "time.max_steps=4";

    [Theory]
    [InlineData(Launcher.OpenMpi, "swirl", "ader", 2, 3, 5)]
    [InlineData(Launcher.OpenMpi, "wave", "rk4", 3)]
    [InlineData(Launcher.OpenMpi, "swirl3d", "ader", 2)]
    [InlineData(Launcher.OpenMpi, "swirl3d", "rk4", 5)]
    [InlineData(Launcher.Mpich, "wave", "ader", 5)]
    [InlineData(Launcher.Mpich, "swirl", "rk4", 2)]
    [InlineData(Launcher.Mpich, "swirl3d", "ader", 3)]
    [InlineData(Launcher.Mpich, "swirl3d", "rk4", 2)]
    public void TheSolutionHasTheSameBitsOnAnyRanks(Launcher launcher, string name, string method, params int[] counts)
    {
        Trial alone = Reference(name, Short, $"time.method={method}");
        alone.Solve();
        foreach (int ranks in counts)
            Assert.Equal(ranks, RanksWithCells(Compare(alone, launcher, ranks)));
    }

    [Theory]
    [InlineData(Launcher.OpenMpi)]
    [InlineData(Launcher.Mpich)]
    public void ARankMayHaveNoCells(Launcher launcher)
    {
        Trial alone = Fixture("square.toml", Short, "probes.middle=[0.5, 0.6]");
        ResultFiles expected = alone.Solve(), files = Compare(alone, launcher, 5);
        Assert.InRange(RanksWithCells(files), 1, 4);
        Assert.Equal(expected.Table("probes.csv"), files.Table("probes.csv"));
        Assert.Equal(expected.Table("surface_floor.csv"), files.Table("surface_floor.csv"));
    }

    [Theory]
    [InlineData(Launcher.OpenMpi, 3)]
    [InlineData(Launcher.Mpich, 2)]
    public void ASingleWriterNeedsNoMpiIo(Launcher launcher, int ranks)
    {
        Trial alone = Reference("wave", Short), single = Twin(alone).With("output.single_writer=true");
        Sbm.Execute(single.Command(launcher, ranks).Under("env", "SBM_HDF5=" + Serial.Hdf5)).Expect(0);
        alone.Solve().AssertSameBits(single.Files);
        Assert.Equal(ranks, RanksWithCells(single.Files));
        Assert.Equal(Densities(alone.Files), Densities(single.Files));

        static IEnumerable<double> Densities(ResultFiles files) =>
            files.Dataset<double>("VTKHDF/PointData/density", "flow_0000.vtkhdf").Order();
    }

    [Fact]
    public void HdfsOwnToolReadsACheckpointWithALongCase()
    {
        // An attribute above 64 kB is stored in another way.
        string remark = new('é', 40_000);
        Trial trial = Reference("wave", Short, $"definitions.a=1 # {remark}");
        trial.Run(Launcher.OpenMpi, 2).Expect(0);
        string Dump(params string[] options) =>
            Sbm.Execute(new ProcessStartInfo("h5dump", [.. options, trial.Files.Checkpoint])).Expect(0).Output;

        Assert.Contains("( 108, 10, 4 )", Dump("-d", "/solution", "-b", "LE", "-o", Scratch["solution"]));
        Assert.Equal(trial.Files.Solution.SelectMany(BitConverter.GetBytes), File.ReadAllBytes(Scratch["solution"]));
        Assert.Contains("(0): 2\n", Dump("-a", "/format_version"));
        Assert.Contains("[boundaries.rim]", Dump("-a", "/case"));
    }

    private static int RanksWithCells(ResultFiles files) =>
        files.Dataset<int>("VTKHDF/CellData/rank", "flow_0000.vtkhdf").Distinct().Count();

    private ResultFiles Compare(Trial alone, Launcher launcher, int ranks)
    {
        Trial shared = Twin(alone);
        Assert.Empty(shared.Run(launcher, ranks).Expect(0).Error);
        Assert.Equal(ranks, shared.Files.Number("ranks"));
        alone.Files.AssertSameBits(shared.Files);
        return shared.Files;
    }
}
