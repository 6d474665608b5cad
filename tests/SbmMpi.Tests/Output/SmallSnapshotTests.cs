using System.Runtime.InteropServices;

namespace SbmMpi.Tests.Output;

public class SmallSnapshotTests : ScratchTests
{
    private const string Flow = "flow_0000.vtkhdf", Walls = "walls_0000.vtkhdf";

    [Fact]
    public void NoneAreWrittenOnRequest() => Assert.Equal(
        ["checkpoint.h5", "history.csv", "summary.json"],
        Reference("wave", "time.end=0.002", "output.interval=0.001", "output.snapshots=false").Solve().Names);

    [Fact]
    public void SinglePrecisionRoundsTheSameValues()
    {
        Trial full = Reference("swirl3d", "time.end=0");
        ResultFiles exact = full.Solve();
        ResultFiles rounded = Twin(full).With("output.precision=single").Solve();
        Assert.All(["Points", "PointData/velocity", "PointData/entropy"], name => Assert.Equal(
            exact.Dataset<double>($"VTKHDF/{name}", Flow).Select(value => (float)value),
            rounded.Dataset<float>($"VTKHDF/{name}", Flow)));
        Assert.True(new FileInfo(rounded[Flow]).Length < 0.6 * new FileInfo(exact[Flow]).Length);
    }

    [Fact]
    public void AtALowerDegreeALimitedCellIsOneCell()
    {
        ResultFiles files = Fixture("format1/burst.toml", "time.end=0", "output.degree=1").Solve();
        Assert.Equal(3 * files.Number("cells"), files.Dataset<double>("VTKHDF/PointData/density", Flow).Length);
        Assert.Equal(files.Number("limited_cells"), files.Dataset<byte>("VTKHDF/CellData/limited", Flow).Sum(x => x));
        Assert.True(files.Dataset<double>("VTKHDF/PointData/pressure", Flow).Min() > 0);
    }

    [Theory]
    [InlineData("swirl", 68, 3)]
    [InlineData("swirl3d", 69, 6)]
    public void TheWallsAloneFaceOutwardsAndHoldTheSolution(string name, byte cellType, int nodesEach)
    {
        Trial trial = Reference(
            name, "time.end=0", "states.swirl.density=3 + x*y + z", "output.region=walls", "output.degree=2");
        trial.Run(Launcher.OpenMpi, 2).Expect(0);
        Assert.DoesNotContain(Flow, trial.Files.Names);
        Assert.Contains("walls.hdf.series", trial.Files.Names);

        Point[] nodes = [.. MemoryMarshal.Cast<double, Point>(trial.Files.Dataset<double>("VTKHDF/Points", Walls))];
        Assert.Equal(
            Enumerable.Repeat(cellType, nodes.Length / nodesEach), trial.Files.Dataset<byte>("VTKHDF/Types", Walls));
        Near.Equal(
            nodes.Select(at => 3 + at.X * at.Y + at.Z),
            trial.Files.Dataset<double>("VTKHDF/PointData/density", Walls),
            1e-12);

        // The wall is a closed surface round the origin.
        Point sum = default;
        foreach (Point[] face in nodes.Chunk(nodesEach))
        {
            Point normal = (face[1] - face[0]).Cross(nodesEach == 3 ? new Point(0, 0, 1) : face[2] - face[0]);
            Assert.True(normal.Dot(face[0]) > 0);
            Assert.Equal(0, ((face[0] + face[1]) / 2 - face[nodesEach == 3 ? 2 : 3]).Length, 1e-12);
            sum += normal;
        }
        Assert.Equal(0, sum.Length, 1e-12);
    }

    [Fact]
    public void TheWallsOfACaseWithoutAnyAreRefused() =>
        Assert.Contains("output.region: this case has no walls", Reference("wave", "output.region=walls").Refusal());
}
