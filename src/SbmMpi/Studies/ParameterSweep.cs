using System.Text;
using SbmMpi.Cases;
using SbmMpi.Output;
using SbmMpi.Parallel;
using SbmMpi.Running;
using SbmMpi.Storage;

namespace SbmMpi.Studies;

/// <summary>One run of a sweep, as sweep.csv has it.</summary>
/// <param name="Coefficients">Cl, Cd and Cm as they are written; empty where the run has none to trust.</param>
internal sealed record SweepPoint(string Value, string Status, string[] Coefficients)
{
    public bool IsDone => Status is "converged" or "finished";
}

/// <summary>
/// Solves a case for each value of one key, each in a folder of its own. A steady point starts from the last one that
/// converged. The same sweep, started again, goes on where it was. Every call is collective.
/// </summary>
internal sealed class ParameterSweep
{
    public const string Table = "sweep.csv";

    // What the sweep was made from, by which it knows its own folder.
    private const string Recipe = "sweep.case";

    private readonly Communicator _world;
    private readonly SweepRange _range;
    private readonly RunOptions _options;
    private readonly Dictionary<string, SweepPoint> _points = [];
    private string? _lastConverged;

    /// <param name="unvaried">The case without the key's change.</param>
    public ParameterSweep(Communicator world, CaseFile unvaried, SweepRange range, RunOptions options)
    {
        _world = world;
        _range = range;
        _options = options;
        string rows =
            world.Broadcast(world.Together(() => world.IsRoot ? Open($"# --vary {range.Key}\n{unvaried.Text}") : ""));
        string[] lines = rows.Split('\n', StringSplitOptions.RemoveEmptyEntries);
        foreach (string[] row in lines.Skip(1).Select(line => line.Split(',')))
        {
            if (row.Length == 5)
                _points[row[0]] = new SweepPoint(row[0], row[1], row[2..]);
        }
    }

    public string TablePath => Path.Combine(_options.Folder!, Table);

    /// <summary>Solves one point, unless it is done already.</summary>
    /// <param name="load">Reads the case with this value. Each run needs a case of its own.</param>
    public SweepPoint Solve(string value, Func<CaseFile> load)
    {
        var folder =
            new ResultFolder(Path.Combine(_options.Folder!, Names.ForFile($"{_range.Key.Split('.')[^1]}_{value}")));
        SweepPoint? before = _points.GetValueOrDefault(value);
        if (before is not { IsDone: true })
        {
            Summary summary = Run(value, load, folder, goesOn: before?.Status == "stopped");
            string[] coefficients =
                summary is { Status: Status.Converged or Status.Finished, Readings.Forces: { } forces }
                ? [$"{forces.Cl}", $"{forces.Cd}", $"{forces.Cm}"]
                : ["", "", ""];
            _points[value] = new SweepPoint(value, summary.Status.ToString().ToLowerInvariant(), coefficients);
            _world.OnRoot(Write);
        }
        if (_points[value].Status == "converged")
            _lastConverged = folder.Checkpoint;
        return _points[value];
    }

    private Summary Run(string value, Func<CaseFile> load, ResultFolder folder, bool goesOn)
    {
        RunOptions cold = _options with { Folder = folder.Path, Overwrite = true };
        Summary? summary = null;
        if (goesOn || _lastConverged != null)
        {
            RunOptions warm = goesOn
                ? cold with { Restart = folder.Checkpoint }
                : cold with { Restart = _lastConverged, Interpolate = true, IsFirstGuess = true };
            try
            {
                summary = Simulation.Solve(_world, load(), warm);
            }
            catch (AgreedException refusal) when (refusal.ExitCode == InputException.Code)
            {
                // The key may have changed the domain. If the case itself is bad, the cold start says so.
            }
        }

        if (summary is null or { Failure.ExitCode: SolutionException.Code })
            summary = Simulation.Solve(_world, load(), cold);
        if (summary.Failure is { ExitCode: SolutionException.Code })
            _options.Observer.Warn($"{_range.Key} = {value}: {summary.Failure.Message}");
        else if (summary.Failure != null)
            throw summary.Failure;
        return summary;
    }

    /// <returns>The table of the same sweep, if the folder has one.</returns>
    private string Open(string recipe)
    {
        string recipePath = Path.Combine(_options.Folder!, Recipe);
        if (File.Exists(TablePath) && !_options.Overwrite)
        {
            return File.Exists(recipePath) && File.ReadAllText(recipePath) == recipe
                ? File.ReadAllText(TablePath)
                : throw new InputException(
                    $"{_options.Folder} holds another sweep. Give --overwrite to replace it, or another --output.");
        }

        new ResultFolder(_options.Folder!).CheckUsable(mayHoldResults: true);
        Directory.CreateDirectory(_options.Folder!);
        File.Delete(TablePath);
        AtomicFile.Write(recipePath, stream => stream.Write(Encoding.UTF8.GetBytes(recipe)));
        return "";
    }

    /// <summary>Points of an earlier start that are not among this one's values keep their rows, at the end.</summary>
    private void Write()
    {
        IEnumerable<string> rows = _range.Values.Union(_points.Keys).Where(_points.ContainsKey)
            .Select(value => string.Join(',', [value, _points[value].Status, .. _points[value].Coefficients]))
            .Prepend(Csv.Header([_range.Key, "status", "cl", "cd", "cm"]));
        AtomicFile.Write(TablePath, stream => stream.Write(Encoding.UTF8.GetBytes(string.Join('\n', rows) + "\n")));
    }
}
