using SbmMpi.Cases.Toml;
using SbmMpi.Discretization;
using SbmMpi.Meshes;
using SbmMpi.Output;
using SbmMpi.Parallel;
using SbmMpi.Simd;
using SbmMpi.Stepping;
using SbmMpi.Stepping.Implicit;
using SbmMpi.Storage;

namespace SbmMpi.Cases;

/// <summary>Assembles a run from a case. Nothing on disk changes until all of its input has been accepted.</summary>
internal static class Simulation
{
    private const long NewtonSteps = 200, MarchSteps = 1_000_000;

    /// <summary>Solves a case on all ranks. A solution that fails is not thrown, but told in the summary.</summary>
    public static Summary Solve(Communicator world, CaseFile file, RunOptions options)
    {
        ResultFolder? folder = options.Folder == null ? null : new ResultFolder(options.Folder);
        world.OnRoot(() => folder?.CheckUsable(mayHoldResults: options.Overwrite || Resumes(options, folder)));

        var setup = new Setup(world, file);
        if (folder != null)
            world.Together(() => CheckStorage(world, setup.Case));
        var restart = Restart.Open(world, options);
        setup.StoredMesh = restart?.MeshToKeep(setup.Case);
        MeshPart part = setup.Distribute();
        if (setup.Walls.RepairLine is { } repaired)
            options.Observer.Say(repaired);
        setup.Remarks.ForEach(options.Observer.Warn);
        return part.Dimension == 2
            ? Solve<TwoD>(world, setup, part, restart, options, folder)
            : Solve<ThreeD>(world, setup, part, restart, options, folder);
    }

    /// <summary>Whether a steady case is solved by Newton's method. Collective.</summary>
    public static bool UsesNewton(Communicator world, Case flow, double cells) => flow.Steady?.Method switch
    {
        SteadyMethod.Auto => world.Reduce(
            Memory.NeededHere(flow, cells, world.Size, newton: true) / Memory.Available,
            Reduction.Max) < 0.8,
        var method => method == SteadyMethod.Newton,
    };

    private static Summary Solve<TSpace>(
        Communicator world, Setup setup, MeshPart part, Restart? restart, RunOptions options, ResultFolder? folder)
        where TSpace : struct, ISpace
    {
        Case flow = setup.Case;
        FlowField<TSpace> start = StartingState.Empty<TSpace>(world, setup, part);
        Checkpoint? restored = restart?.Header;
        if (restart == null)
            StartingState.Project(flow.Initial, start);
        else
            restart.Restore(start);

        bool newton = UsesNewton(world, flow, part.GlobalCellCount);
        Solver<TSpace> solver = world.Together(() => CreateSolver(flow, start, newton));

        // A steady state starts the clock of a run in time at zero, and the other way round.
        bool continues = restored?.IsSteady == (flow.Time == null);
        if (continues)
            (solver.Steps, solver.Time) = (restored!.Steps, restored.Time);
        string method = flow.Time is { } time ? Setting.Spell(time.Method) : newton ? "newton" : "march";
        Announce(options.Observer, flow, part.GlobalCellCount, world.Size, method);

        var results = new Results<TSpace>(
            flow, solver, folder, continues ? restored!.InitialTotals : Measures.Totals(start));
        if (solver is SteadySolver<TSpace> steady && flow.Steady!.HoldsCirculation)
        {
            steady.Bodies = SmoothBody.FindAll(world, part, setup.Problem.Boundaries);
            foreach (SmoothBody body in steady.Bodies)
                options.Observer.Say(
                    $"{body.Name} has no sharp edge, so its circulation is held at zero (see steady.circulation).");
        }
        solver.Begin();
        results.Open(
            Resumes(options, folder) ? options.Restart : null,
            isNewSeries: !continues,
            keepCheckpoint: restored?.Degree != flow.Degree || restart?.IsOf(part) == false);
        long lastStep =
            flow.Time != null
                ? flow.MaxSteps ?? long.MaxValue
                : solver.Steps + (flow.MaxSteps ?? (newton ? NewtonSteps : MarchSteps));
        return new Run<TSpace>(flow, solver, results, options).ToEnd(lastStep, method);
    }

    public static Solver<TSpace> CreateSolver<TSpace>(Case flow, FlowField<TSpace> start, bool newton)
        where TSpace : struct, ISpace =>
        flow.Time is { } time
            ? new TimeMarch<TSpace>(start.Scheme, start.Modes, start.Limiter, time.Method, flow.Cfl, time.End)
        : newton ? new Newton<TSpace>(start.Scheme, start.Modes, flow.Steady!.Tolerance, flow.Cfl)
        : new SteadyMarch<TSpace>(start.Scheme, start.Modes, flow.Steady!.Tolerance, flow.Cfl);

    private static bool Resumes(RunOptions options, ResultFolder? folder) =>
        options.Restart != null && folder?.Holds(options.Restart) == true;

    private static void CheckStorage(Communicator world, Case flow)
    {
        if (Hdf5Library.For(world) is { IsParallel: false } library && world.Size > 1 && !flow.SingleWriter)
        {
            throw new PlatformException(
                $"{library.Name} is a serial HDF5. Load or install the one built for your MPI, "
                    + "or set output.single_writer = true.");
        }
    }

    private static void Announce(IRunObserver observer, Case flow, long cells, int ranks, string method)
    {
        string choice = flow.Steady?.Method != SteadyMethod.Auto ? ""
            : method == "newton" ? " (it fits in memory)"
            : $" (newton would need {Memory.Describe(Memory.Needed(flow, cells, ranks, newton: true))})";
        observer.Say(
            $"{flow.File.Path}: {cells:N0} {(flow.Dimension == 2 ? "triangles" : "tetrahedra")}, degree {flow.Degree}, "
                + $"{ranks} rank{(ranks == 1 ? "" : "s")}, method {method}{choice}");
    }
}
