using SbmMpi.Expressions;
using SbmMpi.Meshes;

namespace SbmMpi.Shapes;

/// <summary>The curve or surface on which a smooth function is zero. The function need not be a distance.</summary>
internal sealed class LevelSet : SidedShape<LevelSet.Sample>
{
    private const int MaxSteps = 100, MaxHalvings = 30;

    /// <summary>A step that turns the normal by more than this has jumped to another side.</summary>
    private const double LargestTurn = 0.7;

    private readonly Evaluator evaluator;

    public LevelSet(Expression function, int dimension)
    {
        Expression[] Gradient(Expression f) =>
            [f.Derivative(Variable.X), f.Derivative(Variable.Y), dimension == 3 ? f.Derivative(Variable.Z) : 0];

        Expression[] gradient = Gradient(function);
        evaluator = new Evaluator([function, .. gradient, .. gradient.SelectMany(Gradient)]);
    }

    protected override IEnumerable<Sample> Seeds(Facet facet)
    {
        // The middle of a face can lie beyond a thin body; its corners cannot, but may sit on a sharp edge.
        Point center = facet.Center;
        Point[] starts =
        [
            center,
            center - facet.Size / 4 * facet.Normal,
            .. facet.Corners().Select(corner => corner + (center - corner) / 64),
        ];
        return starts.Select(start => Settle(start, facet.Size)).OfType<Sample>();
    }

    protected override Sample Walk(Sample from, Point target, double size)
    {
        double noise = RoundOff(target, size), previous = double.PositiveInfinity;
        for (int iteration = 0; iteration < MaxSteps; iteration++)
        {
            Point step = from.StepTowards(target);
            if (HasConverged(step.Length, previous, noise, size) || Advance(from, step, target, size) is not { } next)
                break;
            (from, previous) = (next, step.Length);
        }
        return from;
    }

    private static double RoundOff(Point point, double size) => Geometry.Epsilon * (point.Length + size);

    /// <summary>A function with cancellation in it is noisier than round-off: its steps just stop shrinking.</summary>
    private static bool HasConverged(double step, double previous, double noise, double size) =>
        step <= noise || (step >= previous && step < 1e-6 * size);

    /// <summary>Takes as much of a tangential step as brings the surface closer to the target.</summary>
    private Sample? Advance(Sample from, Point step, Point target, double size)
    {
        // Near the end the distance changes by less than its own noise, and cannot judge a step.
        double allowed = (from.Position - target).Length + 1e-9 * size + 4 * RoundOff(target, size);
        for (int halving = 0; halving < MaxHalvings; halving++, step /= 2)
        {
            if (Settle(from.Position + step, size) is { } next && (next.Position - target).Length <= allowed
                && Geometry.Angle(next.Gradient, from.Gradient) < LargestTurn)
            {
                return next;
            }
        }
        return null;
    }

    /// <summary>Damped Newton steps along the gradient, down to the surface.</summary>
    private Sample? Settle(Point start, double size)
    {
        Sample here = At(start);
        double previous = double.PositiveInfinity;
        for (int iteration = 0; iteration < MaxSteps; iteration++)
        {
            Point step = -here.Value / here.Gradient.Dot(here.Gradient) * here.Gradient;
            if (!double.IsFinite(step.Length))
                return null;
            if (HasConverged(step.Length, previous, RoundOff(here.Position, size), size))
                return here;

            previous = step.Length;
            Sample next = At(here.Position + step);
            for (int halving = 0; !(Math.Abs(next.Value) < Math.Abs(here.Value)); halving++)
            {
                if (previous < 1e-6 * size)
                    return here;
                if (halving == MaxHalvings)
                    return null;
                step /= 2;
                next = At(here.Position + step);
            }
            here = next;
        }
        return null;
    }

    private Sample At(Point point)
    {
        Span<double> f = stackalloc double[13];
        evaluator.Evaluate(point, 0, f);
        return new Sample(point, f[0], Row(f[1..]), (Row(f[4..]), Row(f[7..]), Row(f[10..])));

        static Point Row(Span<double> values) => new(values[0], values[1], values[2]);
    }

    /// <summary>The function and its first two derivatives at a point.</summary>
    internal readonly record struct Sample(
        Point Position, double Value, Point Gradient, (Point X, Point Y, Point Z) Hessian) : IFoot
    {
        public SurfacePoint Surface => new(Position, Gradient.Unit);

        /// <summary>Newton's step in the tangent plane for the least distance to the target.</summary>
        public Point StepTowards(Point target)
        {
            var (u, v) = Geometry.Tangents(Gradient.Unit);
            Point gap = target - Position;
            double multiplier = gap.Dot(Gradient) / Gradient.Dot(Gradient);
            double uu = 1 + multiplier * Bend(u, u), uv = multiplier * Bend(u, v), vv = 1 + multiplier * Bend(v, v);
            var (alongU, alongV) = Geometry.SolvePositive(uu, uv, vv, gap.Dot(u), gap.Dot(v))
                ?? (gap.Dot(u), gap.Dot(v));
            return alongU * u + alongV * v;
        }

        private double Bend(Point a, Point b) => a.Dot(b.X * Hessian.X + b.Y * Hessian.Y + b.Z * Hessian.Z);
    }
}
