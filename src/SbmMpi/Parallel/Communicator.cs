using System.Diagnostics;
using System.Runtime.InteropServices;

namespace SbmMpi.Parallel;

/// <summary>
/// The ranks of a run, behind spans. A process that is alone has no MPI, and every call is then trivial.
/// All but <see cref="Send"/> and <see cref="Receive"/> are collective.
/// </summary>
internal sealed unsafe class Communicator(IMpi? mpi)
{
    private long _waitTicks;

    public IMpi? Mpi => mpi;

    public int Rank { get; } = mpi?.Rank ?? 0;

    public int Size { get; } = mpi?.Size ?? 1;

    public bool IsRoot => Rank == 0;

    /// <summary>Tells a failure that the other ranks cannot be told, and ends them all. For any thread.</summary>
    public Action<SolverException>? Abandon { get; init; }

    /// <summary>The time this rank has spent waiting for messages and reductions.</summary>
    public double WaitSeconds => (double)_waitTicks / Stopwatch.Frequency;

    public void Reduce(Span<double> values, Reduction reduction)
    {
        if (mpi == null)
            return;
        long start = Stopwatch.GetTimestamp();
        Span<double> mine = values.Length <= 256 ? stackalloc double[values.Length] : new double[values.Length];
        values.CopyTo(mine);
        fixed (double* source = mine, target = values)
            mpi.Reduce(source, target, values.Length, reduction);
        _waitTicks += Stopwatch.GetTimestamp() - start;
    }

    public void Reduce(Span<long> values, Reduction reduction)
    {
        fixed (long* source = values.ToArray(), target = values)
            mpi?.Reduce(source, target, values.Length, reduction);
    }

    public double Reduce(double value, Reduction reduction)
    {
        Reduce(new Span<double>(ref value), reduction);
        return value;
    }

    public long Reduce(long value, Reduction reduction)
    {
        Reduce(new Span<long>(ref value), reduction);
        return value;
    }

    /// <summary>Reduces each field of a struct that holds nothing but doubles.</summary>
    public T ReduceFields<T>(T value, Reduction reduction) where T : unmanaged
    {
        Reduce(MemoryMarshal.Cast<T, double>(new Span<T>(ref value)), reduction);
        return value;
    }

    /// <summary>The items of all ranks before this one, and of all ranks.</summary>
    public (long Before, long Total) Count(long items)
    {
        var counts = new long[Size];
        counts[Rank] = items;
        Reduce(counts, Reduction.Sum);
        return (counts[..Rank].Sum(), counts.Sum());
    }

    /// <summary>The root's array, on every rank.</summary>
    public T[] Broadcast<T>(T[] values, int root = 0) where T : unmanaged
    {
        if (mpi == null)
            return values;
        int length = values.Length;
        mpi.Broadcast(&length, sizeof(int), root);
        T[] result = Rank == root ? values : new T[length];
        fixed (T* first = result)
            mpi.Broadcast(first, checked(length * sizeof(T)), root);
        return result;
    }

    /// <summary>The value of the rank with the highest score; of equals, the first.</summary>
    public T Best<T>(T value, double score) where T : unmanaged
    {
        bool isBest = !(score < Reduce(score, Reduction.Max));
        return Broadcast([value], (int)Reduce(isBest ? Rank : (long)Size, Reduction.Min))[0];
    }

    public string Broadcast(string text, int root = 0) => new(Broadcast(text.ToCharArray(), root));

    public void Send<T>(ReadOnlySpan<T> values, int rank) where T : unmanaged
    {
        int length = values.Length;
        Wait(mpi!.Send(&length, sizeof(int), rank));
        fixed (T* first = values)
            Wait(mpi.Send(first, checked(length * sizeof(T)), rank));
    }

    public T[] Receive<T>(int rank) where T : unmanaged
    {
        int length;
        Wait(mpi!.Receive(&length, sizeof(int), rank));
        var values = new T[length];
        fixed (T* first = values)
            Wait(mpi.Receive(first, length * sizeof(T), rank));
        return values;
    }

    /// <summary>Tells each rank how much it is about to get from each other.</summary>
    public int[] Transpose(int[] counts)
    {
        int[] result = [.. counts];
        fixed (int* sent = counts, received = result)
            mpi?.AllToAll(sent, received);
        return result;
    }

    /// <summary>Sends consecutive runs of rows to the ranks in turn, and receives runs from them in turn.</summary>
    public void Shuffle<T>(ReadOnlySpan<T> sent, int[] sentRows, Span<T> received, int[] receivedRows, int rowLength)
        where T : unmanaged
    {
        if (mpi == null)
        {
            sent[..(sentRows[0] * rowLength)].CopyTo(received);
            return;
        }

        var requests = new List<nint>();
        int rowBytes = rowLength * sizeof(T);
        fixed (T* source = sent, target = received)
        {
            T* from = source, to = target;
            for (int rank = 0; rank < Size; rank++)
            {
                if (receivedRows[rank] > 0)
                    requests.Add(mpi.Receive(to, checked(receivedRows[rank] * rowBytes), rank));
                if (sentRows[rank] > 0)
                    requests.Add(mpi.Send(from, checked(sentRows[rank] * rowBytes), rank));
                from += sentRows[rank] * rowLength;
                to += receivedRows[rank] * rowLength;
            }
            requests.ForEach(Wait);
        }
    }

    public void Wait(nint request)
    {
        long start = Stopwatch.GetTimestamp();

        // Yielding costs nothing on a core of one's own, and lets the sender run on a shared one.
        while (!mpi!.Test(ref request))
            Thread.Yield();
        _waitTicks += Stopwatch.GetTimestamp() - start;
    }
}
