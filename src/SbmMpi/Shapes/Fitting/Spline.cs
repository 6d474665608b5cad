using MathNet.Numerics.Integration;

namespace SbmMpi.Shapes.Fitting;

/// <summary>
/// The curve through the points of a polyline: one polynomial for each edge, through the points around it. Being
/// local, it does not ring far from a jump in curvature, as a spline of the same degree solved all at once would.
/// </summary>
/// <param name="corners">For each point, whether the curve has a corner there.</param>
internal sealed class Spline(Polyline line, bool[] corners)
{
    /// <summary>Each refit by the curve's own arc length gains two orders of accuracy on uneven points.</summary>
    private const int Refits = 4;

    private static readonly GaussLegendreRule LengthRule = new(0, 1, 6);

    public static List<Arc> Through(Polyline line, double? cornerAngle) =>
        Through(line, Corners.Find(line, cornerAngle));

    public static List<Arc> Through(Polyline line, bool[] corners)
    {
        var spline = new Spline(line, corners);
        int[] edges = [.. Enumerable.Range(0, line.EdgeCount)];
        double[] lengths = Array.ConvertAll(edges, edge => line.Edge(edge).Length);
        for (int refit = 0; refit < Refits; refit++)
        {
            double[] previous = lengths;
            lengths = Array.ConvertAll(edges, edge => Length(spline.Fit(edge, previous)));
            if (Array.TrueForAll(edges, edge => Math.Abs(lengths[edge] - previous[edge]) < 1e-10 * previous[edge]))
                break;
        }
        return [.. edges.SelectMany(edge => Arc.Cover(spline.Fit(edge, lengths).At, 0, 1, 1))];
    }

    private static double Length(Interpolant piece)
    {
        double length = 0;
        for (int i = 0; i < LengthRule.Order; i++)
            length += LengthRule.GetWeight(i) * piece.At(LengthRule.GetAbscissa(i)).Velocity.Length;
        return length;
    }

    private Interpolant Fit(int edge, double[] lengths)
    {
        var best = Interpolant.Straight(line[edge], line[edge + 1]);
        if (IsStraight(edge))
            return best;

        int first = edge, last = edge + 1;
        while (first > edge + 1 - Interpolant.MaxDegree && !IsCorner(first))
            first--;
        while (last < edge + Interpolant.MaxDegree && !IsCorner(last))
            last++;
        Point[] points = [.. Enumerable.Range(first, last - first + 1).Select(point => line[point])];

        // Arc length suits any spacing. Points that were clustered by a rule, as round a leading edge, are a far
        // smoother function of their number, or of something in between.
        foreach (double power in (ReadOnlySpan<double>)[1, 0.5, 0])
        {
            double Step(int from) => Math.Pow(lengths[line.Wrap(from)] / lengths[edge], power);
            double[] knots = new double[points.Length];
            for (int point = edge + 1; point <= last; point++)
                knots[point - first] = knots[point - first - 1] + Step(point - 1);
            for (int point = edge - 1; point >= first; point--)
                knots[point - first] = knots[point - first + 1] - Step(point);
            best = Interpolant.Smoothest(points, knots, edge - first, best);
        }
        return best;
    }

    private bool IsCorner(int point) => corners[line.Wrap(point)];

    private bool IsStraight(int edge) =>
        IsInStraightRun(edge) || IsInStraightRun(edge + 1) || (EndsLongEdge(edge, -1) && EndsLongEdge(edge + 1, 1));

    /// <summary>Three points in line are a straight run, unless they merely straddle an inflection.</summary>
    private bool IsInStraightRun(int point) => line.IsInLine(point)
        && (IsCorner(point - 1) || IsCorner(point + 1) || line.IsInLine(point - 1) || line.IsInLine(point + 1)
            || line.Turn(point - 1) * line.Turn(point + 1) > 0);

    /// <summary>A side drawn as one long edge adds nothing to the turn where it meets a finely drawn bend.</summary>
    private bool EndsLongEdge(int point, int outward) => IsCorner(point)
        || ((line[point - outward] - line[point]).Length > 3 * (line[point + outward] - line[point]).Length
            && !IsCorner(point + outward)
            && Math.Abs(line.Turn(point)) < 0.75 * Math.Abs(line.Turn(point + outward)));
}
