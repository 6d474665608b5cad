namespace SbmMpi.Parallel;

/// <summary>
/// Ends the job if a failure is not agreed on soon. After a failed write, HDF5 and MPI-IO skip collective calls on
/// some ranks only, and the others would wait in them for ever.
/// </summary>
internal sealed class Watchdog : IDisposable
{
    private const int GraceSeconds = 5;

    private readonly Timer _timer;
    private int _seconds;

    /// <param name="failure">This rank's failure, if it has one yet. Is asked from another thread.</param>
    public Watchdog(Communicator world, Func<SolverException?> failure)
    {
        // Later ranks wait longer, so that the first to speak has ended them by then.
        double patience = GraceSeconds * Math.Log2(2 + 2 * world.Rank);
        _timer = new Timer(Look, null, TimeSpan.FromSeconds(1), TimeSpan.FromSeconds(1));

        void Look(object? state)
        {
            if (failure() is { } stuck && Interlocked.Increment(ref _seconds) == (int)patience)
                world.Abandon?.Invoke(stuck);
        }
    }

    public void Dispose() => _timer.Dispose();
}
