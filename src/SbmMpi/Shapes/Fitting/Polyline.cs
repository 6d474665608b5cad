namespace SbmMpi.Shapes.Fitting;

/// <summary>
/// Points along a plane curve, no two neighbours the same. Edge i joins point i to point i + 1, and on a closed line
/// the numbers wrap round.
/// </summary>
internal sealed class Polyline(Point[] points, bool closed)
{
    public int Count => points.Length;

    public int EdgeCount => closed ? Count : Count - 1;

    public Point this[int point] => points[Wrap(point)];

    public int Wrap(int point) => (point % Count + Count) % Count;

    /// <summary>Whether the point exists and has an edge on both sides.</summary>
    public bool IsInner(int point) => closed || (point > 0 && point < Count - 1);

    public Point Edge(int edge) => this[edge + 1] - this[edge];

    /// <summary>The angle by which the line turns left at a point; zero at and beyond its ends.</summary>
    public double Turn(int point)
    {
        Point before = Edge(point - 1), after = Edge(point);
        return IsInner(point) ? Math.Atan2(before.Cross(after).Z, before.Dot(after)) : 0;
    }

    /// <summary>The mean length of the edges at a point.</summary>
    public double Spacing(int point) => (Edge(point - 1).Length + Edge(point).Length) / 2;

    public double Curvature(int point) => Turn(point) / Spacing(point);

    /// <summary>Whether an inner point lies between its neighbours, to round-off.</summary>
    public bool IsInLine(int point) => IsInner(point)
        && Geometry.DistanceToSegment(this[point], this[point - 1], this[point + 1])
            <= 1e-12 * Spacing(point) + Geometry.RoundOff(this[point]);
}
