using SbmMpi.Elements;
using SbmMpi.Meshes;
using SbmMpi.Output;

namespace SbmMpi.Sampling;

/// <summary>A flat triangle of a 3D wall, with the modes of a value on it.</summary>
/// <param name="Normal">Out of the fluid.</param>
internal sealed record WallFace(Point[] Corners, Point Normal, double[] Modes);

/// <summary>
/// A 3D wall, rebuilt from its surface table. The table has each face's quadrature points in turn, and from those the
/// rule gives back the face's corners and the polynomial of its pressure.
/// </summary>
internal sealed class WallFaces
{
    private static readonly ReferenceCell Triangle = ReferenceCell.Of(2);

    private readonly Basis _basis;

    /// <param name="degree">Of the run, at least 1.</param>
    public WallFaces(Table table, int degree)
    {
        var element = new Element(2, degree);
        double[][] projection = element.Projection(element.CellRule);
        double[] Modes(IEnumerable<double> values) =>
            Array.ConvertAll(projection, weights => weights.Zip(values, (weight, value) => weight * value).Sum());

        _basis = element.Basis;
        Quantity = table.Columns.Contains("cp") ? "cp" : "pressure";
        if (table.Rows.Length % element.CellRule.Count != 0)
            throw new InputException(
                $"A surface table does not have the rows of degree {degree}, which the summary gives.");
        Faces = [.. table.Rows.Chunk(element.CellRule.Count).Select(rows =>
        {
            // The modes of degree 1 are the plane that fits the true points best.
            double[][] plane = [.. "xyz".Select(axis => Modes(rows.Select(row => row[$"{axis}"]))[..3])];
            Point[] corners = Array.ConvertAll(Triangle.Vertices, vertex =>
                new Point(Sum(plane[0], vertex), Sum(plane[1], vertex), Sum(plane[2], vertex)));
            var normal = new Point(rows[0]["normal_x"], rows[0]["normal_y"], rows[0]["normal_z"]);
            return new WallFace(corners, normal, Modes(rows.Select(row => row[Quantity])));
        })];
        Bounds = Bounds.Of([.. Faces.SelectMany(face => face.Corners)]);
    }

    /// <summary>The table's column that the faces hold.</summary>
    public string Quantity { get; }

    public WallFace[] Faces { get; }

    public Bounds Bounds { get; }

    /// <summary>Of y and z, the axis along which the wall shows the larger outline: a wing's vertical.</summary>
    public int BroadAxis => Outline(2) >= Outline(1) ? 2 : 1;

    /// <summary>The value at each pixel, seen from the far end of the window's axis, and NaN beside the wall.</summary>
    public double[] Paint(Window window)
    {
        var values = new double[window.Columns * window.Rows];
        var scores = new double[values.Length];
        Array.Fill(values, double.NaN);
        Array.Fill(scores, double.NegativeInfinity);
        foreach (WallFace face in Faces.Where(face => face.Normal[window.Slice.Axis] < 0))
        {
            Point[] corners = Array.ConvertAll(face.Corners, window.ToPixels);
            var map = new CellMap(Array.ConvertAll(corners, corner => corner with { Z = 0 }));
            (Point low, Point high) = Bounds.Of(corners);
            for (int row = (int)Math.Max(0, low.Y); row <= Math.Min(window.Rows - 1, high.Y + 1); row++)
            {
                for (int column = (int)Math.Max(0, low.X); column <= Math.Min(window.Columns - 1, high.X + 1); column++)
                {
                    // The faces' planes do not quite meet, so each reaches a little beyond its sides.
                    Point at = map.ToReference(new Point(column, row));
                    double depth = Triangle.Depth(at);
                    double score = (low.Z + high.Z) / 2 + Math.Min(depth, 0) * 100 * (high - low).Length;
                    if (!(depth > -0.02 && score > scores[row * window.Columns + column]))
                        continue;
                    scores[row * window.Columns + column] = score;
                    values[row * window.Columns + column] = Sum(face.Modes, at);
                }
            }
        }
        return values;
    }

    /// <summary>Points along the line in which a plane cuts the wall.</summary>
    public IEnumerable<(Point Position, double Value)> Cut(Slice plane)
    {
        const int Samples = 5;
        foreach (WallFace face in Faces)
        {
            double[] heights = Array.ConvertAll(face.Corners, corner => corner[plane.Axis] - plane.Level);
            Point[] ends =
            [
                .. from a in Enumerable.Range(0, 3)
                let b = (a + 1) % 3
                where heights[a] < 0 != heights[b] < 0
                select (heights[b] * Triangle.Vertices[a] - heights[a] * Triangle.Vertices[b]) / (
                    heights[b] - heights[a]),
            ];
            for (int i = 0; i < Samples && ends.Length == 2; i++)
            {
                Point at = ends[0] + (i + 0.5) / Samples * (ends[1] - ends[0]);
                double[] shares = [.. Enumerable.Range(0, 3).Select(corner => Triangle.Barycentric(corner, at))];
                yield return (ReferenceCell.Combine(face.Corners, shares), Sum(face.Modes, at));
            }
        }
    }

    private double Outline(int axis) =>
        Faces.Sum(face => Math.Abs((face.Corners[1] - face.Corners[0]).Cross(face.Corners[2] - face.Corners[0])[axis]));

    private double Sum(double[] modes, Point reference) =>
        modes.Zip(_basis.Values(reference), (mode, value) => mode * value).Sum();
}
