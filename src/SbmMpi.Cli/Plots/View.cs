using SbmMpi.Meshes;
using SbmMpi.Output;
using SbmMpi.Sampling;

namespace SbmMpi.Cli.Plots;

/// <summary>Which snapshot is looked at, and where. What the user left null is chosen here.</summary>
/// <param name="ShowsAll">Whether the whole mesh was asked for.</param>
/// <param name="Stations">Where a 3D wall is cut, as shares of its span.</param>
internal sealed record View(double? Time, int? Number, Slice? Slice, Bounds? Box, bool ShowsAll, double[] Stations)
{
    // A mesh this many times the size of its walls is a far field round a body.
    private const double FarField = 8;

    public bool IsLatest => Time == null && Number == null;

    public (string Name, double Time) Choose(List<(string Name, double Time)> series, string folder)
    {
        if (series.Count == 0)
            throw new InputException($"{folder} holds no snapshot of the flow.");
        if (IsLatest)
            return series[^1];

        (string Name, double Time) nearest = series.MinBy(entry =>
            Math.Abs(entry.Time - Time ?? ResultFolder.SnapshotNumber(entry.Name) - (double)Number!.Value));
        int number = ResultFolder.SnapshotNumber(nearest.Name);
        return number == Number || Math.Abs(nearest.Time - Time ?? double.NaN) <= 1e-4 * nearest.Time
            ? nearest
            : throw new InputException(
                $"{folder} has no snapshot {(Time == null ? $"{Number}" : $"at t = {Time}")}. "
                    + $"The nearest is number {number}, at t = {nearest.Time:G6}.");
    }

    /// <summary>The plane as it was asked for; by default, the middle one across z.</summary>
    public Slice SliceOf(SnapshotFile snapshot)
    {
        (Point low, Point high) = snapshot.Bounds;
        if (Slice is not { } slice)
            return new Slice(2, Math.Abs(low.Z + high.Z) < 0.01 * (high.Z - low.Z) ? 0 : snapshot.Bounds.Center.Z);
        if (snapshot.Dimension == 2)
            throw new InputException("--slice is for 3D results, and these are 2D.");
        (double from, double to) = (low[slice.Axis], high[slice.Axis]);
        return Math.Abs(slice.Level - Math.Clamp(slice.Level, from, to)) < 1e-10 * (to - from)
            ? slice
            : throw new InputException($"--slice misses the mesh, which runs from {from:G6} to {to:G6} on that axis.");
    }

    /// <summary>In the slice's own coordinates. A small body in a far field is seen from close by.</summary>
    /// <param name="walls">The tables of surface pressure, which tell where the bodies are.</param>
    public Bounds BoxOf(SnapshotFile snapshot, Slice slice, IEnumerable<string> walls, Display display)
    {
        var whole = new Bounds(slice.View(snapshot.Bounds.Low), slice.View(snapshot.Bounds.High));
        if (Box != null || ShowsAll)
            return Box ?? whole;
        Point[] points =
        [
            .. walls
                .Select(path => new Table(path))
                .Select(table => table[slice.AcrossName].Zip(table[slice.UpName], (x, y) => new Point(x, y)).ToArray())
                .Where(wall => wall.Length > 1 && FarField * Size(Bounds.Of(wall)) < Size(whole))
                .SelectMany(wall => wall),
        ];
        if (points.Length == 0)
            return whole;

        Bounds body = Bounds.Of(points);
        Point margin = (body.Extent.X + body.Extent.Y) / 2 * new Point(1, 1);
        (Point low, Point high) = (body.Low - margin, body.High + margin);
        display.Say("The fields are drawn near the body. Give --box all for the whole mesh.");
        return new Bounds(
            new Point(Math.Max(low.X, whole.Low.X), Math.Max(low.Y, whole.Low.Y)),
            new Point(Math.Min(high.X, whole.High.X), Math.Min(high.Y, whole.High.Y)));
    }

    private static double Size(Bounds box) => Math.Max(box.Extent.X, box.Extent.Y);
}
