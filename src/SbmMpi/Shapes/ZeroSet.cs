namespace SbmMpi.Shapes;

/// <summary>A function of space and its derivatives at a point.</summary>
/// <param name="Hessian">May be left zero, at the price of a few more steps.</param>
internal readonly record struct FieldSample(
    Point Position, double Value, Point Gradient, (Point X, Point Y, Point Z) Hessian = default) : IFoot
{
    public SurfacePoint Surface => new(Position, Gradient.Unit);

    /// <summary>Newton's step in the tangent plane for the least distance to the target.</summary>
    public Point StepTowards(Point target)
    {
        var (u, v) = Geometry.Tangents(Gradient.Unit);
        Point gap = target - Position;
        double multiplier = gap.Dot(Gradient) / Gradient.Dot(Gradient);
        double uu = 1 + multiplier * SecondDerivative(u, u);
        double uv = multiplier * SecondDerivative(u, v);
        double vv = 1 + multiplier * SecondDerivative(v, v);
        var (alongU, alongV) = Geometry.SolvePositive(uu, uv, vv, gap.Dot(u), gap.Dot(v)) ?? (gap.Dot(u), gap.Dot(v));
        return alongU * u + alongV * v;
    }

    private double SecondDerivative(Point a, Point b) => a.Dot(b.X * Hessian.X + b.Y * Hessian.Y + b.Z * Hessian.Z);
}

/// <summary>Moves onto and along the surface on which a function is zero.</summary>
/// <param name="size">The size of a face, as the scale for tolerances.</param>
internal readonly struct ZeroSet(Func<Point, FieldSample> field, double size)
{
    private const int MaxSteps = 100, MaxHalvings = 30;

    /// <summary>A step that turns the normal by more than this has jumped to another side.</summary>
    private const double LargestTurn = 0.7;

    /// <summary>The closest point to the target on the side that lies nearest to a start.</summary>
    public FieldSample? Closest(Point target, Point start) => Settle(start) is { } foot ? Walk(foot, target) : null;

    /// <summary>Follows the surface to where it is closest to the target.</summary>
    public FieldSample Walk(FieldSample from, Point target)
    {
        double previous = double.PositiveInfinity;
        for (int iteration = 0; iteration < MaxSteps; iteration++)
        {
            Point step = from.StepTowards(target);
            if (HasConverged(step.Length, previous, target) || Advance(from, step, target) is not { } next)
                break;
            from = next;
            previous = step.Length;
        }
        return from;
    }

    /// <summary>Damped Newton steps along the gradient, down to the surface.</summary>
    public FieldSample? Settle(Point start)
    {
        FieldSample here = field(start);
        double previous = double.PositiveInfinity;
        for (int iteration = 0; iteration < MaxSteps; iteration++)
        {
            Point step = -here.Value / here.Gradient.Dot(here.Gradient) * here.Gradient;
            if (!double.IsFinite(step.Length))
                return null;
            if (HasConverged(step.Length, previous, here.Position))
                return here;

            previous = step.Length;
            FieldSample next = field(here.Position + step);
            for (int halving = 0; !(Math.Abs(next.Value) < Math.Abs(here.Value)); halving++)
            {
                if (previous < 1e-6 * size)
                    return here;
                if (halving == MaxHalvings)
                    return null;
                step /= 2;
                next = field(here.Position + step);
            }
            here = next;
        }
        return null;
    }

    /// <summary>A function with cancellation in it is noisier than round-off: its steps just stop shrinking.</summary>
    private bool HasConverged(double step, double previous, Point place) =>
        step <= Geometry.Epsilon * (place.Length + size) || (step >= previous && step < 1e-6 * size);

    /// <summary>Takes as much of a tangential step as brings the surface closer to the target.</summary>
    private FieldSample? Advance(FieldSample from, Point step, Point target)
    {
        // Near the end the distance changes by less than its own noise, and cannot judge a step.
        double allowed = (from.Position - target).Length + 1e-9 * size + Geometry.RoundOff(target);
        for (int halving = 0; halving < MaxHalvings; halving++, step /= 2)
        {
            if (Settle(from.Position + step) is { } next && (next.Position - target).Length <= allowed
                && Geometry.Angle(next.Gradient, from.Gradient) < LargestTurn)
            {
                return next;
            }
        }
        return null;
    }
}
