using System.Diagnostics;
using System.Text.Json;

namespace SbmMpi.Tests.Commands;

/// <summary>Runs the real program in a folder of the test's own.</summary>
public abstract class CommandTests : IDisposable
{
    private protected Scratch Here { get; } = new();

    public void Dispose()
    {
        Here.Dispose();
        GC.SuppressFinalize(this);
    }

    protected static string Shipped(string path) => Repository.File($"cases/{path}");

    /// <summary>The unit square in four triangles, with the boundaries "floor" and "far field".</summary>
    protected static string Square => Repository.File("tests/SbmMpi.Tests/Meshes/Fixtures/square.su2");

    private protected Outcome Run(params string[] arguments) => Run(Launcher.None, arguments);

    /// <summary>On two ranks, where there is a launcher.</summary>
    private protected Outcome Run(Launcher launcher, params string[] arguments)
    {
        ProcessStartInfo command = Sbm.Command(launcher, 2, arguments);
        command.WorkingDirectory = Here.Folder;
        return Sbm.Execute(command);
    }

    private protected static void AssertRefused(Outcome outcome, string cause)
    {
        Assert.Contains(cause, outcome.Expect(2).Error);
        Assert.Single(outcome.Error.Split('\n'), line => line.StartsWith("error: ", StringComparison.Ordinal));
    }

    protected JsonElement Summary(string folder) => JsonElement.Parse(File.ReadAllText(Here[$"{folder}/summary.json"]));

    /// <summary>Each row by the header's names.</summary>
    protected static Dictionary<string, string>[] Rows(string csv)
    {
        string[][] lines = [.. csv.TrimEnd().Split('\n').Select(line => line.Split(','))];
        return [.. lines.Skip(1).Select(row => lines[0].Zip(row).ToDictionary())];
    }

    protected static double Number(string text) =>
        double.Parse(text, System.Globalization.CultureInfo.InvariantCulture);
}
