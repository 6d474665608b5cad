using System.Runtime.InteropServices;
using Raw = MPI.Unsafe;

namespace SbmMpi.Parallel;

/// <summary>
/// MPICH and its relatives, through MPI.NET's raw calls. Its high-level layer is not used, because that allocates
/// for every message.
/// </summary>
internal sealed unsafe class Mpich : IMpi
{
    private readonly int _mainThread = Environment.CurrentManagedThreadId;
    private readonly bool _allowsAnyThread;

    public Mpich(MpiLibrary library)
    {
        Library = library;

        // MPI.NET imports Microsoft MPI, which has the same binary interface.
        NativeLibrary.SetDllImportResolver(typeof(Raw).Assembly, (_, _, _) => library.File.Handle);
        int count = 0;
        byte** arguments = null;

        // Only for Abort: this launcher may report success when a rank merely exits with a failure.
        _ = Raw.MPI_Init_thread(ref count, ref arguments, Raw.MPI_THREAD_MULTIPLE, out int provided);
        _allowsAnyThread = provided == Raw.MPI_THREAD_MULTIPLE;

        _ = Raw.MPI_Comm_rank(Raw.MPI_COMM_WORLD, out int rank);
        _ = Raw.MPI_Comm_size(Raw.MPI_COMM_WORLD, out int size);
        Rank = rank;
        Size = size;
    }

    public MpiLibrary Library { get; }

    public int Rank { get; }

    public int Size { get; }

    public (nint World, nint NoInfo) Handles => (Raw.MPI_COMM_WORLD, Raw.MPI_INFO_NULL);

    public nint Send(void* bytes, int count, int rank)
    {
        _ = Raw.MPI_Isend((nint)bytes, count, Raw.MPI_BYTE, rank, 0, Raw.MPI_COMM_WORLD, out int request);
        return request;
    }

    public nint Receive(void* bytes, int count, int rank)
    {
        _ = Raw.MPI_Irecv((nint)bytes, count, Raw.MPI_BYTE, rank, 0, Raw.MPI_COMM_WORLD, out int request);
        return request;
    }

    public bool Test(ref nint request)
    {
        int handle = (int)request;
        _ = Raw.MPI_Test(ref handle, out int done, out _);
        request = handle;
        return done != 0;
    }

    public void Reduce(double* values, double* results, int count, Reduction reduction) =>
        _ = Raw.MPI_Allreduce(
            (nint)values, (nint)results, count, Raw.MPI_DOUBLE, Handle(reduction), Raw.MPI_COMM_WORLD);

    public void Reduce(long* values, long* results, int count, Reduction reduction) =>
        _ = Raw.MPI_Allreduce(
            (nint)values, (nint)results, count, Raw.MPI_LONG_LONG, Handle(reduction), Raw.MPI_COMM_WORLD);

    public void Broadcast(void* bytes, int count, int root) =>
        _ = Raw.MPI_Bcast((nint)bytes, count, Raw.MPI_BYTE, root, Raw.MPI_COMM_WORLD);

    public void AllToAll(int* sent, int* received) =>
        _ = Raw.MPI_Alltoall((nint)sent, 1, Raw.MPI_INT, (nint)received, 1, Raw.MPI_INT, Raw.MPI_COMM_WORLD);

    public void Abort(int exitCode)
    {
        if (_allowsAnyThread || Environment.CurrentManagedThreadId == _mainThread)
            _ = Raw.MPI_Abort(Raw.MPI_COMM_WORLD, exitCode);
        Libc.Exit(exitCode);
    }

    public void Finish() => _ = Raw.MPI_Finalize();

    private static int Handle(Reduction reduction) =>
        reduction == Reduction.Sum ? Raw.MPI_SUM : reduction == Reduction.Min ? Raw.MPI_MIN : Raw.MPI_MAX;
}
