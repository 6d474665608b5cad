using SbmMpi.Expressions;
using SbmMpi.Meshes;
using SbmMpi.Shapes;
using SbmMpi.Tests.Expressions;
using static SbmMpi.Tests.Shapes.Outlines;

namespace SbmMpi.Tests.Shapes;

public class FormulaShapeTests
{
    private static readonly Sphere UnitCircle = new(default, 1);

    [Theory]
    [InlineData(1)]
    [InlineData(-1)]
    public void SphereAndCylinderFaceTheWayTheFacetDoes(int side)
    {
        var facet = new Facet(default, new Point(1, 0), new Point(0, 1), new Point(side, 0));
        var expected = new SurfacePoint(new Point(7, 9, 2), side * new Point(0.6, 0.8));
        Assert.Equal(expected, new Sphere(new Point(1, 1, 2), 10).Project(new Point(4, 5, 2), facet));
        var cylinder = new Cylinder(new Point(1, 1, -6), new Point(0, 0, 3), 10);
        Assert.Equal(expected, cylinder.Project(new Point(4, 5, 2), facet));
        Assert.Throws<InputException>(() => cylinder.Project(new Point(1, 1, 0), facet));
    }

    [Theory]
    [InlineData(1, 0)]
    [InlineData(1e-4, 0)]
    [InlineData(1000, 1e6)]
    public void CurvesAndLevelSetsGiveTheCircleAtAnyScale(double radius, double offset)
    {
        var center = new Point(offset, -offset);
        BoundarySurface mesh = Loops(Sample(s => center + radius * Circle(s), 9, 0.3));
        IShape[] shapes =
        [
            Curve($"{offset} + {radius}*cos(s + sin(s)/2)", $"-{offset} + {radius}*sin(s + sin(s)/2)", 1 + Math.Tau, 1),
            new LevelSet(Formula.Parse($"exp(3*((x - {offset})^2 + (y + {offset})^2)/{radius}^2) - exp(3)"), 2),
        ];
        double roundOff = 4e-15 * (radius + offset);
        Assert.All(shapes, shape =>
            Deviation.Between(shape, new Sphere(center, radius), mesh).AssertBelow(roundOff, roundOff / radius));
    }

    [Fact]
    public void TheFlowerIsTheSameAsACurveAndAsALevelSet()
    {
        var levelSet = new LevelSet(Formula.Parse("1 + sin(3*atan2(y, x))/10 - hypot(x, y)"), 2);
        Deviation.Between(levelSet, FlowerShape(), Loops(Sample(Flower, 14, 0.3))).AssertBelow(4e-15, 1e-14);
    }

    [Fact]
    public void AnAerofoilIsTheSameAsACurveAndAsALevelSet()
    {
        Expression function = Formula.ScopeOf(("c", "x")).Parse($"abs(y) - {NacaThickness}", "f", Formula.SpaceTime);
        BoundarySurface mesh = Loops(Sample(Naca, 60));
        Deviation.Between(new LevelSet(function, 2), NacaShape(), mesh).AssertBelow(1e-13, 1e-11);
    }

    [Fact]
    public void AnOpenCurveMayEndInSquareRoots()
    {
        IShape half = Curve("s", "sqrt(1 - s^2)", -1, 1);
        BoundarySurface mesh = Path([.. Sample(Circle, 24).Take(13)]);
        Deviation.Between(half, UnitCircle, mesh).AssertBelow(1e-13, 1e-12);
        Assert.Equal(0, (half.Project(new Point(1, 0), mesh.Facet(0)).Position - new Point(1, 0)).Length, 1e-14);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(1e-3)]
    public void FacesAtATrailingEdgeKeepToTheirOwnSideEvenWhenTheMeshMissesIt(double miss)
    {
        BoundarySurface mesh = Loops(Sample(s => Naca(s) + new Point(0, miss), 200));
        IShape shape = NacaShape();
        foreach (Facet facet in Enumerable.Range(-8, 16).Select(i => mesh.Facet((i + 200) % 200)))
        {
            foreach (Point point in new[] { facet.A, facet.Center, facet.B })
                Assert.InRange(Geometry.Angle(shape.Project(point, facet).Normal, facet.Normal), 0, 0.01);
        }
    }

    [Fact]
    public void FacesThatCutThroughAThinBentBodyKeepToTheirOwnSide()
    {
        BoundarySurface outer = Path([.. Sample(s => 1.002 * Circle(s), 16).Take(6)]);
        IShape[] shells =
        [
            new LevelSet(Formula.Parse("(x^2 + y^2 - 1)*(x^2 + y^2 - 1.002^2)"), 2),
            Curve("if(s < 0, 1, 1.002)*cos(s)", "if(s < 0, 1, 1.002)*sin(abs(s))", -3, 3),
        ];
        Assert.All(shells, shell =>
            Deviation.Between(shell, new Sphere(default, 1.002), outer).AssertBelow(1e-14, 1e-12));
    }

    [Fact]
    public void ALevelSetInSpaceGivesTheTrueClosestPoint()
    {
        var ellipsoid = new LevelSet(Formula.Parse("x^2/4 + y^2 + 4*z^2 - 1"), 3);
        for (int i = 0; i < 50; i++)
        {
            Point unit = new Point(Math.Sin(i), Math.Cos(2.3 * i), Math.Sin(1.7 * i)).Unit;
            Point foot = new(2 * unit.X, unit.Y, unit.Z / 2), normal = new Point(unit.X / 2, unit.Y, 2 * unit.Z).Unit;
            Point point = foot + 0.05 * Math.Cos(i) * normal;
            var (u, v) = Geometry.Tangents(normal);
            var facet = new Facet(point - u / 9, point + v / 9, point + u / 7, normal);
            SurfacePoint found = ellipsoid.Project(point, facet);
            Assert.Equal(0, (found.Position - foot).Length + (found.Normal - normal).Length, 1e-14);
        }
    }

    [Fact]
    public void ShapesWithNothingToProjectOnAreRefused()
    {
        Facet facet = Path(new Point(1, 2), new Point(2, 2)).Facet(0);
        var empty = new LevelSet(Formula.Parse("x^2 + y^2 + 1"), 2);
        Assert.Contains("(1.5, 2)", Assert.Throws<InputException>(() => empty.Project(facet.A, facet)).Message);
        Assert.Contains("no finite value", Assert.Throws<InputException>(() => Curve("s", "sqrt(1 - s)")).Message);
        Assert.Contains("stands still", Assert.Throws<InputException>(() => Curve("1", "2")).Message);
    }

    [Fact]
    public void TheIndexAgreesWithExhaustiveSearchAndLooksAtFewItems()
    {
        Point[] points = Sample(Flower, 5000, 0.4);
        int looks = 0;
        var tree = new BoxTree([.. points.Select(point => Bounds.Of(point))], (item, point) =>
        {
            looks++;
            return (points[item] - point).Length;
        });
        foreach (Point target in Sample(s => 1.001 * Flower(s), 20, 0.4))
        {
            Assert.Equal(points.Min(point => (point - target).Length), tree.Nearest(target).Distance);
            Assert.Equal(points.Count(point => (point - target).Length <= 0.01), tree.Within(target, 0.01).Count);
        }
        Assert.InRange(looks, 20, 1000);
    }
}
