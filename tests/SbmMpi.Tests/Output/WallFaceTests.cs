using SbmMpi.Output;
using SbmMpi.Sampling;

namespace SbmMpi.Tests.Output;

public class WallFaceTests : ScratchTests
{
    [Fact]
    public void AWallsPictureAndSectionShowThePressureThatItHas()
    {
        ResultFiles files = Reference("swirl3d", "time.max_steps=0", "scheme.degree=2", "mesh.refine=1").Solve();
        var wall = new WallFaces(new Table(files["surface_sphere.csv"]), degree: 2);
        static double Exact(Point at) => 1 + Math.Cos(at.X - at.Y + at.Z) / 10;

        (Point Position, double Value)[] cut = [.. wall.Cut(new Slice(1, 0.3))];
        Assert.InRange(cut.Length, 100, 2000);
        Assert.All(cut, point => Assert.Equal(Exact(point.Position), point.Value, 2e-3));

        // The fluid is inside the sphere, so the side that faces +z is the lower one.
        var window = new Window(new Slice(2, 0), Left: -0.5, Top: 0.5, PixelSize: 0.1, Columns: 10, Rows: 10);
        foreach ((int pixel, double value) in wall.Paint(window).Index())
        {
            var at = new Point(-0.45 + 0.1 * (pixel % 10), 0.45 - 0.1 * (pixel / 10));
            Assert.Equal(Exact(at with { Z = -Math.Sqrt(1 - at.Dot(at)) }), value, 2e-3);
        }
        Assert.Contains("sections_sphere.png",
            Sbm.Run("plot", files[""], "--field", "body,sections", "--stations", "0.4").Expect(0).Output);
    }
}
