using SbmMpi.Discretization;
using SbmMpi.Limiting;
using SbmMpi.Parallel;
using SbmMpi.Physics;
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
        Field<State<TSpace>> solution,
        Limiter<TSpace>? limiter,
        TimeMethod method,
        double? cfl,
        double end)
        : base(scheme)
    {
        Limiter = limiter;
        _limits = new StepLimits<TSpace>(scheme);
        _end = end;
        _cfl = cfl ?? StableCfl.For(method, scheme.Element, limiter != null);
        ExceededCfl = StableCfl.ExceededBy(_cfl, method, scheme.Element, limiter != null);
        Stepper = method == TimeMethod.Ader
            ? new Ader<TSpace>(scheme, solution, limiter?.Record)
            : new RungeKutta<TSpace>(scheme, solution, method, limiter?.Record);
    }

    public IStepper<TSpace> Stepper { get; }

    public override Field<State<TSpace>> Solution => _undone ? Stepper.Previous : Stepper.Solution;

    public override Limiter<TSpace>? Limiter { get; }

    /// <summary>In time, the residual is the volume-weighted RMS of dU/dt.</summary>
    public override double ResidualShare =>
        (Limiter?.SquaredRate() ?? Stepper.SquaredRate) / Scheme.Domain.Part.Identity.Volume;

    public override bool IsFinished => Time >= _end;

    public override void Begin()
    {
        for (int batch = 0; batch < Scheme.Batches; batch++)
            Limiter?.Measure(batch, Solution[batch]);
        Agree(Time, default);
        if (_stableStep > 0)
            return;
        Breakdown start = NotPhysical(batch => Limit(batch, Time), $"at the start, t = {Time:G6}", "");
        throw new AgreedException(SolutionException.Code, $"{start.Message} Check the starting state.");
    }

    public override Requests Step(double until, Requests requests)
    {
        double target = Math.Min(until, _end);
        double step = Math.Min(_stableStep, target - Time);
        double next = step < _stableStep ? target : Math.Min(target, Time + step);
        Stepper.Step(Time, step);
        Limiter?.Apply(Stepper.Previous, Stepper.Solution, Time, step);
        requests = Agree(next, requests);
        if (!(next + _stableStep > next))
            throw Undo(next);
        Time = next;
        Steps++;
        return requests;
    }

    /// <summary>Settles the limiter, the next step and the requests.</summary>
    [MethodImpl(AggressiveOptimization)]
    private Requests Agree(double time, Requests requests)
    {
        while (true)
        {
            var shortest = new Lanes(double.MaxValue);
            for (int batch = 0; batch < Scheme.Batches; batch++)
                shortest = Lanewise.Min(shortest, Limit(batch, time));

            var mine = new Vote(requests, Limiter is { IsUnsettled: true }, -Lanewise.Largest(-shortest));
            Vote all = Scheme.World.ReduceFields(mine, Reduction.Max);
            if (!all.IsUnsettled)
            {
                _stableStep = all.ShortestStep * _cfl;
                return all.Requests;
            }
            Limiter!.Recompute();
        }
    }

    [MethodImpl(AggressiveInlining)]
    private Lanes Limit(int batch, double time) => Limiter == null
        ? _limits.Of(batch, Stepper.Solution[batch], time)
        : Limiter.ExtremesOf(batch).Physical & _limits.Of(batch, Limiter.ExtremesOf(batch).WaveSpeed, time);

    private Breakdown Undo(double time)
    {
        // A step too short to move the clock counts as none.
        Breakdown breakdown = NotPhysical(
            batch => new Lanes(time) + _cfl * Limit(batch, time) - new Lanes(time),
            $"at t = {time:G6} (step {Steps + 1})",
            $"Lower time.cfl from {_cfl:G3}, refine the mesh there, and check any source or boundary data there.");
        _undone = true;
        Limiter?.Undo();
        return breakdown;
    }

    /// <summary>What the ranks agree on after each step, in a form that one maximum settles.</summary>
    private readonly struct Vote(Requests requests, bool isUnsettled, double shortestStep)
    {
        public readonly Requests Requests = requests;
        private readonly double _unsettled = isUnsettled ? 1 : 0;
        private readonly double _negatedStep = -shortestStep;

        /// <summary>Whether any rank's limiter must take the step again.</summary>
        public bool IsUnsettled => _unsettled > 0;

        /// <summary>At a CFL number of 1.</summary>
        public double ShortestStep => -_negatedStep;
    }
}
