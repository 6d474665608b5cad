using SbmMpi.Meshes;

namespace SbmMpi.Shapes;

/// <summary>A point of a curve, and its derivative by the parameter.</summary>
internal delegate (Point Position, Point Velocity) Curve(double parameter);

/// <summary>A point of a curve, with the unit tangent in the direction of travel.</summary>
internal readonly record struct CurvePoint(double Parameter, Point Position, Point Tangent)
{
    /// <summary>The normal points to the right of the direction of travel.</summary>
    public SurfacePoint Surface => new(Position, new Point(Tangent.Y, -Tangent.X));

    public CurvePoint Reversed() => this with { Tangent = -Tangent };

    /// <summary>How far the target lies ahead, along the tangent. It is zero at a closest point.</summary>
    public double Lead(Point target) => (target - Position).Dot(Tangent);
}

/// <summary>A smooth stretch of a curve, so nearly straight that a point near it has one closest point on it.</summary>
internal sealed record Arc(Curve Curve, CurvePoint Start, CurvePoint End)
{
    private const double LargestTurn = 0.05;
    private const int MaxArcs = 500_000;

    public Point Chord => End.Position - Start.Position;

    /// <summary>
    /// Cuts a curve into arcs, starting from equal parts, in either direction. Halving closes in on each corner until
    /// the parameter can tell no more, and the sliver that holds the corner is left out.
    /// </summary>
    public static List<Arc> Cover(Curve curve, double from, double to, int parts)
    {
        var arcs = new List<Arc>();
        double resolution = 4 * Geometry.Epsilon * Math.Max(Math.Abs(from), Math.Abs(to));
        int visited = 0;
        CurvePoint start = Sample(curve, from, from, to);
        for (int part = 1; part <= parts; part++)
        {
            CurvePoint end = Sample(curve, part == parts ? to : from + (to - from) * part / parts, from, to);
            Divide(new Arc(curve, start, end));
            start = end;
        }
        return arcs;

        void Divide(Arc arc)
        {
            visited++;
            if (visited > 2 * MaxArcs)
                throw new InputException($"the curve is too rough to follow near {arc.Start.Position.Describe(2)}.");
            CurvePoint middle = Sample(curve, (arc.Start.Parameter + arc.End.Parameter) / 2, from, to);
            if (arc.IsNearlyStraight(middle))
            {
                arcs.Add(arc);
            }
            else if (Math.Abs(arc.End.Parameter - arc.Start.Parameter) > resolution)
            {
                Divide(arc with { End = middle });
                Divide(arc with { Start = middle });
            }
        }
    }

    /// <summary>Finds arcs by their chords.</summary>
    public static BoxTree Index(Arc[] arcs) => new(
        Array.ConvertAll(arcs, arc => Bounds.Of(arc.Start.Position, arc.End.Position)),
        (arc, point) => Geometry.DistanceToSegment(point, arcs[arc].Start.Position, arcs[arc].End.Position));

    /// <summary>The closest point, by false position with the Illinois rule, which needs no curvature.</summary>
    public CurvePoint Closest(Point target)
    {
        CurvePoint behind = Start, ahead = End;
        double behindLead = Start.Lead(target), aheadLead = End.Lead(target);
        if (behindLead <= 0 || aheadLead >= 0)
            return behindLead <= 0 ? Start : End;

        double noise = Geometry.Epsilon * (target.Length + behindLead - aheadLead);
        CurvePoint best = behindLead < -aheadLead ? Start : End;
        for (int iteration = 0, lastSide = 0; iteration < 100 && Math.Abs(best.Lead(target)) > noise; iteration++)
        {
            double fraction = behindLead / (behindLead - aheadLead);
            double parameter = behind.Parameter + fraction * (ahead.Parameter - behind.Parameter);
            if (parameter == behind.Parameter || parameter == ahead.Parameter)
                break;
            best = Sample(Curve, parameter, Start.Parameter, End.Parameter);
            int side = best.Lead(target) > 0 ? 1 : -1;
            double damping = side == lastSide ? 0.5 : 1;
            behindLead = side > 0 ? best.Lead(target) : damping * behindLead;
            aheadLead = side > 0 ? damping * aheadLead : best.Lead(target);
            (behind, ahead) = side > 0 ? (best, ahead) : (behind, best);
            lastSide = side;
        }

        // Beside a square root, neighbouring parameters are 1e-8 apart in space. The tangent bridges that.
        double rest = best.Lead(target);
        bool bridged = Math.Abs(rest) < 1e-4 * Chord.Length;
        return bridged ? best with { Position = best.Position + rest * best.Tangent } : best;
    }

    /// <summary>Where the velocity is zero or infinite, the tangent is taken from just inside the range.</summary>
    private static CurvePoint Sample(Curve curve, double parameter, double from, double to)
    {
        var (position, velocity) = curve(parameter);
        double inward = Math.Abs(parameter - from) < Math.Abs(parameter - to) ? to - from : from - to;
        for (double nudge = 1e-30; nudge < 0.5; nudge *= 4)
        {
            if (double.IsFinite(position.Length) && double.IsNormal(velocity.Length))
                return new CurvePoint(parameter, position, Math.Sign(to - from) * velocity.Unit);
            (Point nearby, velocity) = curve(parameter + nudge * inward);
            if (!double.IsFinite(position.Length) && nudge < 1e-9)
                position = nearby;
        }
        string problem = double.IsFinite(position.Length) ? "stands still" : "has no finite value";
        throw new InputException($"the curve {problem} at s = {parameter:G6}. Check its formulas and its range.");
    }

    private bool IsNearlyStraight(CurvePoint middle)
    {
        bool chordIsNoise = Chord.Length <= 1e-12 * Start.Position.Length;
        return Follows(Start.Tangent) && Follows(End.Tangent) && (chordIsNoise || Follows(Chord));

        bool Follows(Point direction) => Geometry.Angle(direction, middle.Tangent) < LargestTurn;
    }
}
