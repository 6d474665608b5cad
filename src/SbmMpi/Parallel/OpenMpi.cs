using System.Runtime.InteropServices;

namespace SbmMpi.Parallel;

/// <summary>
/// Open MPI, bound directly: its handles are the addresses of exported objects, which MPI.NET cannot pass.
/// The calls are function pointers into the library that was found at run time.
/// </summary>
internal sealed unsafe class OpenMpi : IMpi
{
    public const string WorldSymbol = "ompi_mpi_comm_world";
    private const int ThreadFunneled = 1;

    private readonly int _mainThread = Environment.CurrentManagedThreadId;
    private readonly nint _world, _byte, _double, _long;

    // In the order of Reduction.
    private readonly nint[] _reductions;
    private readonly delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int> _send, _receive;
    private readonly delegate* unmanaged<nint*, int*, void*, int> _test;
    private readonly delegate* unmanaged<void*, void*, int, nint, nint, nint, int> _reduce;

    public OpenMpi(MpiLibrary library)
    {
        Library = library;
        _world = Export(WorldSymbol);
        _byte = Export("ompi_mpi_byte");
        _double = Export("ompi_mpi_double");
        _long = Export("ompi_mpi_int64_t");
        _reductions = [Export("ompi_mpi_op_sum"), Export("ompi_mpi_op_min"), Export("ompi_mpi_op_max")];
        _send = (delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int>)Export("MPI_Isend");
        _receive = (delegate* unmanaged<void*, int, nint, int, int, nint, nint*, int>)Export("MPI_Irecv");
        _test = (delegate* unmanaged<nint*, int*, void*, int>)Export("MPI_Test");
        _reduce = (delegate* unmanaged<void*, void*, int, nint, nint, nint, int>)Export("MPI_Allreduce");

        int provided, rank, size;
        ((delegate* unmanaged<void*, void*, int, int*, int>)Export("MPI_Init_thread"))(
            null, null, ThreadFunneled, &provided);
        ((delegate* unmanaged<nint, int*, int>)Export("MPI_Comm_rank"))(_world, &rank);
        ((delegate* unmanaged<nint, int*, int>)Export("MPI_Comm_size"))(_world, &size);
        Rank = rank;
        Size = size;
    }

    public MpiLibrary Library { get; }

    public int Rank { get; }

    public int Size { get; }

    public (nint World, nint NoInfo) Handles => (_world, Export("ompi_mpi_info_null"));

    public nint Send(void* bytes, int count, int rank)
    {
        nint request;
        _send(bytes, count, _byte, rank, 0, _world, &request);
        return request;
    }

    public nint Receive(void* bytes, int count, int rank)
    {
        nint request;
        _receive(bytes, count, _byte, rank, 0, _world, &request);
        return request;
    }

    public bool Test(ref nint request)
    {
        nint handle = request;
        int done;
        _test(&handle, &done, null);
        request = handle;
        return done != 0;
    }

    public void Reduce(double* values, double* results, int count, Reduction reduction) =>
        _reduce(values, results, count, _double, _reductions[(int)reduction], _world);

    public void Reduce(long* values, long* results, int count, Reduction reduction) =>
        _reduce(values, results, count, _long, _reductions[(int)reduction], _world);

    public void Broadcast(void* bytes, int count, int root) =>
        ((delegate* unmanaged<void*, int, nint, int, nint, int>)Export("MPI_Bcast"))(bytes, count, _byte, root, _world);

    public void AllToAll(int* sent, int* received) =>
        ((delegate* unmanaged<void*, int, nint, void*, int, nint, nint, int>)Export("MPI_Alltoall"))(
            sent, sizeof(int), _byte, received, sizeof(int), _byte, _world);

    /// <summary>Only the main thread may call MPI. The launcher also ends a job when one rank fails.</summary>
    public void Abort(int exitCode)
    {
        if (Environment.CurrentManagedThreadId == _mainThread)
            ((delegate* unmanaged<nint, int, int>)Export("MPI_Abort"))(_world, exitCode);
        Libc.Exit(exitCode);
    }

    public void Finish() => ((delegate* unmanaged<int>)Export("MPI_Finalize"))();

    private nint Export(string name) => NativeLibrary.GetExport(Library.File.Handle, name);
}
