namespace SbmMpi.Shapes.Fitting;

/// <summary>Tells the corners of a polyline from the turns with which it follows a smooth curve.</summary>
internal static class Corners
{
    /// <summary>Just under an octagon's turn, and well over those of an uneven 12-gon.</summary>
    public const double SharpTurn = 44 * Math.PI / 180;

    /// <summary>Rounded coordinates make kinks of less than this.</summary>
    public const double SmallestKink = 2 * Math.PI / 180;

    /// <summary>No rounded nose turns by more than this at one point.</summary>
    private const double SharpestNose = 120 * Math.PI / 180;

    /// <summary>Marks each point at which the curve is not smooth, the ends of an open line included.</summary>
    public static bool[] Find(Polyline line, double? cornerAngle)
    {
        bool[] Mark(Func<int, bool> isCorner) =>
            [.. Enumerable.Range(0, line.Count).Select(point => !line.IsInner(point) || isCorner(point))];

        if (cornerAngle is { } limit)
            return Mark(point => Math.Abs(line.Turn(point)) > limit);
        bool[] sharp = Mark(point => Math.Abs(line.Turn(point)) > SharpTurn && !IsNose(line, point));
        return Mark(point => sharp[point] || (IsKink(line, point, sharp) && !IsNose(line, point)));
    }

    /// <summary>A coarse leading edge turns sharply too, but its curvature builds up to that from both sides.</summary>
    private static bool IsNose(Polyline line, int point)
    {
        double turn = line.Turn(point);
        return Math.Abs(turn) < SharpestNose && BuildsUp(-1) && BuildsUp(1);

        bool BuildsUp(int side)
        {
            // The tip may fall between two points, which then share its turn.
            int near = Math.Abs(line.Turn(point + side)) > SharpTurn ? point + 2 * side : point + side;
            int far = near + side;
            return line.Turn(near) / turn > 0.125 && line.Turn(far) / line.Turn(near) > 0.125
                && line.Curvature(near) / line.Curvature(far) > 1.3;
        }
    }

    /// <summary>A kink turns by more than the curvature beside it explains, however much that is changing.</summary>
    private static bool IsKink(Polyline line, int point, bool[] sharp)
    {
        var (before, after) = (Beside(-1), Beside(1));
        if (before is null && after is null)
            return false;

        var (left, right) = (before ?? after!.Value, after ?? before!.Value);
        double explained =
            (left.Curvature * line.Edge(point - 1).Length + right.Curvature * line.Edge(point).Length) / 2;
        double uncertainty = Math.Max(left.Uncertainty, right.Uncertainty) * line.Spacing(point);
        return Math.Abs(line.Turn(point)) > SmallestKink
            && Math.Abs(line.Turn(point) - explained) > Math.Max(SmallestKink, 4 * uncertainty);

        (double Curvature, double Uncertainty)? Beside(int side)
        {
            int near = point + side, far = near + side;
            if (sharp[line.Wrap(near)])
                return null;

            // A straight run starts here, or just past the other end of a chamfer.
            if (line.IsInLine(near) || (line.IsInLine(far) && line.IsInLine(point - side)))
                return (0, 0);
            double curvature = line.Curvature(near);
            double change = sharp[line.Wrap(far)] ? curvature : curvature - line.Curvature(far);
            return (curvature, Math.Abs(change) + Math.Abs(curvature) / 4);
        }
    }
}
