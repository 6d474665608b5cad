using SbmMpi.Elements;
using SbmMpi.Meshes;
using SbmMpi.Parallel;
using SbmMpi.Simd;

namespace SbmMpi.Discretization;

/// <summary>The two halves of a batch's work, on either side of needing its neighbours.</summary>
internal interface ISweep
{
    /// <summary>Writes the batch's own traces.</summary>
    void Prepare(int batch);

    /// <summary>Runs once the batch and all its neighbours, on any rank, are prepared.</summary>
    void Complete(int batch);
}

/// <summary>
/// The solution's values on the faces, at one or more times, and the sweep that brings each batch its neighbours'.
/// A slot is laid out [time][face][point]. Halo faces fill extra slots, as if they were faces of cells.
/// </summary>
internal sealed class Traces<TSpace> where TSpace : struct, ISpace
{
    private const int BatchesBetweenPolls = 16;

    /// <summary>A periodic neighbour whose points come in another order.</summary>
    private readonly record struct Twist(int Face, int Lane, int[] Points);

    private readonly MeshPart _part;
    private readonly SweepPlan _plan;
    private readonly HaloExchange _halo;
    private readonly Field<TSpace> _slots;
    private readonly int[] _neighbours;
    private readonly List<Twist>?[] _twists;
    private readonly int _points, _times;

    public Traces(Communicator world, Domain domain, Quadrature faceRule, int times)
    {
        (_part, _points, _times) = (domain.Part, faceRule.Count, times);
        _plan = new SweepPlan(_part);
        _halo = new HaloExchange(world, _part.Halo, times * FaceLength);
        _slots = new Field<TSpace>(
            _plan.SlotCount * Lanes.Count + (_part.Halo.Faces.Length + Faces - 1) / Faces, times * Faces * _points);

        int[][] renumberings = Array.ConvertAll(FaceLink.Permutations(TSpace.Dimension), faceRule.Renumbering);
        _twists = new List<Twist>?[_plan.Slots.Length];
        _neighbours = new int[_plan.Slots.Length * Faces * Lanes.Count];
        for (int i = 0; i < _neighbours.Length; i++)
        {
            int batch = i / (Faces * Lanes.Count), face = i / Lanes.Count % Faces, lane = i % Lanes.Count;
            int cell = Batch.Cell(batch, lane, domain.CellCount);
            FaceLink link = domain.Link(cell, face);

            // A boundary face reads its own trace; its flux is replaced afterwards.
            (int slot, int row, int column) = link.Kind switch
            {
                FaceKind.Interior => PlaceOf(link.Index, link.Face),
                FaceKind.Halo => PlaceOfHalo(link.Index),
                _ => PlaceOf(cell, face),
            };
            _neighbours[i] = checked((slot * _slots.Rows + row) * State<TSpace>.Variables * Lanes.Count + column);
            if (link.Orientation != 0)
                (_twists[batch] ??= []).Add(new Twist(face, lane, renumberings[link.Orientation]));
        }
    }

    private static int Faces => TSpace.Dimension + 1;

    private int FaceLength => _points * State<TSpace>.Variables;

    /// <summary>A batch's own traces, as [face][point].</summary>
    [MethodImpl(AggressiveInlining)]
    public Block<TSpace> Of(int batch, int time) => _slots[_plan.Slots[batch]].From(time * Faces * _points);

    /// <summary>The traces on the other side of a batch's faces, in the same order as its own.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Across(int batch, int time, Block<TSpace> target)
    {
        Block<TSpace> source = _slots[0].From(time * Faces * _points);
        for (int face = 0; face < Faces; face++)
        {
            ReadOnlySpan<int> offsets = _neighbours.AsSpan((batch * Faces + face) * Lanes.Count, Lanes.Count);
            Gather.Rows(source, offsets, target.From(face * _points), _points);
        }
        if (_twists[batch] is { } twists)
            Untwist(twists, target);
    }

    /// <param name="exchange">
    /// False keeps the other ranks' traces from the last sweep, and does not communicate.
    /// </param>
    [MethodImpl(AggressiveOptimization)]
    public void Sweep(ISweep work, bool exchange = true)
    {
        int batches = _plan.Order.Length, prepared = 0;
        while (prepared < batches - _plan.FirstHaloBatch)
            work.Prepare(_plan.Order[prepared++]);
        if (exchange)
            Send();

        for (int batch = 0; batch < batches; batch++)
        {
            while (prepared < _plan.ReadyBefore[batch])
                work.Prepare(_plan.Order[prepared++]);
            if (exchange && batch == _plan.FirstHaloBatch)
                Receive();
            else if (batch % BatchesBetweenPolls == 0)
                _halo.Advance();
            work.Complete(batch);
        }
    }

    private (int Slot, int Row, int Lane) PlaceOf(int cell, int face) =>
        (_plan.Slots[cell / Lanes.Count], face * _points, cell % Lanes.Count);

    private (int Slot, int Row, int Lane) PlaceOfHalo(int index) =>
        (_plan.SlotCount + index / Faces / Lanes.Count, index % Faces * _points, index / Faces % Lanes.Count);

    private void Send()
    {
        for (int index = 0; index < _part.Halo.Faces.Length; index++)
        {
            (int slot, int row, int lane) = PlaceOf(_part.Halo.Faces[index] / Faces, _part.Halo.Faces[index] % Faces);
            for (int time = 0; time < _times; time++, row += Faces * _points)
                _slots[slot].From(row).ReadLane(lane, _halo.Outgoing(index).Slice(time * FaceLength, FaceLength));
        }
        _halo.Start();
    }

    private void Receive()
    {
        _halo.Finish();
        for (int index = 0; index < _part.Halo.Faces.Length; index++)
        {
            (int slot, int row, int lane) = PlaceOfHalo(index);
            for (int time = 0; time < _times; time++, row += Faces * _points)
                _slots[slot].From(row).WriteLane(lane, _halo.Incoming(index).Slice(time * FaceLength, FaceLength));
        }
    }

    private void Untwist(List<Twist> twists, Block<TSpace> target)
    {
        Span<double> theirs = stackalloc double[FaceLength];
        foreach ((int face, int lane, int[] points) in twists)
        {
            target.From(face * _points).ReadLane(lane, theirs);
            target.From(face * _points).WriteLane(lane, theirs, points);
        }
    }
}
