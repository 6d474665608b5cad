using System.Numerics.Tensors;
using SbmMpi.Discretization;
using SbmMpi.Elements;
using SbmMpi.Parallel;
using SbmMpi.Physics;
using SbmMpi.Simd;

namespace SbmMpi.Stepping.Implicit;

internal static class K
{
    public static double Get(string n, double d) => Environment.GetEnvironmentVariable("K_" + n) is { } s ? double.Parse(s, null) : d;
}

/// <summary>
/// Pseudo-transient Newton-Krylov, through a sequence of ever harder problems: it starts at a low degree, and moves up
/// whenever the residual has fallen far enough.
/// </summary>
internal sealed class Newton<TSpace>(Scheme<TSpace> scheme, Field<State<TSpace>> solution, double tolerance, double? cfl)
    : SteadySolver<TSpace>(scheme, tolerance) where TSpace : struct, ISpace
{
    private const int Patience = 4;

    private readonly CellGraph _graph = new(scheme.Domain.Part);
    private NewtonSystem<TSpace> _system = null!;
    private Gmres _gmres = null!;
    private Damping<TSpace> _damping = null!;
    private readonly Lanes[] _local = new Lanes[scheme.Batches];
    private double _cfl = cfl ?? K.Get("CFL", 20), _peak, _boost = 1, _mach, _lowest;
    private int _degree, _fresh, _since;
    private bool _keep;

    public override Field<State<TSpace>> Solution => solution;

    public override bool IsFinished => IsLast && base.IsFinished;

    protected override SteadyResidual<TSpace> Measure => _system.Residual;

    private bool IsLast => _degree == Scheme.Element.Degree && _boost == 1;

    public override void Begin()
    {
        Array.Fill(_local, new Lanes(1e10));
        for (int batch = 0; batch < Scheme.Batches; batch++)
        {
            Flow<TSpace> mean = Scheme.Gas.Flow(solution[batch][0]);
            _mach = Math.Max(_mach, Lanewise.Largest(mean.Velocity.Length / mean.Sound));
        }
        _mach = Scheme.World.Reduce(_mach, Reduction.Max);
        int used = DegreeInUse();
        if (used == 0 && Scheme.Viscosity != null && _mach > K.Get("BM", 1))
            _boost = K.Get("BOOST", 3);
        MoveTo(Math.Min(Scheme.Element.Degree, Math.Max(_mach > K.Get("M0", 0.7) ? 0 : 1, used)));
    }

    public override Requests Step(double until, Requests requests)
    {
        while (!IsLast && (Residual <= Math.Max(Tolerance, K.Get("DROP", 1e-2) * _peak) || _since > K.Get("STALL", 12)))
        {
            if (_degree < Scheme.Element.Degree)
                MoveTo(_degree + 1);
            else
            {
                _boost = Math.Max(1, _boost / K.Get("BF", 3));
                Restart();
            }
        }

        if (!IsFinished)
            Improve();
        Steps++;
        if (IsLast)
        {
            WatchResidual(Patience);
            WatchForces();
        }
        return Scheme.World.ReduceFields(requests, Reduction.Max);
    }

    private void Improve()
    {
        var change = new double[_system.Rate.Length];
        var left = new double[change.Length];
        _system.SetSteps(batch => Lanewise.Min(_local[batch], new Lanes(_cfl)));
        var clock = System.Diagnostics.Stopwatch.StartNew();
        bool kept = _keep;
        if (!_keep)
            _system.Linearise(MustStop);
        double t1 = clock.Elapsed.TotalSeconds;
        (double linear, int its) = _gmres.Solve(_system, _system.Rate, K.Get("LIN", 0.03), change, MustStop);
        KrylovIterations += its;
        double t2 = clock.Elapsed.TotalSeconds;
        if (!kept)
            _fresh = its;

        long damped = 0;
        double share = 0, after = 0;
        if (linear < 0.9)
        {
            Field<State<TSpace>> moved = _system.Moved(change, 1);
            for (int batch = 0; batch < Scheme.Batches; batch++)
            {
                Lanes own = _damping.Share(_system.Solution[batch], moved[batch], K.Get("FALL", 0.6));
                foreach (ref Lanes value in _system.Part(change, batch))
                    value *= own;
                Lanes cut = Lanewise.Less(own, Lanes.One);
                Lanes used = Lanewise.Min(_local[batch], new Lanes(_cfl));
                _local[batch] = Lanewise.Select(cut, Lanewise.Max(used * Lanewise.Max(own, new Lanes(K.Get("LC", 0.1))), new Lanes(K.Get("LMIN", 0.5))), Lanewise.Min(new Lanes(1e10), K.Get("LG", 10) * _local[batch]));
                damped += (long)System.Numerics.Vector.Sum(cut & Scheme.RealLanes(batch) & Lanes.One);
            }
            damped = Scheme.World.Reduce(damped, Reduction.Sum);
            double before = _gmres.Norm(_system.Rate);
            for (share = 1; share > 0.05; share /= 2)
            {
                _system.StepResidual(change, left);
                after = _gmres.Norm(left) / before;
                if (after < K.Get("RISE", 1.2))
                    break;
                TensorPrimitives.Multiply(change, 0.5, change);
            }
            if (share < 0.05)
                share = 0;
        }
        double fraction = (double)damped / Scheme.Domain.Part.GlobalCellCount;
        double oldCfl = _cfl;
        _cfl = Math.Min(1e10, _cfl * (share == 0 ? 0.1 : linear > 0.5 ? 0.5 : share < 0.5 ? K.Get("G4", 0.5) : share < 1 ? K.Get("G2", 1) : fraction > K.Get("FR", 0.01) ? K.Get("GD", 1.5) : after > 0.7 ? K.Get("GS", 2) : K.Get("G", 5)));
        _keep = share == 1 && damped == 0 && after < 0.2 && oldCfl > 1e4 && its < 1.3 * _fresh + 5 && K.Get("KEEP", 1) > 0;
        if (share > 0)
            _system.Accept(change);
        Publish();
        Evaluate();
        _since++;
        if (Residual < _lowest / 2)
        {
            _lowest = Residual;
            _since = 0;
        }
        if (K.Get("V", 0) > 0 && Scheme.World.IsRoot)
            Console.WriteLine($"{Steps + 1} P{_degree} b{_boost:F1} cfl {oldCfl:0.0e0} its {its}{(kept ? "k" : "")} lin {linear:F2} damped {damped} share {share} after {after:F2} res {Residual:0.0e0} t {t1:F2} {t2 - t1:F2}");
        if (_cfl < 1e-3)
        {
            Point place = WorstPlace();
            throw new Breakdown(
                $"Newton's method found no step that keeps the flow physical at degree {_degree} (step {Steps + 1}). "
                    + $"The flow is least steady near {place.Describe(TSpace.Dimension)}.",
                place,
                "It may have no steady state, as behind a blunt edge. Refine the mesh there, or run it in [time].");
        }
    }

    private void Publish()
    {
        for (int batch = 0; batch < Scheme.Batches; batch++)
            solution[batch].CopyFrom(_system.Solution[batch], _system.Solution.Rows);
    }

    private void MoveTo(int degree)
    {
        Scheme<TSpace> lower = degree == Scheme.Element.Degree
            ? Scheme
            : Scheme.World.Together(() => new Scheme<TSpace>(Scheme.World, Scheme.Domain.Part, Scheme.Problem, degree));
        _degree = degree;
        _system = new NewtonSystem<TSpace>(lower, _graph, solution);
        _gmres = new Gmres(Scheme.World, _system.Rate.Length);
        _damping = new Damping<TSpace>(lower);
        var means = Field<State<TSpace>>.Scratch(lower.Element.Modes);
        for (int batch = 0; batch < Scheme.Batches; batch++)
        {
            Block<State<TSpace>> modes = _system.Solution[batch];
            means[0].CopyFrom(modes, 1);
            Lanes share = _damping.Share(means[0], modes, 0.01);
            for (int mode = 1; mode < means.Rows; mode++)
                modes[mode] = share * modes[mode];
        }
        Restart();
    }

    private void Restart()
    {
        _peak = 0;
        _since = 0;
        _keep = false;
        _cfl = Math.Min(_cfl, K.Get("NEW", 1e3));
        _system.Scheme.Viscosity?.Boost = _boost;
        Evaluate();
        _lowest = Residual;
    }

    private void Evaluate()
    {
        UpdateFarField(_system.Scheme);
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
