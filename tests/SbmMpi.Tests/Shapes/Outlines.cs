using SbmMpi.Expressions;
using SbmMpi.Meshes;
using SbmMpi.Shapes;
using SbmMpi.Tests.Expressions;

namespace SbmMpi.Tests.Shapes;

/// <summary>Plane test shapes, and the boundaries of meshes made from them.</summary>
internal static class Outlines
{
    public const string NacaThickness = "0.6*(0.2969*sqrt(c) - 0.126*c - 0.3516*c^2 + 0.2843*c^3 - 0.1036*c^4)";

    public static Point Circle(double s) => new(Math.Cos(s), Math.Sin(s));

    public static Point Flower(double s) => (1 + Math.Sin(3 * s) / 10) * Circle(s);

    /// <summary>NACA 0012, from the trailing edge over the top and back as s goes from 0 to 2π.</summary>
    public static Point Naca(double s)
    {
        double root = Math.Abs(Math.Cos(s / 2)), c = root * root;
        double thickness = 0.6 * (0.2969 * root - c * (0.126 + c * (0.3516 - c * (0.2843 - c * 0.1036))));
        return new Point(c, s < Math.PI ? thickness : -thickness);
    }

    public static IShape FlowerShape() => Curve("(1 + sin(3*s)/10)*cos(s)", "(1 + sin(3*s)/10)*sin(s)");

    public static IShape NacaShape() => Curve("c", $"sign(sin(s)) * {NacaThickness}", chord: "(1 + cos(s))/2");

    public static IShape Curve(string x, string y, double from = 0, double to = Math.Tau, string chord = "s")
    {
        Scope scope = Formula.ScopeOf(("c", chord));
        return new ParametricCurve(scope.Parse(x, "x", Variable.S), scope.Parse(y, "y", Variable.S), from, to);
    }

    /// <summary>Points once round a closed curve, each moved by up to a fraction of the even spacing.</summary>
    public static Point[] Sample(Func<double, Point> curve, int count, double jitter = 0)
    {
        var random = new Random(count);
        double Shift(int i) => i == 0 ? 0 : jitter * (2 * random.NextDouble() - 1);
        return [.. Enumerable.Range(0, count).Select(i => curve(Math.Tau * (i + Shift(i)) / count))];
    }

    /// <summary>Closed polygons, with the fluid on their left.</summary>
    public static BoundarySurface Loops(params Point[][] loops)
    {
        var faces = new List<int>();
        foreach (Point[] loop in loops)
        {
            int first = faces.Count / 2;
            for (int i = 0; i < loop.Length; i++)
                faces.AddRange(first + i, first + (i + 1) % loop.Length);
        }
        return Linear(2, [.. loops.SelectMany(loop => loop)], [.. faces]);
    }

    public static BoundarySurface Path(params Point[] nodes) =>
        Linear(2, nodes, [.. Enumerable.Range(0, nodes.Length - 1).SelectMany(i => new[] { i, i + 1 })]);

    public static BoundarySurface Linear(int dimension, Point[] nodes, int[] faces) =>
        new(dimension, nodes, faces, [.. Enumerable.Repeat(Array.Empty<Point>(), faces.Length / dimension)]);
}
