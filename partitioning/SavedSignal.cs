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
    private readonly long[] _action = new long[32];
    private readonly int _signal;
    private readonly bool _isSaved;

    public SavedSignal(int signal)
    {
        _signal = signal;
        _isSaved = SignalAction(signal, null, _action) == 0;
    }

    public void Dispose()
    {
        if (_isSaved)
            _ = SignalAction(_signal, _action, null);
    }

    [LibraryImport("libc", EntryPoint = "sigaction")]
    private static partial int SignalAction(int signal, [In] long[]? next, [Out] long[]? previous);
}
