using System.Text.Json;
using SbmMpi.Storage;

namespace SbmMpi.Output;

/// <summary>The names of a run's files, and what becomes of those that are there already. For the root rank.</summary>
internal sealed class ResultFolder(string path)
{
    private const string SnapshotPrefix = "flow_", SnapshotSuffix = ".vtkhdf", SurfacePrefix = "surface_";

    private List<(string Name, double Time)> _series = [];

    public string Path { get; } = path;

    public string Summary => In("summary.json");

    public string Checkpoint => In("checkpoint.h5");

    public string FailedState => In("failed.h5");

    public string History => In("history.csv");

    public string Probes => In("probes.csv");

    public string Series => In("flow.vtkhdf.series");

    public string NextSnapshot =>
        In($"{SnapshotPrefix}{OwnFiles().Select(SnapshotNumber).DefaultIfEmpty(-1).Max() + 1:D4}{SnapshotSuffix}");

    public IEnumerable<string> Surfaces => OwnFiles().Where(IsSurface).Order();

    public string Surface(string boundary) => In($"{SurfacePrefix}{Names.ForFile(boundary)}.csv");

    /// <summary>By whatever links the two are named: on clusters, scratch folders have several paths.</summary>
    public bool Holds(string file) =>
        Libc.RealPath(Path) is { } folder && System.IO.Path.GetDirectoryName(Libc.RealPath(file)) == folder;

    public void CheckUsable(bool mayHoldResults)
    {
        if (File.Exists(Path))
            throw new InputException($"{Path} is a file, and the results need a folder. Give another --output.");
        if (!mayHoldResults && OwnFiles().Any())
        {
            throw new InputException(
                $"{Path} already holds results. Give --overwrite to replace them, --restart {Checkpoint} to go on, "
                    + "or another --output.");
        }
    }

    /// <summary>Removes the solver's own files, and no others.</summary>
    public void Clear()
    {
        Directory.CreateDirectory(Path);
        IEnumerable<string> unfinished = Directory
            .EnumerateFiles(Path, $"*{SharedFile.TemporarySuffix}")
            .Where(file => HasOwnName(file[..^SharedFile.TemporarySuffix.Length]));
        foreach (string file in OwnFiles().Concat(unfinished).ToList())
            File.Delete(file);
    }

    /// <summary>Goes on from a checkpoint. Whatever came after it stays on disk, but leaves the series.</summary>
    public void Resume(double time, bool keepCheckpoint)
    {
        _series = ReadSeries().FindAll(entry => entry.Time <= time);
        if (keepCheckpoint && File.Exists(Checkpoint))
            SetAside(Checkpoint);
    }

    /// <summary>Starts a table, or cuts it back to a step. A table that loses rows is first copied whole.</summary>
    public static void StartTable(string file, string[] columns, long step)
    {
        if (columns.Length == 0)
            return;
        string text = File.Exists(file) ? File.ReadAllText(file) : "", header = Csv.Header(columns);

        // The last piece is empty, or a row that a crash cut short.
        string[] lines = text.Split('\n')[..^1];
        IEnumerable<string> rows = lines.FirstOrDefault() == header ? lines.Skip(1) : [];

        // The first release wrote no side force.
        if (lines.FirstOrDefault() + ",cs" == header)
            rows = lines.Skip(1).Select(row => row + ",NaN");
        string kept = string.Concat(
            rows.TakeWhile(row => long.TryParse(row.Split(',')[0], out long at) && at <= step)
                .Prepend(header)
                .Select(row => row + "\n"));
        if (kept == text)
            return;
        if (text.Length > 0)
            SetAside(file);
        AtomicFile.Write(file, stream => stream.Write(System.Text.Encoding.UTF8.GetBytes(kept)));
    }

    /// <summary>Lists a snapshot in the index that ParaView opens as a time series.</summary>
    public void AddToSeries(string snapshot, double time)
    {
        _series.RemoveAll(entry => entry.Time >= time);
        _series.Add((System.IO.Path.GetFileName(snapshot), time));
        AtomicFile.Write(Series, stream =>
        {
            using var writer = new StreamWriter(stream);
            IEnumerable<string> files = _series.Select(entry =>
                $$"""    { "name": "{{entry.Name}}", "time": {{entry.Time}} }""");
            writer.Write(
                $"{{\n  \"file-series-version\": \"1.0\",\n  \"files\": [\n{string.Join(",\n", files)}\n  ]\n}}\n");
        });
    }

    /// <summary>The snapshots of the series, or none if its index is missing or unreadable.</summary>
    public List<(string Name, double Time)> ReadSeries()
    {
        try
        {
            using var index = JsonDocument.Parse(File.ReadAllBytes(Series));
            return
            [
                .. index
                    .RootElement.GetProperty("files")
                    .EnumerateArray()
                    .Select(entry =>
                        (Name: entry.GetProperty("name").GetString() ?? "", entry.GetProperty("time").GetDouble()))
                    .Where(entry => SnapshotNumber(entry.Name) >= 0),
            ];
        }
        catch (Exception error)
            when (error is IOException or JsonException or KeyNotFoundException or InvalidOperationException)
        {
            return [];
        }
    }

    private static void SetAside(string file) => File.Copy(file, Enumerable.Range(1, int.MaxValue - 1)
        .Select(number => System.IO.Path.ChangeExtension(file, $".{number}{System.IO.Path.GetExtension(file)}"))
        .First(copy => !File.Exists(copy)));

    public static int SnapshotNumber(string file) =>
        Between(file, SnapshotPrefix, SnapshotSuffix) is { Length: >= 4 } digits
        && digits.All(char.IsAsciiDigit)
        && int.TryParse(digits, out int number)
            ? number
            : -1;

    /// <summary>By its first line as well as its name: a user may keep surface_measured.csv here.</summary>
    private static bool IsSurface(string file) =>
        Between(file, SurfacePrefix, ".csv") != null
        && File.ReadLines(file).FirstOrDefault() is { } header
        && header.Contains(",pressure,")
        && header.Contains(",normal_x,");

    private static string? Between(string file, string prefix, string suffix) =>
        System.IO.Path.GetFileName(file) is var name
        && name.StartsWith(prefix, StringComparison.Ordinal)
        && name.EndsWith(suffix, StringComparison.Ordinal)
            ? name[prefix.Length..^suffix.Length]
            : null;

    private IEnumerable<string> OwnFiles() =>
        Directory.Exists(Path) ? Directory.EnumerateFiles(Path).Where(file => HasOwnName(file) || IsSurface(file)) : [];

    private bool HasOwnName(string file) =>
        SnapshotNumber(file) >= 0 || new[] { Summary, Checkpoint, FailedState, History, Probes, Series }.Contains(file);

    private string In(string name) => System.IO.Path.Combine(Path, name);
}
