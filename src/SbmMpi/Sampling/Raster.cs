using SbmMpi.Meshes;

namespace SbmMpi.Sampling;

/// <summary>Finds the cell under each pixel of a window, to evaluate fields there at their full degree.</summary>
internal sealed class Raster
{
    private const int MostIterations = 20;

    private readonly SnapshotFile _snapshot;
    private readonly int _corners;

    // [pixel][corner]: the pixel's place in its cell.
    private readonly double[] _barycentric;

    public Raster(SnapshotFile snapshot, Window window)
    {
        _snapshot = snapshot;
        Window = window;
        _corners = snapshot.Dimension + 1;
        Pixels = new Pixel[window.Columns * window.Rows];
        Array.Fill(Pixels, new Pixel(-1, -1, 0));
        _barycentric = new double[Pixels.Length * _corners];
        for (int cell = 0; cell < snapshot.CellCount; cell++)
            Cover(cell);
    }

    public Window Window { get; }

    /// <summary>Row by row.</summary>
    public Pixel[] Pixels { get; }

    /// <summary>A field at every pixel, and NaN where there is no cell.</summary>
    [MethodImpl(AggressiveOptimization)]
    public double[] Sample(double[] field)
    {
        var values = new double[Pixels.Length];
        Span<double> weights = stackalloc double[64];
        Array.Fill(values, double.NaN);
        for (int i = 0; i < values.Length; i++)
        {
            if (Pixels[i].Cell is not (>= 0 and int cell))
                continue;
            _snapshot.BasisOf(cell).Evaluate(_barycentric.AsSpan(i * _corners, _corners), weights);
            ReadOnlySpan<double> nodal = field.AsSpan(_snapshot.NodesOf(cell));
            values[i] = 0;
            for (int node = 0; node < nodal.Length; node++)
                values[i] += weights[node] * nodal[node];
        }
        return values;
    }

    [MethodImpl(AggressiveOptimization)]
    private void Cover(int cell)
    {
        Point[] nodes = Array.ConvertAll(_snapshot.Nodes[_snapshot.NodesOf(cell)], Window.ToPixels);
        (Point low, Point high) = Bounds.Of(nodes);
        if (_corners == 4 && (low.Z > 0 || high.Z < 0))
            return;

        // A curved side bulges between its nodes.
        LagrangeBasis? curved = _snapshot.BasisOf(cell).IsStraight(nodes) ? null : _snapshot.BasisOf(cell);
        double margin = 1 + (curved == null ? 0 : 0.1 * (high - low).Length);
        Point[] slopes = Slopes(nodes);
        double[] widths = Array.ConvertAll(slopes, slope => 1 / double.Hypot(slope.X, slope.Y));
        Span<double> at = stackalloc double[_corners];
        for (int row = (int)Math.Max(0, low.Y - margin); row <= Math.Min(Window.Rows - 1, high.Y + margin); row++)
        {
            int first = (int)Math.Max(0, low.X - margin);
            for (int column = first; column <= Math.Min(Window.Columns - 1, high.X + margin); column++)
            {
                if (Locate(new Point(column, row), nodes, slopes, curved, at))
                    Claim(row * Window.Columns + column, cell, at, widths);
            }
        }
    }

    /// <summary>The gradients of the straight cell's barycentric coordinates.</summary>
    private Point[] Slopes(Point[] nodes)
    {
        Point a = nodes[1] - nodes[0], b = nodes[2] - nodes[0], c = _corners == 4 ? nodes[3] - nodes[0] : new(0, 0, 1);
        Point[] slopes = [default, .. new[] { b.Cross(c), c.Cross(a), a.Cross(b) }[..(_corners - 1)]];
        for (int corner = 1; corner < _corners; corner++)
        {
            slopes[corner] /= a.Dot(b.Cross(c));
            slopes[0] -= slopes[corner];
        }
        return slopes;
    }

    /// <summary>Newton's method with the straight cell's Jacobian, whose first step is exact for that cell.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static bool Locate(Point target, Point[] nodes, Point[] slopes, LagrangeBasis? curved, Span<double> at)
    {
        Span<double> weights = stackalloc double[curved?.Count ?? 0];
        at.Clear();
        at[0] = 1;
        Point miss = target - nodes[0];
        for (int iteration = 0; iteration < MostIterations; iteration++)
        {
            for (int corner = 0; corner < at.Length; corner++)
                at[corner] += slopes[corner].Dot(miss);
            if (curved == null || miss.Length < 1e-3)
                return true;
            curved.Evaluate(at, weights);
            miss = target;
            for (int node = 0; node < nodes.Length; node++)
                miss -= weights[node] * nodes[node];
        }
        return false;
    }

    /// <summary>A pixel goes to the cell that it is deepest in. Just outside, it takes a value from the side.</summary>
    /// <param name="widths">For each corner, the pixels over which its coordinate changes by 1.</param>
    [MethodImpl(AggressiveOptimization)]
    private void Claim(int pixel, int cell, ReadOnlySpan<double> at, double[] widths)
    {
        double depth = double.MaxValue, narrowest = double.MaxValue, sum = 0;
        for (int corner = 0; corner < _corners; corner++)
        {
            depth = Math.Min(depth, at[corner] * widths[corner]);
            narrowest = Math.Min(narrowest, widths[corner]);
            sum += Math.Max(0, at[corner]);
        }
        if (!(depth > Pixels[pixel].Depth))
            return;
        Pixels[pixel] = new Pixel(cell, (float)depth, (float)narrowest);
        for (int corner = 0; corner < _corners; corner++)
            _barycentric[pixel * _corners + corner] = Math.Max(0, at[corner]) / sum;
    }
}

/// <param name="Cell">Negative where there is none.</param>
/// <param name="Depth">The distance in pixels from the cell's nearest side: down to −1 just outside the mesh.</param>
/// <param name="CellWidth">The cell's least height, in pixels.</param>
internal readonly record struct Pixel(int Cell, float Depth, float CellWidth);
