using SbmMpi.Discretization;
using SbmMpi.Elements;
using SbmMpi.Parallel;
using SbmMpi.Physics;
using SbmMpi.Simd;

namespace SbmMpi.Stepping.Implicit;

/// <summary>
/// Pseudo-transient Newton-Krylov. It starts at the lowest degree that holds the starting state, and moves up a degree
/// whenever the residual has fallen far enough. The pseudo-time step grows while whole steps succeed.
/// </summary>
internal sealed class Newton<TSpace>(Scheme<TSpace> scheme, Field<State<TSpace>> solution, double tolerance, double? cfl)
    : SteadySolver<TSpace>(scheme, tolerance) where TSpace : struct, ISpace
{
    private const double FirstCfl = 20, Growth = 5, SmallestCfl = 1e-3, LargestCfl = 1e10, NewDegreeCfl = 1e3;
    private const double LowerDegreeDrop = 1e-3, LinearTolerance = 0.03, AllowedFall = 0.4, SmallestShare = 0.05;
    private const int Patience = 4;

    private readonly CellGraph _graph = new(scheme.Domain.Part);
    private NewtonSystem<TSpace> _system = null!;
    private Gmres _gmres = null!;
    private double _cfl = cfl ?? FirstCfl, _peak;
    private int _degree;

    public override Field<State<TSpace>> Solution => solution;

    public override bool IsFinished => _degree == Scheme.Element.Degree && base.IsFinished;

    protected override SteadyResidual<TSpace> Measure => _system.Residual;

    public override void Begin() => MoveTo(Math.Min(Scheme.Element.Degree, Math.Max(1, DegreeInUse())));

    public override Requests Step(double until, Requests requests)
    {
        while (_degree < Scheme.Element.Degree && Residual <= Math.Max(Tolerance, LowerDegreeDrop * _peak))
            MoveTo(_degree + 1);

        if (!IsFinished)
            Improve();
        Steps++;
        if (_degree == Scheme.Element.Degree)
        {
            WatchResidual(Patience);
            WatchForces();
        }
        return Scheme.World.ReduceFields(requests, Reduction.Max);
    }

    private void Improve()
    {
        var change = new double[_system.Length];
        _system.Linearise(_cfl);
        double left = _gmres.Solve(_system, _system.Rate, LinearTolerance, change);
        double share = left < 0.9 ? SafeShare(change) : 0;
        _cfl = Math.Min(LargestCfl, _cfl * (share == 0 ? 0.1 : share < 1 || left > 0.5 ? 0.7 : Growth));
        if (share > 0)
            _system.Accept(change, share);
        for (int batch = 0; batch < Scheme.Batches; batch++)
            solution[batch].CopyFrom(_system.Solution[batch], _system.Solution.Rows);
        Evaluate();
        if (_cfl < SmallestCfl)
        {
            Point place = WorstPlace();
            throw new Breakdown(
                $"Newton's method found no step that keeps the flow physical at degree {_degree} (step {Steps + 1}). "
                    + $"The flow is least steady near {place.Describe(TSpace.Dimension)}.",
                place,
                "It may have no steady state, as behind a blunt edge. Refine the mesh there, or run it in [time].");
        }
    }

    /// <summary>The share of a change that keeps the flow physical and lowers the implicit step's residual.</summary>
    private double SafeShare(double[] change)
    {
        var left = new double[change.Length];
        double before = _gmres.Norm(_system.Rate);
        for (double share = 1; share > SmallestShare; share /= 2)
        {
            if (_system.LargestFall(change, share) > AllowedFall)
                continue;
            _system.StepResidual(change, share, left);
            if (_gmres.Norm(left) < 1.2 * before)
                return share;
        }
        return 0;
    }

    private void MoveTo(int degree)
    {
        Scheme<TSpace> lower = degree == Scheme.Element.Degree
            ? Scheme
            : Scheme.World.Together(() => new Scheme<TSpace>(Scheme.World, Scheme.Domain.Part, Scheme.Problem, degree));
        (_degree, _peak, _system) = (degree, 0, new NewtonSystem<TSpace>(lower, _graph, solution));
        _gmres = new Gmres(Scheme.World, _system.Length);
        _cfl = Math.Min(_cfl, NewDegreeCfl);
        Evaluate();
    }

    private void Evaluate()
    {
        _system.Evaluate();
        Residual = Math.Sqrt(Scheme.World.Reduce(ResidualShare, Reduction.Sum));
        _peak = Math.Max(_peak, Residual);
    }

    /// <summary>The highest degree whose modes of density or energy are more than round-off anywhere.</summary>
    private int DegreeInUse()
    {
        int used = 0;
        for (int batch = 0; batch < Scheme.Batches; batch++)
        {
            Block<State<TSpace>> modes = solution[batch];
            for (int mode = Basis.CountOf(TSpace.Dimension, used); mode < solution.Rows; mode++)
            {
                Lanes size = Lanewise.Abs(modes[mode].Density / modes[0].Density)
                    + Lanewise.Abs(modes[mode].Energy / modes[0].Energy);
                while (Lanewise.Largest(size) > 1e-12 && Basis.CountOf(TSpace.Dimension, used) <= mode)
                    used++;
            }
        }
        return (int)Scheme.World.Reduce((long)used, Reduction.Max);
    }
}
