using SbmMpi.Meshes;
using SbmMpi.Shapes;
using static SbmMpi.Tests.Shapes.Outlines;
using static SbmMpi.Tests.Shapes.Surfaces;

namespace SbmMpi.Tests.Shapes;

public sealed class CadShapeTests : IDisposable
{
    private const string Ball = "Sphere(1) = {0, 0, 0, 1};";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Fact]
    public void FacesMayStraddleTheSeamAndPolesOfASphere()
    {
        IShape shape = CadShape.Load(Export(_scratch, Ball, "kugel ü.step"), 3, 1000);
        IShape exact = new Sphere(default, 1000);
        Deviation.Between(shape, exact, Globe(5, point => 1000 * point)).AssertBelow(1e-11, 1e-14);

        var cap = new Facet(new(100, 0, 995), new(-50, 86, 995), new(-50, -86, 995), new Point(0, 0, 1));
        foreach (double radius in new[] { 0, 1e-9, 1e-4, 1, 40 })
        {
            foreach (Point point in Sample(s => radius * Circle(s) + new Point(0, 0, 995), 6))
                Deviation.At(shape, point, cap, exact).AssertBelow(1e-8, 1e-8);
        }
    }

    [Fact]
    public void SeveralModelsServeSeveralThreads()
    {
        string ellipsoid = Export(_scratch, Ball + "Dilate{{0, 0, 0}, {2, 1, 0.5}}{Volume{1};}", "ellipsoid.brep");
        string ball = Export(_scratch, Ball, "ball.brep");
        System.Threading.Tasks.Parallel.Invoke(
            () => Deviation.Between(
                CadShape.Load(ellipsoid, 3, 1), Implicit("x^2/4 + y^2 + 4*z^2 - 1"),
                Globe(8, p => new(2 * p.X, p.Y, p.Z / 2)), 3).AssertBelow(1e-13, 1e-12),
            () => Deviation.Between(CadShape.Load(ball, 3, 1), new Sphere(default, 1), Globe(5, point => point))
                .AssertRoundOff());
        Assert.StartsWith("4.", GmshLibrary.Describe());
    }

    [Fact]
    public void TrimmingIsRespectedAndAThinPlateHasTwoSides()
    {
        const string Script = "Box(1) = {-2, -2, 0, 4, 4, 0.001}; Cylinder(2) = {0, 0, -1, 0, 0, 2, 1};"
            + "BooleanDifference{Volume{1}; Delete;}{Volume{2}; Delete;}";
        IShape shape = CadShape.Load(Export(_scratch, Script, "plate.step"), 3, 1);
        foreach (var (z, side) in new[] { (0, 1), (0.001, -1) })
        {
            var facet = new Facet(new(0.8, -0.6, z), new(0.8, 0.6, z), new(1.9, 0, z), new Point(0, 0, side));
            Deviation.At(shape, new Point(1.2, 0.1, z), facet).AssertRoundOff();
            SurfacePoint overHole = shape.Project(new Point(0.8, 0.1, z), facet);
            Assert.Equal(0, (overHole.Position - new Point(0.8, 0.1).Unit - new Point(0, 0, z)).Length, 1e-12);
            Assert.Equal(side, overHole.Normal.Z, 1e-14);
        }
    }

    [Fact]
    public void PlaneCurvesAreJoinedWhicheverWayTheyRun()
    {
        const string Script = "Point(1) = {0, 0, 5}; Point(2) = {1, 0, 5}; Point(3) = {0, 1, 5}; Point(4) = {-1, 0, 5};"
            + "Circle(1) = {3, 1, 4}; Circle(2) = {3, 1, 2}; Line(3) = {2, 4};";
        string path = Export(_scratch, Script, "dome.brep");
        IShape shape = CadShape.Load(path, 2, 1);
        Deviation.Between(shape, new Sphere(default, 1), Path(Sample(Circle, 14)[..8])).AssertRoundOff();
        Deviation.At(shape, new Point(1, 0), Path(new(0.5, 0), new(1, 0)).Facet(0)).AssertRoundOff();
        Assert.Contains("no surfaces", Assert.Throws<InputException>(() => CadShape.Load(path, 3, 1)).Message);
    }

    [Theory]
    [InlineData("ball.step")]
    [InlineData("ball.brep")]
    public void BadFilesAreRefusedByName(string name)
    {
        string text = File.ReadAllText(Export(_scratch, Ball, name));
        foreach (string bad in new[] { "", "solid stl", text[..(text.Length / 2)], text[..^12] })
        {
            string path = _scratch.Write(name, bad);
            Assert.StartsWith(path, Assert.Throws<InputException>(() => CadShape.Load(path, 3, 1)).Message);
        }
    }
}
