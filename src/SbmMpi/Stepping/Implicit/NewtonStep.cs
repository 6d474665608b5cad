using System.Numerics.Tensors;
using SbmMpi.Discretization;
using SbmMpi.Parallel;
using SbmMpi.Physics;
using SbmMpi.Simd;
using static SbmMpi.Simd.Lanewise;

namespace SbmMpi.Stepping.Implicit;

/// <summary>
/// Takes implicit steps at one degree: solves for the change, and damps it cell by cell and then as a whole.
/// </summary>
internal sealed class NewtonStep<TSpace>(NewtonSystem<TSpace> system, PseudoTime time) where TSpace : struct, ISpace
{
    private const double LinearTolerance = 0.03, UselessLinearResidual = 0.9;

    private const int SlowIterations = 60, MostIterations = 3 * Gmres.Depth;

    // A cell's density and pressure keep this much of their values in a step.
    private const double LeastRatio = 0.6;

    // The change is halved, down to the smallest share, while it would raise the step's residual by this factor.
    private const double LargestRise = 1.2, SmallestShare = 0.05;

    // A cell is then to blame if it alone has this share of the square of the residual before the step.
    private const double BlameShare = 0.05;

    // Above this CFL number the matrix hardly depends on it, so a preconditioner can serve for several steps.
    private const double SettledCfl = 1e4;

    private readonly Scheme<TSpace> _scheme = system.Scheme;
    private readonly Gmres _gmres = new(system.Scheme.World, system.Rate.Length);
    private readonly Damping<TSpace> _damping = new(system.Scheme);
    private readonly double[] _change = new double[system.Rate.Length], _left = new double[system.Rate.Length];
    private readonly Lanes[] _troubled = new Lanes[system.Scheme.Batches];

    // The iterations that the preconditioner took when it was new, for as long as it is kept.
    private int? _freshIterations;

    /// <summary>Of GMRES, in all steps.</summary>
    public long Iterations { get; private set; }

    /// <summary>The problem has changed.</summary>
    public void DropPreconditioner() => _freshIterations = null;

    /// <summary>Collective. The system's rate must be that of its solution.</summary>
    /// <returns>False if the step was stopped, and has changed nothing.</returns>
    public bool Take(Func<bool> mustStop)
    {
        system.SetSteps(time.Of);
        (double linear, int iterations) = Solve(mustStop);
        if (_scheme.World.Reduce(mustStop() ? 1.0 : 0, Reduction.Max) > 0)
        {
            DropPreconditioner();
            return false;
        }

        var outcome = new StepOutcome(linear, DampedCells: 0, Share: 0, StepResidual: 1);
        if (linear < UselessLinearResidual)
            outcome = Search(outcome with { DampedCells = DampCells() });
        if (outcome.Share > 0)
            system.Accept(_change);

        bool serves = outcome is { Share: 1, DampedCells: 0, StepResidual: < 0.2 }
            && time.Cfl > SettledCfl
            && iterations < 1.3 * _freshIterations + 5;
        if (!serves)
            DropPreconditioner();
        for (int batch = 0; batch < _scheme.Batches; batch++)
            time.Adjust(batch, _troubled[batch]);
        time.Adjust(outcome);
        return true;
    }

    /// <summary>A solve that is slow is begun again with a stronger preconditioner, where there is one.</summary>
    private (double Left, int Iterations) Solve(Func<bool> mustStop)
    {
        Preconditioner<TSpace> preconditioner = system.Preconditioner;
        while (true)
        {
            if (_freshIterations == null)
                system.Linearise(mustStop);
            int most = preconditioner.CanStrengthen ? SlowIterations : MostIterations;
            (double left, int iterations) = _gmres.Solve(system, system.Rate, LinearTolerance, most, _change, mustStop);
            Iterations += iterations;
            bool wasFresh = _freshIterations == null;
            _freshIterations ??= iterations;
            if (iterations < most || !preconditioner.CanStrengthen)
                return (left, iterations);

            if (wasFresh)
                preconditioner.Strengthen(preconditioner.CoarseDegree + 1);
            DropPreconditioner();
        }
    }

    /// <returns>The share of all cells that were damped.</returns>
    private double DampCells()
    {
        Field<State<TSpace>> moved = system.Moved(_change, 1);
        Lanes count = default;
        for (int batch = 0; batch < _scheme.Batches; batch++)
        {
            Lanes share = _damping.Share(system.Solution[batch], moved[batch], LeastRatio);
            foreach (ref Lanes value in system.Part(_change, batch))
                value *= share;
            _troubled[batch] = Less(share, Lanes.One);
            count += _troubled[batch] & _scheme.RealLanes(batch) & Lanes.One;
        }
        return _scheme.World.Reduce(System.Numerics.Vector.Sum(count), Reduction.Sum)
            / _scheme.Domain.Part.GlobalCellCount;
    }

    private StepOutcome Search(StepOutcome outcome)
    {
        double before = _gmres.Norm(system.Rate);
        for (double share = 1; share > SmallestShare; share /= 2)
        {
            system.StepResidual(_change, _left);
            double after = _gmres.Norm(_left);
            if (after <= LargestRise * before)
                return outcome with { Share = share, StepResidual = before > 0 ? after / before : 0 };
            if (share == 1)
                Blame(BlameShare * Math.Max(before * before, double.IsFinite(after) ? after * after / 4 : 0));
            TensorPrimitives.Multiply(_change, 0.5, _change);
        }
        return outcome;
    }

    /// <summary>Marks the cells in which the square of the step's residual is above a bound.</summary>
    private void Blame(double bound)
    {
        for (int batch = 0; batch < _scheme.Batches; batch++)
        {
            Lanes squares = default;
            foreach (Lanes value in system.Part(_left, batch))
                squares += value * value;
            _troubled[batch] |= ~Less(squares, new Lanes(bound));
        }
    }
}
