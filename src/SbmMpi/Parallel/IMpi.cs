namespace SbmMpi.Parallel;

/// <summary>The two binary interfaces that MPI libraries have.</summary>
internal enum MpiFamily
{
    OpenMpi,
    Mpich,
}

internal enum Reduction
{
    Sum,
    Min,
    Max,
}

/// <summary>The calls that the solver needs, on the world communicator. An MPI error ends the whole job.</summary>
internal unsafe interface IMpi
{
    MpiLibrary Library { get; }

    int Rank { get; }

    int Size { get; }

    /// <summary>The raw handles of the world and of the empty info object, for HDF5.</summary>
    (nint World, nint NoInfo) Handles { get; }

    /// <summary>Starts to send, and returns the request.</summary>
    nint Send(void* bytes, int count, int rank);

    nint Receive(void* bytes, int count, int rank);

    /// <summary>Whether a request is complete. It may be asked again after that.</summary>
    bool Test(ref nint request);

    void Reduce(double* values, double* results, int count, Reduction reduction);

    void Reduce(long* values, long* results, int count, Reduction reduction);

    void Broadcast(void* bytes, int count, int root);

    /// <summary>Sends one integer to each rank, and receives one from each.</summary>
    void AllToAll(int* sent, int* received);

    /// <summary>Ends the whole job. Unlike the other calls, this may come from any thread.</summary>
    void Abort(int exitCode);

    void Finish();
}
