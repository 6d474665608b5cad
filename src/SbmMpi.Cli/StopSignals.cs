using System.Runtime.InteropServices;

namespace SbmMpi.Cli;

/// <summary>
/// Turns SIGUSR1, SIGTERM and Ctrl-C into a request to stop. A second Ctrl-C ends the process at once.
/// </summary>
internal sealed class StopSignals : IDisposable
{
    private const PosixSignal UserSignal = (PosixSignal)10;

    private readonly CancellationTokenSource _stop = new();
    private readonly PosixSignalRegistration[] _handlers;

    public StopSignals() => _handlers = Array.ConvertAll(
        [UserSignal, PosixSignal.SIGTERM, PosixSignal.SIGINT],
        (PosixSignal signal) => PosixSignalRegistration.Create(signal, context =>
        {
            context.Cancel = signal != PosixSignal.SIGINT || !_stop.IsCancellationRequested;
            _stop.Cancel();
        }));

    public CancellationToken Token => _stop.Token;

    public void Dispose()
    {
        Array.ForEach(_handlers, handler => handler.Dispose());
        _stop.Dispose();
    }
}
