using System.Runtime.InteropServices;
using SbmMpi.Parallel;

namespace SbmMpi.Tests.Restart;

public enum Signal
{
    Interrupt = 2,
    Kill = 9,
    User = 10,
    Terminate = 15,
}

/// <summary>Finds and signals the processes of a test's own run.</summary>
internal static partial class Signals
{
    public static void Send(this Signal signal, int process) => Assert.Equal(0, Kill(process, (int)signal));

    /// <summary>The living ranks, known by the run's folder, which no other process names.</summary>
    public static int[] Ranks(this Trial trial)
    {
        var ranks = new List<int>();
        foreach (string entry in Directory.GetDirectories("/proc"))
        {
            string[] words = [];
            if (int.TryParse(Path.GetFileName(entry), out int process))
                Agreement.Attempt(() => words = File.ReadAllText($"{entry}/cmdline").Split('\0'));
            if (words.FirstOrDefault() == Sbm.Program && words.Contains(trial.Folder))
                ranks.Add(process);
        }
        return [.. ranks.Order()];
    }

    [LibraryImport("libc", EntryPoint = "kill")]
    private static partial int Kill(int process, int signal);
}
