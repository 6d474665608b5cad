using SbmMpi.Partitioning;

namespace SbmMpi.Parallel;

/// <summary>Swaps a fixed number of values for each halo face with the neighbouring ranks, without blocking.</summary>
internal sealed class HaloExchange(Communicator world, HaloPlan plan, int width)
{
    // [halo face][value], in the order of the plan. Pinned, because MPI uses them between calls.
    private readonly double[] _outgoing = GC.AllocateArray<double>(plan.Faces.Length * width, pinned: true);
    private readonly double[] _incoming = GC.AllocateArray<double>(plan.Faces.Length * width, pinned: true);
    private readonly nint[] _requests = new nint[2 * plan.Ranks.Length];

    // The requests before this one may still be under way.
    private int _pending;

    public Span<double> Outgoing(int face) => _outgoing.AsSpan(face * width, width);

    public ReadOnlySpan<double> Incoming(int face) => _incoming.AsSpan(face * width, width);

    public unsafe void Start()
    {
        for (int i = 0; i < plan.Ranks.Length; i++)
        {
            int first = plan.Starts[i] * width;
            int bytes = (plan.Starts[i + 1] * width - first) * sizeof(double);
            _requests[2 * i] = world.Mpi!.Receive(Unsafe.AsPointer(ref _incoming[first]), bytes, plan.Ranks[i]);
            _requests[2 * i + 1] = world.Mpi.Send(Unsafe.AsPointer(ref _outgoing[first]), bytes, plan.Ranks[i]);
        }
        _pending = _requests.Length;
    }

    /// <summary>Lets MPI move large messages, which most libraries do only while they are being called.</summary>
    public void Advance()
    {
        while (_pending > 0 && world.Mpi!.Test(ref _requests[_pending - 1]))
            _pending--;
    }

    public void Finish()
    {
        for (; _pending > 0; _pending--)
            world.Wait(_requests[_pending - 1]);
    }

    /// <summary>The whole exchange, where there is no work to hide it behind.</summary>
    public void Swap()
    {
        Start();
        Finish();
    }
}
