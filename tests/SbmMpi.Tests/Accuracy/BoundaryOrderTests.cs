namespace SbmMpi.Tests.Accuracy;

/// <summary>Every condition and correction, on a flow that tells a shifted boundary from a rotated normal.</summary>
public class BoundaryOrderTests
{
    private const string Disk = "reference/swirl.toml", Ball = "reference/swirl3d.toml";

    [Theory]
    [InlineData("dirichlet", "0.3 - y/5, 0.2 + x/5")]
    [InlineData("characteristic", "0.3 - y/5, 0.2 + x/5")]
    [InlineData("inflow", "-0.4*x - y/9, -0.4*y + x*x/9")]
    [InlineData("pressure-outflow", "0.4*x - y/9, 0.4*y + x*x/9")]
    public void AnOpenBoundaryKeepsTheOrderOnACurve(string type, string velocity)
    {
        string[] disk = [$"boundaries.rim.type={type}", "boundaries.rim.state=swirl", Velocity(velocity)];
        Assert.InRange(Order.Of(Disk, 1, [.. disk, "time.end=0.3"]), 3.7, 4.6);
        Assert.InRange(Order.Of(Disk, 1, [.. disk, "time.end=0.3", "scheme.correction=none"]), 1, 2.3);

        string inward = type == "inflow" ? "-" : "";
        Assert.InRange(
            Order.Of(
                Ball, 0, $"boundaries.sphere.type={type}", "boundaries.sphere.state=swirl", "time.end=0.1",
                Velocity($"{velocity}, {inward}0.4*z")),
            3.5, 4.6);
    }

    [Fact]
    public void SupersonicOutflowNeedsNoCorrection() => Assert.InRange(
        Order.Of(Disk, 1, "boundaries.rim.type=outflow", Velocity("2*x, 2*y"), "time.end=0.1"), 3.7, 4.6);

    [Theory]
    [InlineData("shifted", "hllc", 3.7, 4.6)]
    [InlineData("shifted", "roe", 3.7, 4.6)]
    [InlineData("shifted-velocity", "rusanov", 3.7, 4.6)]
    [InlineData("curved", "rusanov", 3, 4.6)] // Its normal is an order less accurate than its position.
    [InlineData("normal", "rusanov", 1.7, 2.2)]
    [InlineData("none", "rusanov", 1, 2)]
    public void AWallHasTheOrderOfItsCorrection(string correction, string flux, double least, double most) =>
        Assert.InRange(
            Order.Of(Disk, 1, $"scheme.correction={correction}", $"scheme.flux={flux}", "time.end=0.3"), least, most);

    [Fact]
    public void CurvedCellsAreAFairBaseline()
    {
        static double Error(string correction) => Solve.Case(
            "vortex-2d/vortex-2d.toml", $"scheme.correction={correction}", "time.end=0.5").Error();
        Assert.InRange(Error("curved") / Error("shifted"), 0.5, 1.5);
    }

    [Theory]
    [InlineData("shifted")]
    [InlineData("shifted-velocity")]
    public void AWallMayLetFluidThrough(string correction)
    {
        string[] common = [$"scheme.correction={correction}", "time.end=0.1"];
        string[] disk = [Velocity("-y/2 + 0.1, x/2"), "boundaries.rim.normal_velocity=0.1*x"];
        string[] ball = [Velocity("-y/2 + 0.1, x/2, 0"), "boundaries.sphere.normal_velocity=0.1*x"];
        Assert.InRange(Order.Of(Disk, 1, [.. common, .. disk]), 3.7, 4.6);
        Assert.InRange(Order.Of(Ball, 0, [.. common, .. ball]), 3.5, 4.6);
    }

    [Theory]
    [InlineData(Disk)]
    [InlineData(Ball)]
    [InlineData("reference/wave.toml")]
    public void TheTaylorSeriesEqualsTheShift(string path) => Assert.Equal(
        Solve.Case(path, "time.end=0.1").Error(),
        Solve.Case(path, "time.end=0.1", "scheme.correction=taylor").Error(),
        1e-13);

    [Theory]
    [InlineData(5, 5.5)]
    [InlineData(6, 6.2)]
    public void TheHighestDegreesKeepTheirOrder(int degree, double least) =>
        Assert.InRange(Order.Of(Disk, 0, $"scheme.degree={degree}", "time.end=0.2"), least, degree + 2);

    [Theory]
    [InlineData(Disk, "rim", "x^2 + y^2 - 1")]
    [InlineData(Ball, "sphere", "1 - exp(x^2 + y^2 + z^2 - 1)")]
    public void ALevelSetIsAsGoodAsTheShapeItDescribes(string path, string wall, string function) =>
        Assert.Equal(
            Solve.Case(path, "time.end=0.1").Error(),
            Solve
                .Case(path, "time.end=0.1", $"boundaries.{wall}.shape={{type='level-set', function='{function}'}}")
                .Error(),
            1e-11);

    private static string Velocity(string components) =>
        $"states.swirl.velocity=['{components.Replace(", ", "', '")}']";
}
