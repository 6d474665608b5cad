using SbmMpi.Meshes;
using SbmMpi.Shapes;
using static SbmMpi.Tests.Shapes.Outlines;
using static SbmMpi.Tests.Shapes.Surfaces;

namespace SbmMpi.Tests.Shapes;

public class FittedSurfaceTests
{
    private static readonly Point Up = new(0, 0, 1);

    [Fact]
    public void QuadricsAreRecoveredFromCoarseMeshes()
    {
        Deviation.OfFit(Globe(3, point => point), new Sphere(default, 1)).AssertBelow(1e-13, 1e-13);
        Deviation.OfFit(Globe(6, p => new(1.5 * p.X, p.Y, 0.7 * p.Z)), Implicit("x^2/2.25 + y^2 + z^2/0.49 - 1"), 5)
            .AssertBelow(1e-13, 1e-13);
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(1, 0.1)]
    [InlineData(5, 0)]
    public void ACylinderIsRecoveredFromFewLinesOfNodes(int rows, double stagger)
    {
        BoundarySurface mesh = Sheet((u, v) => Circle(1.5 * u + stagger * v) + 0.3 * v * Up, 8, rows);
        Deviation.OfFit(mesh, new Cylinder(default, Up, 1)).AssertBelow(1e-9, 1e-8);
    }

    [Fact]
    public void AnUnevenBumpyGlobeConvergesFasterThanTheHighestFlowDegree()
    {
        IShape exact = Implicit("1 + 0.1*sin(2*x/hypot(x, y, z) + 1)*cos((2*y + z)/hypot(x, y, z)) - hypot(x, y, z)");
        static Point Bumpy(Point p) => (1 + 0.1 * Math.Sin(2 * p.X + 1) * Math.Cos(2 * p.Y + p.Z)) * p;
        Deviation coarse = Deviation.OfFit(Globe(5, Bumpy), exact, 5);
        Deviation fine = Deviation.OfFit(Globe(10, Bumpy), exact, 19);
        fine.AssertBelow(2e-7, 5e-6);
        fine.AssertBelow(coarse.Position / Math.Pow(2, 6), coarse.Normal / Math.Pow(2, 5));
    }

    [Fact]
    public void ATorusIsFittedOnBothItsSaddleAndItsConvexSide()
    {
        static Point Torus(double u, double v) =>
            (1 + 0.4 * Math.Cos(Math.Tau * v)) * Circle(Math.Tau * u) + 0.4 * Math.Sin(Math.Tau * v) * Up;
        Deviation.OfFit(Sheet(Torus, 24, 12, 0.25), Implicit("hypot(hypot(x, y) - 1, z) - 0.4"), 7)
            .AssertBelow(1e-7, 1e-6);
    }

    [Theory]
    [InlineData(100)]
    [InlineData(0.01)]
    public void FacesMayBeStretchedEitherWay(double height)
    {
        BoundarySurface mesh = Sheet((u, v) => Flower(Math.Tau * u) + height * v * Up, 60, 8);
        Deviation.OfFit(mesh, Implicit("1 + sin(3*atan2(y, x))/10 - hypot(x, y)"), 19).AssertBelow(1e-6, 3e-5);
    }

    [Fact]
    public void AWingKeepsItsTrailingEdgeAndRoundsItsNose()
    {
        BoundarySurface mesh = Sheet((u, v) => Naca(Math.Tau * u) + v * Up, 30, 3);
        Deviation.OfFit(mesh, Implicit($"abs(y) - {NacaThickness.Replace("c", "x")}")).AssertBelow(1e-4, 1e-2);
    }

    [Fact]
    public void AFloorStaysFlatUpToAKinkAndWhereItTurnsIntoACylinder()
    {
        static Point Profile(double s) => s < -1 ? new Point(-1, -1) + (s + 1) * Circle(double.DegreesToRadians(10))
            : s < 0 ? new Point(s, -1) : Circle(s - Math.PI / 2);
        BoundarySurface mesh = Sheet((u, v) => Profile(4 * u - 2) + v * Up, 20, 4);
        IShape shape = FittedShape.Create(mesh, null), cylinder = new Cylinder(default, Up, 1);
        foreach (var (point, facet) in Deviation.Probes(mesh))
            Deviation.At(shape, point, facet, point.X > 0 ? cylinder : null).AssertBelow(1e-14, 1e-13);
    }

    [Fact]
    public void AShallowRidgeBetweenCurvedPatchesStaysSharp()
    {
        static double Radius(double z) => 1 - 0.2 * Math.Max(0, z);
        BoundarySurface mesh = Sheet((u, v) => Radius(v - 0.5) * Circle(u) + (v - 0.5) * Up, 8, 8);
        Deviation.OfFit(mesh, Implicit("1 - 0.2*max(0, z) - hypot(x, y)")).AssertBelow(1e-12, 1e-11);
    }

    [Fact]
    public void HighOrderNodesMakeASphereOfAVeryCoarseMesh()
    {
        using var scratch = new Scratch();
        const string Script = "Sphere(1) = {0, 0, 0, 1}; Mesh.MeshSizeMin = 1; Mesh.ElementOrder = 2;";
        Deviation.OfFit(FromScript(scratch, Script), new Sphere(default, 1)).AssertBelow(1e-12, 1e-12);
    }

    [Fact]
    public void RefinedFacesGetTheSameAnswersInAnyOrder()
    {
        static Point Egg(double u, double v) => new(u, v, 0.2 * Math.Exp(u * v) * Math.Sin(u + 2 * v));
        BoundarySurface coarse = Sheet(Egg, 8, 8), fine = Sheet(Egg, 16, 16);
        var probes = Deviation.Probes(fine, 17).ToList();
        IShape forwards = FittedShape.Create(coarse, null), backwards = FittedShape.Create(coarse, null);
        Assert.Equal(
            probes.ConvertAll(probe => forwards.Project(probe.Point, probe.Facet)),
            Enumerable.Reverse(probes).Select(probe => backwards.Project(probe.Point, probe.Facet)).Reverse());
        Deviation.Between(forwards, Implicit("z - 0.2*exp(x*y)*sin(x + 2*y)"), fine, 17).AssertBelow(1e-6, 5e-5);
    }
}
