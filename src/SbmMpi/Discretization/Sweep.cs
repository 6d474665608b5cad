using SbmMpi.Elements;
using SbmMpi.Meshes;
using SbmMpi.Parallel;
using SbmMpi.Simd;

namespace SbmMpi.Discretization;

/// <summary>The two halves of a batch's work, on either side of needing its neighbours.</summary>
internal interface ISweepWork
{
    /// <summary>Writes the batch's own traces.</summary>
    /// <param name="next">The batch that is prepared after it.</param>
    void Prepare(int batch, int next);

    /// <summary>Runs once the batch and all its neighbours, on any rank, are prepared.</summary>
    void Complete(int batch);
}

/// <summary>
/// A pass over this rank's batches that brings each its neighbours' traces, and hides their exchange with other ranks
/// behind the work on inner batches. It knows nothing of the equations.
/// </summary>
internal sealed class Sweep(Communicator world, MeshPart part)
{
    private const int BatchesBetweenPolls = 16;

    private readonly SweepPlan _plan = new(part);
    private readonly List<Traces> _traces = [];

    /// <summary>Room for some rows at each point of every face, at one or more times.</summary>
    public Traces NewTraces<TRow>(Quadrature faceRule, int times = 1) where TRow : struct, IRow<TRow>
    {
        _traces.Add(new Traces(world, part, _plan, faceRule, TRow.Width, times));
        return _traces[^1];
    }

    /// <summary>Collective.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Run(ISweepWork work)
    {
        int batches = _plan.Order.Length;
        int prepared = Prepare(work, 0, batches - _plan.FirstHaloBatch);
        _traces.ForEach(traces => traces.Send());
        for (int batch = 0; batch < batches; batch++)
        {
            prepared = Prepare(work, prepared, _plan.ReadyBefore[batch]);
            if (batch == _plan.FirstHaloBatch)
                _traces.ForEach(traces => traces.Receive());
            else if (batch % BatchesBetweenPolls == 0)
                _traces.ForEach(traces => traces.Poll());
            work.Complete(batch);
        }
    }

    /// <returns>How much of the plan's order is prepared afterwards.</returns>
    [MethodImpl(AggressiveInlining)]
    private int Prepare(ISweepWork work, int from, int to)
    {
        int[] order = _plan.Order;
        for (int place = from; place < to; place++)
            work.Prepare(order[place], order[Math.Min(place + 1, order.Length - 1)]);
        return Math.Max(from, to);
    }
}
