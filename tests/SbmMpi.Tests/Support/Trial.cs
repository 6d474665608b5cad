using System.Diagnostics;
using SbmMpi.Cases;
using SbmMpi.Cli;
using SbmMpi.Parallel;
using SbmMpi.Running;

namespace SbmMpi.Tests.Support;

/// <summary>A case with some changes, and the folder that its results go to.</summary>
internal sealed record Trial(string Case, string Folder, params string[] Changes)
{
    public string? Restart { get; init; }

    public ResultFiles Files => new(Folder);

    /// <summary>The same run, going on from its own checkpoint.</summary>
    public Trial Resumed => this with { Restart = Files.Checkpoint };

    public static string Reference(string name) => Repository.File($"cases/reference/{name}.toml");

    public static string Fixture(string name) => Repository.File($"tests/SbmMpi.Tests/Fixtures/{name}");

    public Trial With(params string[] changes) => this with { Changes = [.. Changes, .. changes] };

    public ProcessStartInfo Command(Launcher launcher = Launcher.None, int ranks = 1, params string[] options)
    {
        string[] restart = Restart == null ? [] : ["--restart", Restart];
        return Sbm.Command(
            launcher, ranks, ["run", Case, "--output", Folder, .. Sbm.Set(Changes), .. restart, .. options]);
    }

    public Outcome Run(Launcher launcher = Launcher.None, int ranks = 1, params string[] options) =>
        Sbm.Execute(Command(launcher, ranks, options));

    /// <summary>In the test's own process, which is much quicker than starting the program.</summary>
    public ResultFiles Solve()
    {
        var options = new RunOptions(Folder, new Display(false)) { Restart = Restart };
        return Simulation.Solve(new Communicator(null), CaseFile.Load(Case, Changes), options).Failure is { } failure
            ? throw failure
            : Files;
    }

    /// <summary>The message with which the input is refused.</summary>
    public string Refusal()
    {
        SolverException refusal = Assert.ThrowsAny<SolverException>(Solve);
        Assert.True(refusal.ExitCode == InputException.Code, refusal.Message);
        return refusal.Message;
    }
}
