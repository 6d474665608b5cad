using SbmMpi.Discretization;
using SbmMpi.Parallel;
using SbmMpi.Simd;
using SbmMpi.Storage;

namespace SbmMpi.Output;

/// <summary>The pressure on a wall, by each cell's polynomial at the true points of its face's quadrature.</summary>
internal static class SurfaceTable
{
    /// <summary>Collective. The root takes one rank's rows at a time.</summary>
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
        ];
        string temporary = path + SharedFile.TemporarySuffix;
        SolverException? failure = null;
        void Attempt(Action write) => failure ??= Agreement.Attempt(write);

        double[] rows = [.. Rows(flow, wall, freeStream)];
        if (world.IsRoot)
        {
            Attempt(() => File.WriteAllLines(temporary, [Csv.Header(columns)]));
            for (int rank = 0; rank < world.Size; rank++)
            {
                rows = rank == 0 ? rows : world.Receive<double>(rank);
                Attempt(() => File.AppendAllLines(temporary, rows.Chunk(columns.Length).Select(Csv.Row)));
            }
            Attempt(() => AtomicFile.Publish(temporary, path));
        }
        else
        {
            world.Send<double>(rows, 0);
        }
        world.Agree(failure);
    }

    private static IEnumerable<double> Rows<TSpace>(FlowField<TSpace> flow, Boundary wall, FlowSample? freeStream)
        where TSpace : struct, ISpace =>
        from cell in Enumerable.Range(0, flow.Scheme.Cells)
        from patch in flow.Scheme.Boundaries[cell / Lanes.Count]
        where patch.Boundary.Name == wall.Name && Lanewise.IsSet(patch.Mask, cell % Lanes.Count)
        from k in Enumerable.Range(0, patch.Points.Count)
        from value in Row(
            flow, cell, patch.Points[k, cell % Lanes.Count], patch.TrueNormal(k)[cell % Lanes.Count], freeStream)
        select value;

    private static double[] Row<TSpace>(
        FlowField<TSpace> flow, int cell, Point position, Point normal, FlowSample? freeStream)
        where TSpace : struct, ISpace
    {
        static double[] Components(Point point) =>
            TSpace.Dimension == 2 ? [point.X, point.Y] : [point.X, point.Y, point.Z];

        double pressure = flow.At(flow.StationAt(cell, position)).Pressure;
        double[] coefficient = freeStream is { } far ? [(pressure - far.Pressure) / far.DynamicPressure] : [];
        return [.. Components(position), pressure, .. coefficient, .. Components(normal)];
    }
}
