using SbmMpi.Parallel;

namespace SbmMpi.Cli;

/// <summary>Tells whether the output reaches a person's terminal, or a log.</summary>
internal static class Terminal
{
    private static readonly string[] Launchers = ["mpiexec", "mpirun", "orterun", "prterun"];

    public static bool IsWatched { get; private set; }

    /// <summary>Must come before any output.</summary>
    public static void Prepare()
    {
        // Whatever a launcher writes to, Open MPI gives its ranks a terminal, and MPICH a pipe.
        IsWatched = Environment.GetEnvironmentVariable("TERM") is not (null or "dumb")
            && (MpiLibrary.RanksOnNode == null ? !Console.IsOutputRedirected : LauncherHasTerminal());

        // .NET sends a terminal that it knows the codes to switch its keypad, and never takes them back.
        Environment.SetEnvironmentVariable("TERM", null);
    }

    private static bool LauncherHasTerminal()
    {
        string? output = null;
        Agreement.Attempt(() => output = Ancestors()
            .Where(process => Launchers.Any(File.ReadAllText($"{process}/comm").Contains))
            .Select(launcher => new FileInfo($"{launcher}/fd/1").LinkTarget)
            .FirstOrDefault());
        return output?.Split('/') is ["", "dev", "pts" or ['t', 't', 'y', ..], ..];
    }

    private static IEnumerable<string> Ancestors()
    {
        for (string process = "/proc/self"; process != "/proc/0";)
        {
            yield return process;
            string status = File.ReadAllText($"{process}/stat");
            process = $"/proc/{status[status.LastIndexOf(')')..].Split(' ')[2]}";
        }
    }
}
