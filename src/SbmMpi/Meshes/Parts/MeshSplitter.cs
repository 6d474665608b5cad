using SbmMpi.Meshes.Topology;
using SbmMpi.Partitioning;

namespace SbmMpi.Meshes.Parts;

/// <summary>Shares a mesh among ranks.</summary>
internal sealed class MeshSplitter
{
    private readonly Mesh _mesh;
    private readonly CellOrder _order;
    private readonly NodeSubset _nodes;
    private readonly MeshIdentity _identity;
    private readonly long[] _boundaryFaceCounts;
    private readonly int[] _alongCurve, _owners, _placeInPart;
    private readonly Buckets _placesByRank;

    private MeshSplitter(Mesh mesh, int ranks, double boundaryFaceCost)
    {
        _mesh = mesh;
        _nodes = new NodeSubset(mesh.Nodes);
        _identity = MeshIdentity.Of(mesh);
        _boundaryFaceCounts = mesh.CountBoundaryFaces();
        _alongCurve = HilbertCurve.Order(mesh);
        _owners = Ownership.Choose(mesh, _alongCurve, ranks, boundaryFaceCost);
        _order = new CellOrder(mesh, _owners);
        _placeInPart = new int[mesh.CellCount];
        _placesByRank = new Buckets(mesh.CellCount, ranks, place => _owners[_alongCurve[place]]);
    }

    /// <summary>Partitions at once, and then builds the parts in rank order as they are asked for.</summary>
    /// <param name="boundaryFaceCost">The work of a boundary face, where that of a cell is 1.</param>
    public static IEnumerable<MeshPart> Split(Mesh mesh, int ranks, double boundaryFaceCost)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(ranks, 1);
        ArgumentOutOfRangeException.ThrowIfNegative(boundaryFaceCost);
        return Enumerable.Range(0, ranks).Select(new MeshSplitter(mesh, ranks, boundaryFaceCost).Part);
    }

    private MeshPart Part(int rank)
    {
        int[] ids = Array.ConvertAll(_placesByRank[rank].ToArray(), place => _alongCurve[place]);
        _order.Arrange(ids);
        long[] cellIds = new long[ids.Length];
        for (int cell = 0; cell < ids.Length; cell++)
            (cellIds[cell], _placeInPart[ids[cell]]) = (ids[cell], cell);

        int corners = _mesh.CellCorners;
        int[] cells = new int[ids.Length * corners];
        var links = new FaceLink[cells.Length];
        List<SharedFace> shared = [];
        for (int face = 0; face < links.Length; face++)
        {
            int global = ids[face / corners] * corners + face % corners;
            cells[face] = _mesh.Cells[global];
            FaceLink link = links[face] = _mesh.Links[global];
            if (link.Kind == FaceKind.Boundary)
                continue;
            if (_owners[link.Index] == rank)
                links[face] = link with { Index = _placeInPart[link.Index] };
            else
                shared.Add(new SharedFace(face, _owners[link.Index], Key: Math.Min(global, _mesh.Twin(global))));
        }

        var halo = HaloPlan.Create(shared);
        for (int i = 0; i < halo.Faces.Length; i++)
            links[halo.Faces[i]] = links[halo.Faces[i]] with { Index = i, Kind = FaceKind.Halo };
        return new MeshPart(_mesh.Dimension, _nodes.Extract(cells), cells, links, _mesh.Boundaries)
        {
            CellIds = cellIds,
            BoundaryFaceCounts = _boundaryFaceCounts,
            Identity = _identity,
            Halo = halo,
            Repair = _mesh.Repair,
        };
    }
}
