using SbmMpi.Cases;
using SbmMpi.Meshes;
using SbmMpi.Output;
using SbmMpi.Parallel;
using SbmMpi.Running;
using SbmMpi.Storage;

namespace SbmMpi.Studies;

/// <param name="Size">h: the side of a square or cube of the cells' mean volume.</param>
/// <param name="Rates">Against the nearest coarser run of the same degree, where there is one.</param>
internal sealed record ConvergenceRow(Summary Summary, int Level, double Size, double[] Errors, double?[] Rates);

/// <summary>The errors of one case at several degrees and levels of refinement, and their rates.</summary>
internal sealed class ConvergenceStudy
{
    private readonly Communicator _world;
    private readonly WarningsOnly _observer;
    private readonly List<ConvergenceRow> _rows = [];
    private readonly double _volume;

    /// <summary>Refuses a case that is bad at every level, or has no error to measure. Collective.</summary>
    public ConvergenceStudy(Communicator world, CaseFile unrefined, Action<string> warn)
    {
        _world = world;
        _observer = new WarningsOnly(warn);
        var setup = new Setup(world, unrefined);
        Case flow = setup.Case;
        Variables = world.Together(() => VariablesOf(flow));
        _volume = world.Together(() => world.IsRoot ? MeshQuality.Of(setup.BuildMesh()).Volume : 0);
        _volume = world.Reduce(_volume, Reduction.Sum);
    }

    public string[] Variables { get; }

    /// <summary>Solves one case, which must be the finest of its degree so far. Collective.</summary>
    public ConvergenceRow Run(CaseFile file)
    {
        Summary summary = Simulation.Solve(_world, file, new RunOptions(null, _observer));
        if (summary.Failure != null)
            throw summary.Failure;
        if (summary.Status == Status.Stopped)
        {
            throw new AgreedException(
                SolutionException.Code, $"time.max_steps stopped it at t = {summary.Time:G6}, before time.end.");
        }

        double size = Math.Pow(_volume / summary.Cells, 1.0 / summary.Dimension);
        double[] errors = summary.Measures.L2 ?? [summary.Measures.EntropyError!.Value];
        ConvergenceRow? coarser = _rows.FindLast(row => row.Summary.Degree == summary.Degree);
        double? Rate(double error, int i) => coarser?.Errors[i] > 0 && error > 0
            ? Math.Log(coarser.Errors[i] / error) / Math.Log(coarser.Size / size)
            : null;
        _rows.Add(new ConvergenceRow(summary, file.Refine ?? 0, size, errors, [.. errors.Select(Rate)]));
        return _rows[^1];
    }

    /// <summary>Writes the rows so far. A rate that does not exist is left empty.</summary>
    public void Write(string path) => AtomicFile.Write(path, stream =>
    {
        using var writer = new StreamWriter(stream);
        writer.Write("degree,level,cells,dofs,h,solve_s");
        writer.WriteLine(string.Concat(Variables.Select(name => $",l2_{name},rate_{name}")));
        foreach ((Summary run, int level, double size, double[] errors, double?[] rates) in _rows)
        {
            writer.WriteLine(
                Csv.Row([run.Degree, level, run.Cells, run.Dofs, size, run.Timing.Solve])
                    + string.Concat(errors.Zip(rates, (error, rate) => $",{error},{rate}")));
        }
    });

    private static string[] VariablesOf(Case flow) =>
        flow.Exact != null ? ["density", .. "xyz"[..flow.Dimension].Select(axis => $"momentum_{axis}"), "energy"]
        : (flow.Forces?.FreeStream ?? flow.Initial.Uniform) != null ? ["entropy"]
        : throw new InputException(
            $"{flow.File.Path}: there is no error to measure. Name an exact solution as flow.exact; or, for the "
                + "entropy error, give [forces] or a uniform initial state.");
}
