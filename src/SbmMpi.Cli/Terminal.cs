using SbmMpi.Parallel;

namespace SbmMpi.Cli;

/// <summary>Tells whether the output reaches a person's terminal, or a log.</summary>
internal static class Terminal
{
    public static bool IsWatched { get; private set; }

    /// <summary>Must come before any output.</summary>
    public static void Prepare()
    {
        // Whatever a launcher writes to, Open MPI gives its ranks a terminal, and MPICH a pipe.
        IsWatched = Environment.GetEnvironmentVariable("TERM") is not (null or "dumb")
            && (Launch.Current == null
                ? !Console.IsOutputRedirected
                : Launch.Processes() is [.., string outermost] && Launch.IsTerminal($"{outermost}/fd/1"));

        // .NET sends a terminal that it knows the codes to switch its keypad, and never takes them back.
        Environment.SetEnvironmentVariable("TERM", null);
    }
}
