using System.Text.Json.Nodes;
using Microsoft.VisualBasic.FileIO;
using PureHDF;

namespace SbmMpi.Tests.Support;

/// <summary>Reads a folder of results, with none of the solver's own code.</summary>
internal sealed class ResultFiles(string folder)
{
    public string this[string name] => Path.Combine(folder, name);

    public string Checkpoint => this["checkpoint.h5"];

    public string[] Names =>
        [.. new DirectoryInfo(folder).GetFiles().Select(file => file.Name).Order(StringComparer.Ordinal)];

    public JsonNode Summary => JsonNode.Parse(File.ReadAllBytes(this["summary.json"]))!;

    public string Status => (string)Summary["status"]!;

    /// <summary>The checkpoint's step.</summary>
    public long Steps => Attribute<long>("steps");

    public double[] Solution => Dataset<double>("solution");

    public (string Name, double Time)[] Series =>
    [
        .. JsonNode.Parse(File.ReadAllBytes(this["flow.vtkhdf.series"]))!["files"]!.AsArray()
            .Select(entry => ((string)entry!["name"]!, (double)entry["time"]!)),
    ];

    /// <summary>A number of the summary, by the keys that lead to it.</summary>
    public double Number(params string[] keys) => (double)Node(keys);

    public double[] Numbers(params string[] keys) => [.. Node(keys).AsArray().Select(item => (double)item!)];

    public T Attribute<T>(string name, string file = "checkpoint.h5")
    {
        using var hdf = H5File.OpenRead(this[file]);
        return hdf.Attribute(name).Read<T>();
    }

    public T[] Dataset<T>(string name, string file = "checkpoint.h5")
    {
        using var hdf = H5File.OpenRead(this[file]);
        return hdf.Dataset(name).Read<T[]>();
    }

    /// <summary>The columns of a CSV file.</summary>
    public OrderedDictionary<string, double[]> Table(string name)
    {
        using var parser = new TextFieldParser(this[name]) { Delimiters = [","] };
        string[] header = parser.ReadFields()!;
        var rows = new List<double[]>();
        while (parser.ReadFields() is { } fields)
            rows.Add(Array.ConvertAll(fields, double.Parse));
        Assert.All(rows, row => Assert.Equal(header.Length, row.Length));
        return new(header.Select((column, i) => KeyValuePair.Create(column, rows.Select(row => row[i]).ToArray())));
    }

    public void AssertSameBits(ResultFiles other)
    {
        Assert.Equal((Steps, Attribute<double>("time")), (other.Steps, other.Attribute<double>("time")));
        Assert.Equal(
            Solution, other.Solution, (a, b) => BitConverter.DoubleToInt64Bits(a) == BitConverter.DoubleToInt64Bits(b));
    }

    /// <summary>The history has every step up to the checkpoint's, once.</summary>
    public void AssertWholeHistory() =>
        Assert.Equal(Enumerable.Range(1, (int)Steps).Select(step => (double)step), Table("history.csv")["step"]);

    private JsonNode Node(string[] keys) => keys.Aggregate(Summary, (node, key) => node[key]!);
}
