using System.Diagnostics;
using SbmMpi.Expressions;
using SbmMpi.Meshes;
using SbmMpi.Shapes;
using SbmMpi.Tests.Expressions;

namespace SbmMpi.Tests.Shapes;

/// <summary>Triangulated test surfaces.</summary>
internal static class Surfaces
{
    public static IShape Implicit(string function) =>
        new LevelSet(Formula.ScopeOf().Parse(function, "function", Variable.X, Variable.Y, Variable.Z), 3);

    /// <summary>The image of the unit square. Nodes that land together are merged, which closes seams.</summary>
    /// <param name="jitter">How far inner nodes are moved, as a fraction of the spacing.</param>
    public static BoundarySurface Sheet(Func<double, double, Point> map, int columns, int rows, double jitter = 0)
    {
        var random = new Random(columns);
        double Place(int i, double play) => play == 0 ? i : i + play * (2 * random.NextDouble() - 1);

        var grid = new Point[columns + 1, rows + 1];
        var corners = new List<Point>();
        for (int i = 0; i <= columns; i++)
        {
            for (int j = 0; j <= rows; j++)
            {
                double play = i % columns == 0 || j % rows == 0 ? 0 : jitter;
                grid[i, j] = map(Place(i, play) / columns, Place(j, play) / rows);
                if (i > 0 && j > 0)
                {
                    corners.AddRange(grid[i - 1, j - 1], grid[i, j - 1], grid[i, j]);
                    corners.AddRange(grid[i - 1, j - 1], grid[i, j], grid[i - 1, j]);
                }
            }
        }
        return Merged(corners);
    }

    /// <summary>The image of an unevenly meshed unit sphere, whose edges are about 1.7 / divisions long.</summary>
    public static BoundarySurface Globe(int divisions, Func<Point, Point> map)
    {
        var corners = new List<Point>();
        for (int side = 0; side < 6; side++)
        {
            int sign = side < 3 ? 1 : -1;
            BoundarySurface part = Sheet(OnCube, divisions, divisions, 0.25);
            corners.AddRange(part.Faces.Select(node => map(part.Nodes[node].Unit)));

            Point OnCube(double u, double v)
            {
                static double Spread(double fraction) => Math.Tan((fraction - 0.5) * Math.PI / 2);
                var point = new Point(sign * Spread(u), Spread(v), sign);
                return new Point(point[side % 3], point[(side + 1) % 3], point[(side + 2) % 3]);
            }
        }
        return Merged(corners);
    }

    /// <summary>The first boundary of the mesh that Gmsh makes from a script.</summary>
    public static BoundarySurface FromScript(Scratch scratch, string script) =>
        MeshFile.Read(WriteScript(scratch, script)).Surface(0);

    /// <summary>Has Gmsh save a script's geometry, in the format that the name implies.</summary>
    public static string Export(Scratch scratch, string script, string name)
    {
        string[] arguments = [WriteScript(scratch, script), "-0", "-o", scratch[name]];
        using Process gmsh = Process.Start(new ProcessStartInfo("gmsh", arguments) { RedirectStandardOutput = true })!;
        gmsh.StandardOutput.ReadToEnd();
        gmsh.WaitForExit();
        return scratch[name];
    }

    private static string WriteScript(Scratch scratch, string script) =>
        scratch.Write("shape.geo", $"SetFactory(\"OpenCASCADE\");\n{script}\n");

    private static BoundarySurface Merged(List<Point> corners)
    {
        static long Rounded(double value) => (long)Math.Round(value * 1e9);
        static (long, long, long) Key(Point point) => (Rounded(point.X), Rounded(point.Y), Rounded(point.Z));

        Point[] nodes = [.. corners.DistinctBy(Key)];
        var numbers = nodes.Index().ToDictionary(node => Key(node.Item), node => node.Index);
        var faces = corners.Select(corner => numbers[Key(corner)]).Chunk(3).Where(face => face.Distinct().Count() == 3);
        return Outlines.Linear(3, nodes, [.. faces.SelectMany(face => face)]);
    }
}
