using System.Runtime.InteropServices;

namespace SbmMpi.Partitioning;

/// <summary>
/// Keeps a signal's handling, and puts it back when disposed. METIS borrows SIGABRT and SIGTERM, and returns their
/// handlers without their flags: a second SIGTERM would then kill a run that is writing its checkpoint.
/// </summary>
internal sealed partial class SavedSignal : IDisposable
{
    public const int Abort = 6, Terminate = 15;

    // More room than struct sigaction takes on any system. Its fields are never looked at.
    private readonly long[] action = new long[32];
    private readonly int signal;
    private readonly bool isSaved;

    public SavedSignal(int signal)
    {
        this.signal = signal;
        isSaved = SignalAction(signal, null, action) == 0;
    }

    public void Dispose()
    {
        if (isSaved)
            _ = SignalAction(signal, action, null);
    }

    [LibraryImport("libc", EntryPoint = "sigaction")]
    private static partial int SignalAction(int signal, [In] long[]? next, [Out] long[]? previous);
}
