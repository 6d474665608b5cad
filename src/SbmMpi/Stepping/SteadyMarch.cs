using SbmMpi.Discretization;
using SbmMpi.Parallel;
using SbmMpi.Simd;

namespace SbmMpi.Stepping;

/// <summary>Marches to a steady state by RK4, each cell at its own stable step.</summary>
internal sealed class SteadyMarch<TSpace> : SteadySolver<TSpace> where TSpace : struct, ISpace
{
    private const int Patience = 5000;

    private readonly RungeKutta<TSpace> _stepper;
    private readonly Lanes[] _steps;
    private readonly double _cfl;
    private bool _undone;

    public SteadyMarch(Scheme<TSpace> scheme, Field<TSpace> solution, double tolerance, double? cfl)
        : base(scheme, tolerance)
    {
        _steps = new Lanes[scheme.Batches];
        _stepper = new RungeKutta<TSpace>(scheme, solution, TimeMethod.Rk4) { LocalSteps = _steps };
        _cfl = cfl ?? StableCfl.For(TimeMethod.Rk4, scheme.Element, limited: false);
    }

    public override Field<TSpace> Solution => _undone ? _stepper.Previous : _stepper.Solution;

    public override double SquaredRate => _stepper.SquaredRate;

    public override void Begin()
    {
        _stepper.Operator.Brakes = NewBrakes();
        FindSteps();
    }

    public override Wishes Step(double until, Wishes wishes)
    {
        _stepper.Step(Time, _cfl);
        CirculationBrake<TSpace>[] brakes = _stepper.Operator.Brakes;
        Span<double> sums = stackalloc double[WishCount + brakes.Length + 2];
        Pack(wishes, sums);
        for (int i = 0; i < brakes.Length; i++)
            sums[WishCount + i] = brakes[i].Share(Solution);
        (sums[^2], sums[^1]) = (FindSteps() ? 0 : 1, SquaredRate);
        Scheme.World.Reduce(sums, Reduction.Sum);
        for (int i = 0; i < brakes.Length; i++)
            brakes[i].Circulation = sums[WishCount + i];
        if (sums[^2] > 0)
        {
            _undone = true;
            throw NotPhysical(
                batch => _steps[batch],
                $"at step {Steps + 1}",
                $"Start from a lower degree with --restart, or lower steady.cfl from {_cfl:G3}. "
                    + "A flow with shocks needs [time] and the limiter.");
        }

        (Residual, Steps) = (Math.Sqrt(sums[^1] / Volume), Steps + 1);
        CheckProgress(Patience);
        return Unpack(sums);
    }

    /// <returns>Whether every cell is physical.</returns>
    [MethodImpl(AggressiveOptimization)]
    private bool FindSteps()
    {
        Lanes physical = Lanes.AllBitsSet;
        for (int batch = 0; batch < _steps.Length; batch++)
            physical &= Lanewise.Less(default, _steps[batch] = Limits.Of(batch, Solution[batch], Time));
        return !Lanewise.Any(~physical);
    }
}
