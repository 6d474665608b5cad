using System.Diagnostics;

namespace SbmMpi.Tests.Support;

public enum Launcher
{
    None,
    OpenMpi,
    Mpich,
}

/// <summary>What a program left when it ended.</summary>
internal sealed record Outcome(int ExitCode, string Output, string Error)
{
    public Outcome Expect(int exitCode)
    {
        Assert.True(ExitCode == exitCode, $"Exit code {ExitCode}, not {exitCode}.\n{Output}\n{Error}");
        return this;
    }

    /// <summary>The message of a failure, which comes once and without a stack trace.</summary>
    public string Failure(int exitCode)
    {
        Assert.DoesNotContain("Exception", Expect(exitCode).Error);
        return Assert.Single(Error.Split('\n'), line => line.StartsWith("error: ", StringComparison.Ordinal));
    }
}

/// <summary>Starts the real program, alone or under a real launcher.</summary>
internal static class Sbm
{
    private static readonly TimeSpan Patience = TimeSpan.FromMinutes(3);

    // One machine needs no TCP, about whose interfaces Open MPI 5 may print complaints.
    private static readonly string[] ForSharedCores =
    [
        "--allow-run-as-root", "--oversubscribe", "--bind-to", "none", "--mca", "mpi_yield_when_idle", "1",
        "--mca", "btl", "^tcp",
    ];

    /// <summary>scripts/test names the published program, which starts sooner than the one beside the tests.</summary>
    public static string Program { get; } =
        Environment.GetEnvironmentVariable("SBM") ?? Path.Combine(AppContext.BaseDirectory, "sbm");

    public static Outcome Run(params string[] arguments) => Execute(Command(Launcher.None, 1, arguments));

    public static Outcome Run(Launcher launcher, int ranks, params string[] arguments) =>
        Execute(Command(launcher, ranks, arguments));

    /// <summary>The arguments that make these changes to a case.</summary>
    public static string[] Set(params string[] changes) => [.. changes.SelectMany(change => new[] { "--set", change })];

    public static ProcessStartInfo Command(Launcher launcher, int ranks, params string[] arguments)
    {
        string[] prefix = launcher switch
        {
            Launcher.OpenMpi => ["mpiexec.openmpi", .. ForSharedCores, "-n", $"{ranks}"],
            Launcher.Mpich => ["mpiexec.mpich", "-n", $"{ranks}"],
            _ => [],
        };
        string[] words = [.. prefix, Program, .. arguments];
        return new ProcessStartInfo(words[0], words[1..]);
    }

    /// <summary>A command that other programs start, such as env or unshare.</summary>
    public static ProcessStartInfo Under(this ProcessStartInfo command, params string[] words) =>
        new(words[0], [.. words[1..], command.FileName, .. command.ArgumentList]);

    public static void WaitUntil(Func<bool> condition)
    {
        for (var clock = Stopwatch.StartNew(); !condition(); Thread.Sleep(5))
            Assert.True(clock.Elapsed < Patience, "What the test waits for does not happen.");
    }

    /// <summary>Runs any program to its end. One that hangs is killed, and fails the test.</summary>
    /// <param name="meanwhile">Acts on the running process.</param>
    public static Outcome Execute(ProcessStartInfo command, Action<Process>? meanwhile = null)
    {
        command.RedirectStandardInput = command.RedirectStandardOutput = command.RedirectStandardError = true;
        using Process process = Process.Start(command)!;
        Task<string> output = process.StandardOutput.ReadToEndAsync(), error = process.StandardError.ReadToEndAsync();
        try
        {
            meanwhile?.Invoke(process);
            Assert.True(process.WaitForExit(Patience), $"{command.FileName} hangs.");
        }
        finally
        {
            process.Kill(entireProcessTree: true);
        }
        return new Outcome(process.ExitCode, output.Result, error.Result);
    }
}
