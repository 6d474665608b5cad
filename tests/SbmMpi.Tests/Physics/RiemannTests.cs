using SbmMpi.Physics;
using SbmMpi.Simd;
using Lanes = System.Numerics.Vector<double>;

namespace SbmMpi.Tests.Physics;

public class RiemannTests
{
    private static readonly Gas Air = new(1.4);
    private static readonly Vec<ThreeD> Normal = Spread(new Point(2, -1, 2).Unit);

    [Theory]
    [InlineData("Rusanov")]
    [InlineData("Hllc")]
    [InlineData("Roe")]
    public void AFluxIsConsistentAndConservative(string kind)
    {
        State<ThreeD> left = Of(1, new(0.3, 0.1, -0.2), 1), right = Of(0.2, new(-0.4, 0.5, 0.6), 0.3);
        AssertEqual(Air.Flow(left).Flux(Normal), Solver(kind).Flux(left, left, Normal));
        AssertEqual(
            Solver(kind).Flux(left, right, Normal), -Lanes.One * Solver(kind).Flux(right, left, -Lanes.One * Normal));
    }

    [Theory]
    [InlineData("Hllc")]
    [InlineData("Roe")]
    public void AnUpwindFluxIsExactForASupersonicFlowAndForAContact(string kind)
    {
        State<ThreeD> fast = Of(1, new(3, 0, 3), 1), slow = Of(1, new(0.2, 0.4, 0.3), 1);
        AssertEqual(Air.Flow(fast).Flux(Normal), Solver(kind).Flux(fast, Of(0.8, new(3, 1, 4), 0.7), Normal));
        AssertEqual(Air.Flow(slow).Flux(Normal), Solver(kind).Flux(slow, Of(0.1, new(0.4, 0.8, 0.3), 1), Normal));
    }

    [Fact]
    public void RoesFluxBreaksUpAnExpansionShock()
    {
        // The two sides of a standing Mach 2 shock, the wrong way round: their fluxes are equal.
        Point along = 2 * Math.Sqrt(1.4) * Normal[0];
        State<ThreeD> subsonic = Of(8.0 / 3, 0.375 * along, 4.5), supersonic = Of(1, along, 1);
        AssertEqual(Air.Flow(subsonic).Flux(Normal), Air.Flow(supersonic).Flux(Normal));
        Assert.True(Solver("Roe").Flux(subsonic, supersonic, Normal).Density[0] > 1.02 * along.Length);
    }

    private static RiemannSolver<ThreeD> Solver(string kind) =>
        RiemannSolver<ThreeD>.Create(Enum.Parse<FluxKind>(kind), Air);

    private static Vec<ThreeD> Spread(Point point) => new(new Lanes(point.X), new Lanes(point.Y), new Lanes(point.Z));

    private static State<ThreeD> Of(double density, Point velocity, double pressure) =>
        Air.Conserved(new Lanes(density), Spread(velocity), new Lanes(pressure));

    private static void AssertEqual(State<ThreeD> expected, State<ThreeD> actual) =>
        Assert.InRange(Math.Sqrt((expected - actual).SumOfSquares()[0]), 0, 1e-13);
}
