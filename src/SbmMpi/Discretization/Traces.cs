using SbmMpi.Elements;
using SbmMpi.Meshes;
using SbmMpi.Parallel;
using SbmMpi.Simd;

namespace SbmMpi.Discretization;

/// <summary>The two halves of a batch's work, on either side of needing its neighbours.</summary>
internal interface ISweep
{
    /// <summary>Writes the batch's own traces.</summary>
    /// <param name="next">The batch that is prepared after it.</param>
    void Prepare(int batch, int next);

    /// <summary>Runs once the batch and all its neighbours, on any rank, are prepared.</summary>
    void Complete(int batch);
}

/// <summary>
/// The solution's values on the faces, at one or more times, and the sweep that brings each batch its neighbours'.
/// A slot is laid out [face][time], each in <see cref="Tiles"/>. Halo faces fill the lanes of extra faces after the
/// slots. The pointers are into that pool.
/// </summary>
internal sealed unsafe class Traces<TSpace> where TSpace : struct, ISpace
{
    private const int BatchesBetweenPolls = 16;

    /// <summary>A periodic neighbour whose points come in another order.</summary>
    private readonly record struct Twist(int Face, int Lane, int[] Points);

    private readonly MeshPart _part;
    private readonly SweepPlan _plan;
    private readonly HaloExchange _halo;
    private readonly Aligned _pool;
    private readonly int[] _neighbours;
    private readonly List<Twist>?[] _twists;

    // The values of a face at one time, and the vectors that their tiles take.
    private readonly int _length, _padded, _times;

    public Traces(Communicator world, Domain domain, Quadrature faceRule, int times)
    {
        (_part, _length, _times) = (domain.Part, faceRule.Count * State<TSpace>.Variables, times);
        (_plan, _padded) = (new SweepPlan(_part), Tiles.Padded(_length));
        _halo = new HaloExchange(world, _part.Halo, times * _padded);
        _pool = new Aligned(
            (long)(_plan.SlotCount * Faces + Batch.CountFor(_part.Halo.Faces.Length)) * times * _padded);

        int[][] renumberings = Array.ConvertAll(FaceLink.Permutations(TSpace.Dimension), faceRule.Renumbering);
        _twists = new List<Twist>?[_plan.Slots.Length];
        _neighbours = new int[_plan.Slots.Length * Faces * Lanes.Count];
        for (int i = 0; i < _neighbours.Length; i++)
        {
            int batch = i / (Faces * Lanes.Count), face = i / Lanes.Count % Faces, lane = i % Lanes.Count;
            int cell = Batch.Cell(batch, lane, domain.CellCount);
            FaceLink link = domain.Link(cell, face);

            // A boundary face reads its own trace; its flux is replaced afterwards.
            _neighbours[i] = link.Kind switch
            {
                FaceKind.Interior => PlaceOf(link.Index, link.Face),
                FaceKind.Halo => PlaceOfHalo(link.Index),
                _ => PlaceOf(cell, face),
            };
            if (link.Orientation != 0)
                (_twists[batch] ??= []).Add(new Twist(face, lane, renumberings[link.Orientation]));
        }
    }

    private static int Faces => TSpace.Dimension + 1;

    /// <param name="values">A batch's own traces as [face][point], with a spare row after them.</param>
    [MethodImpl(AggressiveOptimization)]
    public void Put(int batch, int time, Block<TSpace> values)
    {
        Lanes* tiles = Own(batch, 0, time), source = values.First;
        for (int face = 0; face < Faces; face++, tiles += _times * _padded, source += _length)
            Tiles.Store(source, tiles, _padded);
    }

    /// <summary>The traces on both sides of a face, in the same order. Each block needs a spare row.</summary>
    [MethodImpl(AggressiveInlining)]
    public void Get(int batch, int face, int time, Block<TSpace> inside, Block<TSpace> outside)
    {
        fixed (int* offsets = &_neighbours[(batch * Faces + face) * Lanes.Count])
            Tiles.Gather((double*)(_pool.First + time * _padded), offsets, outside.First, _padded);
        Tiles.Load(Own(batch, face, time), inside.First, _padded);
        if (_twists[batch] is { } twists)
            Untwist(twists, face, outside);
    }

    /// <param name="exchange">False keeps the other ranks' traces from the last sweep, and sends nothing.</param>
    [MethodImpl(AggressiveOptimization)]
    public void Sweep(ISweep work, bool exchange = true)
    {
        int batches = _plan.Order.Length, prepared = 0;
        while (prepared < batches - _plan.FirstHaloBatch)
            work.Prepare(_plan.Order[prepared], _plan.Order[Math.Min(++prepared, batches - 1)]);
        if (exchange)
            Send();

        for (int batch = 0; batch < batches; batch++)
        {
            while (prepared < _plan.ReadyBefore[batch])
                work.Prepare(_plan.Order[prepared], _plan.Order[Math.Min(++prepared, batches - 1)]);
            if (exchange && batch == _plan.FirstHaloBatch)
                Receive();
            else if (batch % BatchesBetweenPolls == 0)
                _halo.Advance();
            work.Complete(batch);
        }
    }

    [MethodImpl(AggressiveInlining)]
    private Lanes* Own(int batch, int face, int time) =>
        _pool.First + (nint)((_plan.Slots[batch] * Faces + face) * _times + time) * _padded;

    /// <summary>In doubles from the start of the pool.</summary>
    private int PlaceOf(int cell, int face) =>
        Place(_plan.Slots[cell / Lanes.Count] * Faces + face, cell % Lanes.Count);

    private int PlaceOfHalo(int index) => Place(_plan.SlotCount * Faces + index / Lanes.Count, index % Lanes.Count);

    private int Place(int face, int lane) => checked(face * _times * _padded * Lanes.Count + Tiles.Offset(lane));

    private void Send()
    {
        int[] faces = _part.Halo.Faces;
        for (int i = 0; i < faces.Length; i++)
            Tiles.ReadLane((double*)_pool.First + PlaceOf(faces[i] / Faces, faces[i] % Faces), _halo.Outgoing(i));
        _halo.Start();
    }

    private void Receive()
    {
        _halo.Finish();
        for (int i = 0; i < _part.Halo.Faces.Length; i++)
            Tiles.WriteLane((double*)_pool.First + PlaceOfHalo(i), _halo.Incoming(i));
    }

    [MethodImpl(AggressiveOptimization)]
    private void Untwist(List<Twist> twists, int face, Block<TSpace> target)
    {
        Span<double> theirs = stackalloc double[_length];
        foreach (Twist twist in twists)
        {
            if (twist.Face != face)
                continue;
            target.ReadLane(twist.Lane, theirs);
            target.WriteLane(twist.Lane, theirs, twist.Points);
        }
    }
}
