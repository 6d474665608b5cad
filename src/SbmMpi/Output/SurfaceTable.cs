using System.Text;
using SbmMpi.Discretization;
using SbmMpi.Meshes;
using SbmMpi.Parallel;
using SbmMpi.Shapes;
using SbmMpi.Simd;
using SbmMpi.Storage;

namespace SbmMpi.Output;

/// <summary>The pressure on a wall, by each cell's polynomial at the true points of its face's quadrature.</summary>
internal static class SurfaceTable
{
    // Of a face's size: far above the error of a projection, and far below any radius of curvature.
    private const double DifferenceStep = 1e-3;

    private const int RowsPerPiece = 200;

    /// <summary>Collective. Each rank formats its rows, and the root appends one rank's text at a time.</summary>
    public static void Write<TSpace>(string path, FlowField<TSpace> flow, Boundary wall, FlowSample? freeStream)
        where TSpace : struct, ISpace
    {
        Communicator world = flow.Scheme.World;
        string[] axes = [.. "xyz"[..TSpace.Dimension].Select(axis => $"{axis}")];
        string[] columns =
        [
            .. axes,
            "pressure",
            .. freeStream == null ? [] : (string[])["cp"],
            .. axes.Select(axis => $"normal_{axis}"),
            "weight",
        ];
        string temporary = path + SharedFile.TemporarySuffix;
        SolverException? failure = null;
        void Attempt(Action write) => failure ??= Agreement.Attempt(write);

        // Short pieces keep the strings, and the root's buffers, small. An empty piece ends a rank's text.
        byte[][] pieces = world.Together(() => Rows(flow, wall, freeStream).Chunk(RowsPerPiece).Select(Text).ToArray());
        if (world.IsRoot)
        {
            Attempt(() => File.WriteAllLines(temporary, [Csv.Header(columns)]));
            foreach (byte[] piece in pieces.Concat(PiecesOfOthers(world)))
                Attempt(() => File.AppendAllBytes(temporary, piece));
            Attempt(() => AtomicFile.Publish(temporary, path));
        }
        else
        {
            foreach (byte[] piece in pieces.Append([]))
                world.Send<byte>(piece, 0);
        }
        world.Agree(failure);
    }

    private static byte[] Text(double[][] rows) =>
        Encoding.UTF8.GetBytes(string.Concat(rows.Select(row => Csv.Row(row) + "\n")));

    private static IEnumerable<byte[]> PiecesOfOthers(Communicator world)
    {
        for (int rank = 1; rank < world.Size; rank++)
        {
            while (world.Receive<byte>(rank) is [_, ..] piece)
                yield return piece;
        }
    }

    private static IEnumerable<double[]> Rows<TSpace>(FlowField<TSpace> flow, Boundary wall, FlowSample? freeStream)
        where TSpace : struct, ISpace =>
        from cell in Enumerable.Range(0, flow.Scheme.Cells)
        from patch in flow.Scheme.Boundaries[cell / Lanes.Count]
        where patch.Boundary.Name == wall.Name && Lanewise.IsSet(patch.Mask, cell % Lanes.Count)
        from k in Enumerable.Range(0, patch.Points.Count)
        select Row(flow, cell, patch, k, freeStream);

    private static double[] Row<TSpace>(
        FlowField<TSpace> flow, int cell, Patch<TSpace> patch, int k, FlowSample? freeStream)
        where TSpace : struct, ISpace
    {
        static double[] Components(Point point) =>
            TSpace.Dimension == 2 ? [point.X, point.Y] : [point.X, point.Y, point.Z];

        Point position = patch.Points[k, cell % Lanes.Count];
        Point normal = patch.TrueNormal(k)[cell % Lanes.Count];
        double pressure = flow.At(flow.StationAt(cell, position)).Pressure;
        double[] coefficient = freeStream is { } far ? [(pressure - far.Pressure) / far.DynamicPressure] : [];
        double weight = Weight(flow.Scheme, cell, patch, k);
        return [.. Components(position), pressure, .. coefficient, .. Components(normal), weight];
    }

    /// <summary>The area that a point stands for, on the surface whose normal the table gives.</summary>
    private static double Weight<TSpace>(Scheme<TSpace> scheme, int cell, Patch<TSpace> patch, int k)
        where TSpace : struct, ISpace
    {
        (int batch, int lane) = Math.DivRem(cell, Lanes.Count);
        Point faceVector = patch.FaceVector(k)[lane];
        double onMesh = scheme.Boundaries.Rule.Weights[k] * scheme.Metrics[batch].Volume[lane] * faceVector.Length;
        if (patch.Boundary is not { UsesTrueNormal: true, Shape: { } shape })
            return onMesh;
        Facet facet = scheme.Domain.Part.Facet(cell, patch.Face);
        return onMesh * AreaRatio(shape, facet, patch.MeshPoints[k][lane], faceVector.Unit, TSpace.Dimension);
    }

    /// <summary>The Jacobian of the projection from a face onto its shape, by central differences.</summary>
    private static double AreaRatio(IShape shape, Facet facet, Point position, Point normal, int dimension)
    {
        double step = DifferenceStep * facet.Size;
        Point Derivative(Point tangent)
        {
            Point ahead = shape.Project(position + step * tangent, facet).Position;
            Point behind = shape.Project(position - step * tangent, facet).Position;
            return (ahead - behind) / (2 * step);
        }

        Point across = normal.Cross(facet.B - facet.A).Unit;
        Point along = Derivative(across.Cross(normal));
        return dimension == 2 ? along.Length : along.Cross(Derivative(across)).Length;
    }
}
