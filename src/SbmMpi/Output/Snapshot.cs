using System.Runtime.InteropServices;
using SbmMpi.Elements;
using SbmMpi.Parallel;
using SbmMpi.Physics;
using SbmMpi.Simd;
using SbmMpi.Storage;

namespace SbmMpi.Output;

/// <summary>
/// Writes the fields as VTKHDF: each cell is a Lagrange cell with nodes of its own, and a limited cell is its
/// sub-cells, each of one value. Cells go out a slab at a time, so the memory needed does not grow with the mesh.
/// </summary>
internal sealed class Snapshot<TSpace> where TSpace : struct, ISpace
{
    private const int SlabPoints = 1 << 16;
    private const byte LagrangeTriangle = 69, LagrangeTetrahedron = 71;

    private readonly FlowField<TSpace> _flow;
    private readonly Point[] _nodes;
    private readonly int[] _mirrored;
    private readonly SparseMatrix<State<TSpace>> _toNodes;
    private readonly Field<State<TSpace>> _values;

    private readonly List<Point> _positions = [], _velocities = [];
    private readonly List<double> _densities = [], _pressures = [], _machs = [], _entropies = [];
    private readonly List<long> _connectivity = [], _offsets = [];
    private readonly List<byte> _types = [], _limited = [];
    private readonly List<int> _ranks = [];
    private long _nextPoint, _flattenedCells;

    private Snapshot(FlowField<TSpace> flow)
    {
        Element element = flow.Scheme.Element;
        int order = Math.Max(1, element.Degree);
        double[][] nodes =
        [
            .. Lattice
                .Points(TSpace.Dimension, order)
                .Select(node => Array.ConvertAll(node, part => (double)part / order)),
        ];
        var lattice = new Quadrature(nodes, []);
        (_flow, _nodes) = (flow, element.Reference.At(lattice));
        _mirrored = lattice.Renumbering([1, 0, 2, 3]);
        _toNodes = new SparseMatrix<State<TSpace>>(element.Interpolation(_nodes, element.Degree));
        _values = Field<State<TSpace>>.Scratch(_nodes.Length);
    }

    /// <summary>Collective.</summary>
    /// <returns>The number of cells, on all ranks, that were not physical at a node and show their mean.</returns>
    public static long Write(string path, FlowField<TSpace> flow, bool singleWriter)
    {
        var snapshot = new Snapshot<TSpace>(flow);
        long limited = flow.Limiter?.LimitedCells ?? 0, whole = flow.Scheme.Cells - limited;
        long subcells = limited * (flow.Limiter?.Grid.Count ?? 0);
        long cells = whole + subcells, points = whole * snapshot._nodes.Length + subcells * (TSpace.Dimension + 1);
        long bytes = flow.Scheme.World.Reduce(88 * points + 14 * cells, Reduction.Sum);
        SharedFile.Write(flow.Scheme.World, path, singleWriter, bytes, file => snapshot.Fill(file, cells, points));
        return flow.Scheme.World.Reduce(snapshot._flattenedCells, Reduction.Sum);
    }

    private void Fill(SharedFile file, long myCells, long myPoints)
    {
        Communicator world = _flow.Scheme.World;
        (long firstCell, long cells) = file.Count(myCells);
        (_nextPoint, long points) = file.Count(myPoints);
        WriteHeader(file, cells, points);

        // The offsets have one more row than the cells: a leading zero.
        if (world.IsRoot)
            _offsets.Add(0);
        Action[] columns =
        [
            Column<Point, double>(file, "Points", _positions, _nextPoint, points, 3),
            Column<long, long>(file, "Connectivity", _connectivity, _nextPoint, points),
            Column<long, long>(file, "Offsets", _offsets, world.IsRoot ? 0 : firstCell + 1, cells + 1),
            Column<byte, byte>(file, "Types", _types, firstCell, cells),
            Column<double, double>(file, "PointData/density", _densities, _nextPoint, points),
            Column<Point, double>(file, "PointData/velocity", _velocities, _nextPoint, points, 3),
            Column<double, double>(file, "PointData/pressure", _pressures, _nextPoint, points),
            Column<double, double>(file, "PointData/mach", _machs, _nextPoint, points),
            Column<double, double>(file, "PointData/entropy", _entropies, _nextPoint, points),
            Column<int, int>(file, "CellData/rank", _ranks, firstCell, cells),
            Column<byte, byte>(file, "CellData/limited", _limited, firstCell, cells),
        ];

        int batch = 0;
        do
        {
            while (batch < _flow.Scheme.Batches && _positions.Count < SlabPoints)
                AddBatch(batch++);
            Array.ForEach(columns, flush => flush());
        }
        while (world.Reduce((long)_flow.Scheme.Batches - batch, Reduction.Max) > 0);
    }

    private void WriteHeader(SharedFile file, long cells, long points)
    {
        foreach (string group in (string[])["VTKHDF", "VTKHDF/PointData", "VTKHDF/CellData"])
            file.Local?.CreateGroup(group);
        file.Local?.WriteAttribute("VTKHDF", "Version", 1L, 0L);
        file.Local?.WriteText("VTKHDF", "Type", "UnstructuredGrid");
        file.Local?.WriteAttribute("/", "time", _flow.Time);
        foreach (
            (string name, long count) in new[] { ("Points", points), ("Cells", cells), ("ConnectivityIds", points) })
            Column<long, long>(file, "NumberOf" + name, _flow.Scheme.World.IsRoot ? [count] : [], 0, 1)();
    }

    /// <summary>
    /// Creates a table, and returns the action that moves a list's items to the end of this rank's rows.
    /// </summary>
    private static Action Column<TItem, TNumber>(
        SharedFile file, string name, List<TItem> items, long row, params long[] shape)
        where TItem : unmanaged
        where TNumber : unmanaged
    {
        long table = file.CreateTable<TNumber>("VTKHDF/" + name, shape);
        return () =>
        {
            file.WriteRows<TNumber>(table, row, MemoryMarshal.Cast<TItem, TNumber>(CollectionsMarshal.AsSpan(items)));
            row += items.Count;
            items.Clear();
        };
    }

    private void AddBatch(int batch)
    {
        _toNodes.Multiply(_flow.Modes[batch], _values[0]);
        Lanes flattened = FlattenUnphysical(_values[0], mean: _flow.Modes[batch][0]);
        Span<Point> positions = stackalloc Point[_nodes.Length];
        Span<double> volumes = stackalloc double[_nodes.Length];
        for (int cell = batch * Lanes.Count; cell < Math.Min((batch + 1) * Lanes.Count, _flow.Scheme.Cells); cell++)
        {
            if (_flow.IsLimited(cell))
            {
                AddSubcells(cell);
                continue;
            }
            _flow.Scheme.Domain.Place(cell, _nodes, positions, volumes);
            bool mirror = IsInverted(positions);
            for (int i = 0; i < _nodes.Length; i++)
                AddPoint(
                    positions[mirror ? _mirrored[i] : i],
                    _flow.Sample(_values[0][mirror ? _mirrored[i] : i], cell % Lanes.Count));
            EndCell(limited: false);
            if (Lanewise.IsSet(flattened, cell % Lanes.Count))
                _flattenedCells++;
        }
    }

    /// <summary>The scheme never evaluates a polynomial at the nodes, so it may overshoot there and run on.</summary>
    /// <returns>The lanes whose values were replaced by the mean.</returns>
    private Lanes FlattenUnphysical(Block<State<TSpace>> values, in State<TSpace> mean)
    {
        Lanes unphysical = default;
        for (int node = 0; node < _nodes.Length; node++)
            unphysical |= ~_flow.Scheme.Gas.Flow(values[node]).IsPhysical;
        for (int node = 0; node < _nodes.Length; node++)
            values[node] = values[node].With(unphysical, mean);
        return unphysical;
    }

    private void AddSubcells(int cell)
    {
        Block<State<TSpace>> means = _flow.Means(cell / Lanes.Count);
        Span<Point> corners = stackalloc Point[TSpace.Dimension + 1];
        Span<double> volumes = stackalloc double[corners.Length];
        for (int sub = 0; sub < _flow.Limiter!.Grid.Count; sub++)
        {
            _flow.Scheme.Domain.Place(cell, _flow.Limiter.Grid.Corners[sub], corners, volumes);
            if (IsInverted(corners))
                (corners[0], corners[1]) = (corners[1], corners[0]);
            foreach (Point corner in corners)
                AddPoint(corner, _flow.Sample(means[sub], cell % Lanes.Count));
            EndCell(limited: true);
        }
    }

    /// <summary>VTK integrates with signed volumes.</summary>
    private static bool IsInverted(ReadOnlySpan<Point> nodes) =>
        new Meshes.Simplex(TSpace.Dimension, nodes[0], nodes[1], nodes[2], nodes[TSpace.Dimension]).Determinant < 0;

    private void AddPoint(Point position, FlowSample sample)
    {
        _positions.Add(position);
        _connectivity.Add(_nextPoint++);
        _densities.Add(sample.Density);
        _velocities.Add(sample.Velocity);
        _pressures.Add(sample.Pressure);
        _machs.Add(sample.Mach(_flow.Scheme.Gas.Gamma));
        _entropies.Add(sample.Entropy(_flow.Scheme.Gas.Gamma));
    }

    private void EndCell(bool limited)
    {
        _offsets.Add(_nextPoint);
        _types.Add(TSpace.Dimension == 2 ? LagrangeTriangle : LagrangeTetrahedron);
        _ranks.Add(_flow.Scheme.World.Rank);
        _limited.Add(limited ? (byte)1 : (byte)0);
    }
}
