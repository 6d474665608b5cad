using SbmMpi.Discretization;
using SbmMpi.Limiting;
using SbmMpi.Parallel;
using SbmMpi.Simd;

namespace SbmMpi.Stepping;

/// <summary>A time-accurate run. All cells take the same step, which one small reduction a step agrees on.</summary>
internal sealed class TimeMarch<TSpace> : Solver<TSpace> where TSpace : struct, ISpace
{
    private readonly StepLimits<TSpace> _limits;
    private readonly double _cfl, _end;
    private double _stableStep;
    private bool _undone;

    public TimeMarch(
        Scheme<TSpace> scheme,
        Field<TSpace> solution,
        Limiter<TSpace>? limiter,
        TimeMethod method,
        double? cfl,
        double end)
        : base(scheme)
    {
        (Limiter, _limits, _end) = (limiter, new StepLimits<TSpace>(scheme), end);
        _cfl = cfl ?? StableCfl.For(method, scheme.Element, limiter != null);
        Stepper = method == TimeMethod.Ader
            ? new Ader<TSpace>(scheme, solution, limiter?.Record)
            : new RungeKutta<TSpace>(scheme, solution, method, limiter?.Record);
    }

    public IStepper<TSpace> Stepper { get; }

    public override Field<TSpace> Solution => _undone ? Stepper.Previous : Stepper.Solution;

    public override Limiter<TSpace>? Limiter { get; }

    public override double SquaredRate => Limiter?.SquaredRate() ?? Stepper.SquaredRate;

    public override bool IsFinished => Time >= _end;

    public override void Begin()
    {
        for (int batch = 0; batch < Scheme.Batches; batch++)
            Limiter?.Measure(batch, Solution[batch]);
        Agree(Time, Wishes.None);
        if (!(_stableStep > 0))
            throw NotPhysical(batch => Limit(batch, Time), $"at the start, t = {Time:G6}", "Check the starting state.");
    }

    public override Wishes Step(double until, Wishes wishes)
    {
        double target = Math.Min(until, _end), step = Math.Min(_stableStep, target - Time);
        double next = step < _stableStep ? target : Math.Min(target, Time + step);
        Stepper.Step(Time, step);
        Limiter?.Apply(Stepper.Previous, Stepper.Solution, Time, step);
        wishes = Agree(next, wishes);
        if (!(next + _stableStep > next))
            throw Undo(next);
        (Time, Steps) = (next, Steps + 1);
        return wishes;
    }

    /// <summary>Settles the limiter, the next step and the wishes.</summary>
    [MethodImpl(AggressiveOptimization)]
    private Wishes Agree(double time, Wishes wishes)
    {
        Span<double> votes = stackalloc double[WishCount + 2];
        while (true)
        {
            var shortest = new Lanes(double.MaxValue);
            for (int batch = 0; batch < Scheme.Batches; batch++)
                shortest = Lanewise.Min(shortest, Limit(batch, time));

            Pack(wishes, votes);
            (votes[^2], votes[^1]) = (Limiter is { IsUnsettled: true } ? 1 : 0, Lanewise.Largest(-shortest));
            Scheme.World.Reduce(votes, Reduction.Max);
            if (votes[^2] == 0)
                break;
            Limiter!.Recompute();
        }
        _stableStep = -votes[^1] * _cfl;
        return Unpack(votes);
    }

    [MethodImpl(AggressiveInlining)]
    private Lanes Limit(int batch, double time) => Limiter == null
        ? _limits.Of(batch, Stepper.Solution[batch], time)
        : Limiter.ExtremesOf(batch).Physical & _limits.Of(batch, Limiter.ExtremesOf(batch).WaveSpeed, time);

    private AgreedException Undo(double time)
    {
        // A step too short to move the clock counts as none.
        AgreedException failure = NotPhysical(
            batch => new Lanes(time) + _cfl * Limit(batch, time) - new Lanes(time),
            $"at t = {time:G6} (step {Steps + 1})",
            Limiter == null
                ? "If the flow has shocks, set scheme.limiter = \"subcell\"; "
                    + $"otherwise lower time.cfl from {_cfl:G3}, or refine the mesh there."
                : $"Lower time.cfl from {_cfl:G3}, and check the sources and boundary data there.");
        _undone = true;
        Limiter?.Undo();
        return failure;
    }
}
