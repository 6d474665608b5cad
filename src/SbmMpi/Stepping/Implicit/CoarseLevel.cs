using SbmMpi.Meshes;
using SbmMpi.Parallel;

namespace SbmMpi.Stepping.Implicit;

/// <summary>
/// Newton's matrix for the lowest modes of every cell, solved exactly on the first rank. It carries errors across the
/// whole mesh at once, which the ranks' own incomplete factors do slowly at low Mach numbers and on many ranks.
/// Every call is collective.
/// </summary>
internal sealed class CoarseLevel
{
    private const int NoCell = -1;

    // The factors of a 2D mesh stay well below the first, and those of most 3D meshes do not.
    private const double MostBlocksPerCell = 60, MostBytes = 1e9;

    private readonly Communicator _world;
    private readonly int _cells, _faces;

    // [cell][itself, and then each face][column][row], for this rank's cells.
    private readonly float[] _entries;

    // On the root, by rank: [cell][itself, and then each face], as ids of the whole mesh.
    private readonly int[][] _ids;
    private readonly SparseLu? _matrix;
    private readonly float[] _vector;

    private CoarseLevel(Communicator world, MeshPart part, int size, int[][] ids, SparseLu? matrix)
    {
        _world = world;
        _cells = part.CellCount;
        _faces = part.CellCorners;
        _ids = ids;
        _matrix = matrix;
        Size = size;
        _entries = new float[_cells * (1 + _faces) * size * size];
        _vector = new float[world.IsRoot ? part.GlobalCellCount * size : 0];
    }

    /// <summary>The values of a cell that it holds.</summary>
    public int Size { get; }

    /// <returns>Null where the factors would be too large.</returns>
    public static CoarseLevel? Create(Communicator world, MeshPart part, int size)
    {
        double mostBlocks =
            Math.Min(MostBlocksPerCell * part.GlobalCellCount, MostBytes / (size * (size + 4) * sizeof(float)));
        if (mostBlocks < MostBlocksPerCell / 4 * part.GlobalCellCount)
            return null;

        int[][] ids = Gather(world, Ids(world, part));
        var neighbours = new IEnumerable<int>[world.IsRoot ? part.GlobalCellCount : 0];
        foreach (int[] row in ids.SelectMany(rows => rows.Chunk(1 + part.CellCorners)))
            neighbours[row[0]] = row.Where(id => id != NoCell && id != row[0]);
        SparseLu? matrix = world.IsRoot ? SparseLu.Create(neighbours, size, mostBlocks) : null;
        return world.Broadcast([matrix != null])[0] ? new CoarseLevel(world, part, size, ids, matrix) : null;
    }

    /// <summary>A column of a cell's own block, or of its block with the cell across a face, on any rank.</summary>
    public Span<float> Column(int cell, int? face, int column) =>
        _entries.AsSpan(((cell * (1 + _faces) + (face + 1 ?? 0)) * Size + column) * Size, Size);

    public void Factor()
    {
        _matrix?.Clear();
        foreach ((int[] ids, float[] entries) in _ids.Zip(Gather(_world, _entries)))
        {
            for (int block = 0; block < ids.Length; block++)
            {
                for (int column = 0; column < Size && ids[block] != NoCell; column++)
                {
                    Span<float> target = _matrix!.Column(ids[block - block % (1 + _faces)], ids[block], column);
                    for (int row = 0; row < Size; row++)
                        target[row] += entries[(block * Size + column) * Size + row];
                }
            }
        }
        _matrix?.Factor();
    }

    /// <param name="values">The right-hand side of this rank's cells, as [cell][value].</param>
    /// <returns>Their solution.</returns>
    public float[] Solve(float[] values)
    {
        float[][] shares = Gather(_world, values);
        if (!_world.IsRoot)
            return _world.Receive<float>(0);

        Span<float> Whole(int rank, int cell) => _vector.AsSpan(_ids[rank][cell * (1 + _faces)] * Size, Size);
        for (int rank = 0; rank < shares.Length; rank++)
        {
            for (int cell = 0; cell < shares[rank].Length / Size; cell++)
                shares[rank].AsSpan(cell * Size, Size).CopyTo(Whole(rank, cell));
        }
        _matrix!.Solve(_vector);
        for (int rank = 0; rank < shares.Length; rank++)
        {
            for (int cell = 0; cell < shares[rank].Length / Size; cell++)
                Whole(rank, cell).CopyTo(shares[rank].AsSpan(cell * Size));
            if (rank > 0)
                _world.Send<float>(shares[rank], rank);
        }
        return shares[0];
    }

    private static int[] Ids(Communicator world, MeshPart part)
    {
        var halo = new HaloExchange(world, part.Halo, 1);
        for (int i = 0; i < part.Halo.Faces.Length; i++)
            halo.Outgoing(i)[0] = part.CellIds[part.Halo.Faces[i] / part.CellCorners];
        halo.Swap();

        int Across(FaceLink link) => link.Kind switch
        {
            FaceKind.Interior => (int)part.CellIds[link.Index],
            FaceKind.Halo => (int)halo.Incoming(link.Index)[0],
            _ => NoCell,
        };
        return [.. part.Links.Chunk(part.CellCorners)
            .SelectMany((links, cell) => links.Select(Across).Prepend((int)part.CellIds[cell]))];
    }

    /// <returns>Each rank's values on the root, and nothing elsewhere.</returns>
    private static T[][] Gather<T>(Communicator world, T[] values) where T : unmanaged
    {
        if (world.IsRoot)
            return [values, .. Enumerable.Range(1, world.Size - 1).Select(world.Receive<T>)];
        world.Send<T>(values, 0);
        return [];
    }
}
