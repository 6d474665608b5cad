using SbmMpi.Meshes;
using SbmMpi.Shapes;
using SbmMpi.Shapes.Fitting;
using static SbmMpi.Tests.Shapes.Outlines;

namespace SbmMpi.Tests.Shapes;

public class FittedCurveTests
{
    [Theory]
    [InlineData(12, 1, 0, 1e-5)]
    [InlineData(60, 1, 0, 1e-11)]
    [InlineData(60, 1e-3, 100, 1e-8)]
    public void AnUnevenPolygonIsACircle(int count, double radius, double offset, double error)
    {
        var center = new Point(offset, offset);
        BoundarySurface mesh = Loops(Sample(s => center + radius * Circle(s), count, 0.3));
        Deviation.OfFit(mesh, new Sphere(center, radius)).AssertBelow(error * radius, error);
    }

    [Fact]
    public void AnUnevenFlowerConvergesFasterThanTheHighestFlowDegree()
    {
        Deviation coarse = Deviation.OfFit(Loops(Sample(Flower, 80, 0.3)), FlowerShape());
        Deviation fine = Deviation.OfFit(Loops(Sample(Flower, 160, 0.3)), FlowerShape());
        coarse.AssertBelow(2e-7, 1e-5);
        fine.AssertBelow(coarse.Position / Math.Pow(2, 8), coarse.Normal / Math.Pow(2, 7));
    }

    [Theory]
    [InlineData(20, 2e-4, 3e-2)]
    [InlineData(21, 2e-4, 3e-2)]
    [InlineData(80, 1e-11, 1e-8)]
    public void AnAerofoilHasASharpTailAndARoundNose(int count, double position, double normal)
    {
        Point[] points = Sample(Naca, count);
        Assert.Equal([0], CornersOf(points));
        Deviation.OfFit(Loops(points), NacaShape()).AssertBelow(position, normal);
    }

    [Fact]
    public void ShallowKinksChamfersAndSingleEdgesStayAsTheyAre()
    {
        Point ramp = Circle(double.DegreesToRadians(10));
        BoundarySurface mesh = Loops([
            new(-3, 0), new(-2.2, 0), new(-1, 0), default, 0.7 * ramp, 2 * ramp, 3 * ramp, new(3 * ramp.X, 3),
            new(2, 3), new(1, 3), new(0, 2.7), new(-1, 2.7), new(-3, 2.7),
        ]);
        Deviation.OfFit(mesh, null).AssertRoundOff();
    }

    [Fact]
    public void ACircularBumpKeepsItsKinksAndItsFlatFloor()
    {
        var center = new Point(0, -Math.Cos(0.2));
        Point[] bump = [.. Enumerable.Range(-4, 9).Select(i => center + Circle(Math.PI / 2 - 0.05 * i))];
        BoundarySurface mesh = Path([new(-0.5, 0), new(-0.3, 0), .. bump, new(0.3, 0), new(0.5, 0)]);
        IShape shape = FittedShape.Create(mesh, null);
        Deviation.Between(shape, new Sphere(center, 1), Path(bump)).AssertBelow(1e-12, 1e-10);
        Deviation.Between(shape, null, Path(bump[^1], new(0.3, 0))).AssertRoundOff();
    }

    [Theory]
    [InlineData(1)]
    [InlineData(7)]
    public void FlatSidesStayFlatWhereTheyJoinArcsTangentially(int edgesPerSide)
    {
        Point[] arc = [.. Enumerable.Range(-10, 21).Select(i => new Point(1, 0) + Circle(Math.PI * i / 20))];
        Point[] top = [.. Enumerable.Range(0, edgesPerSide + 1).Select(i => new Point(1 - 2.0 * i / edgesPerSide, 1))];
        Point[] half = [.. arc[..^1], .. top[..^1]];
        IShape shape = FittedShape.Create(Loops([.. half, .. half.Select(point => -point)]), null);
        Deviation.Between(shape, new Sphere(new Point(1, 0), 1), Path(arc)).AssertBelow(1e-9, 1e-7);
        Deviation.Between(shape, null, Path(top)).AssertRoundOff();
    }

    [Fact]
    public void NodesInLineAcrossAnInflectionAreNotAFlat()
    {
        BoundarySurface mesh = Path([.. Enumerable.Range(-20, 41).Select(i => new Point(0.1 * i, Math.Sin(0.1 * i)))]);
        Deviation.OfFit(mesh, Curve("s", "sin(s)", -3, 3)).AssertBelow(1e-9, 1e-7);
    }

    [Fact]
    public void TheCornerAngleOverridesTheDefault()
    {
        BoundarySurface dodecagon = Loops(Sample(Circle, 12)), hexagon = Loops(Sample(Circle, 6));
        Deviation.Between(FittedShape.Create(dodecagon, 20), null, dodecagon).AssertRoundOff();
        Assert.Equal(6, CornersOf(Sample(Circle, 6)).Count());
        Deviation.Between(FittedShape.Create(hexagon, 70), new Sphere(default, 1), hexagon).AssertBelow(1e-3, 2e-3);
    }

    [Fact]
    public void EachLoopOfAThinShellServesItsOwnFacesRefinedOrNot()
    {
        IShape shape = FittedShape.Create(Loops(Sample(s => 1.001 * Circle(-s), 30), Sample(Circle, 33)), null);
        Deviation.Between(shape, new Sphere(default, 1.001), Loops(Sample(s => 1.001 * Circle(-s), 60)))
            .AssertBelow(1e-10, 1e-9);
        Deviation.Between(shape, new Sphere(default, 1), Loops(Sample(Circle, 33))).AssertBelow(1e-10, 1e-9);
    }

    [Fact]
    public void HighOrderNodesAreUsedUnlessTheyLieOnTheFaces()
    {
        BoundarySurface square = Loops(Sample(Circle, 4)), polygon = Loops(Sample(Circle, 16));
        Point[][] onCircle = [.. Sample(Circle, 16).Chunk(4).Select(nodes => nodes[1..])];
        Point[][] onFaces = [.. Enumerable.Range(0, 16).Select(face => new[] { polygon.Facet(face).Center })];
        Deviation.OfFit(square with { CurvedNodes = onCircle }, new Sphere(default, 1)).AssertBelow(1e-7, 1e-6);
        Deviation.OfFit(polygon with { CurvedNodes = onFaces }, new Sphere(default, 1)).AssertBelow(1e-7, 1e-6);
    }

    private static IEnumerable<int> CornersOf(Point[] loop) =>
        Corners.Find(new Polyline(loop, closed: true), null).Index().Where(at => at.Item).Select(at => at.Index);
}
