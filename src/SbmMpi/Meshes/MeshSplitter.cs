using SbmMpi.Partitioning;

namespace SbmMpi.Meshes;

/// <summary>Shares a mesh among ranks.</summary>
internal sealed class MeshSplitter
{
    private readonly Mesh mesh;
    private readonly CellOrder order;
    private readonly NodeSubset nodes;
    private readonly MeshIdentity identity;
    private readonly long[] boundaryFaceCounts;
    private readonly int[] alongCurve, owners, placeInPart;
    private readonly Buckets placesByRank;

    private MeshSplitter(Mesh mesh, int ranks, double boundaryFaceCost)
    {
        this.mesh = mesh;
        nodes = new NodeSubset(mesh.Nodes);
        identity = MeshIdentity.Of(mesh);
        boundaryFaceCounts = mesh.CountBoundaryFaces();
        alongCurve = HilbertCurve.Order(mesh);
        owners = Ownership.Choose(mesh, alongCurve, ranks, boundaryFaceCost);
        order = new CellOrder(mesh, owners);
        placeInPart = new int[mesh.CellCount];
        placesByRank = new Buckets(mesh.CellCount, ranks, place => owners[alongCurve[place]]);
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
        int[] ids = Array.ConvertAll(placesByRank[rank].ToArray(), place => alongCurve[place]);
        order.Arrange(ids);
        long[] cellIds = new long[ids.Length];
        for (int cell = 0; cell < ids.Length; cell++)
            (cellIds[cell], placeInPart[ids[cell]]) = (ids[cell], cell);

        int corners = mesh.CellCorners;
        int[] cells = new int[ids.Length * corners];
        var links = new FaceLink[cells.Length];
        List<SharedFace> shared = [];
        for (int face = 0; face < links.Length; face++)
        {
            int global = ids[face / corners] * corners + face % corners;
            cells[face] = mesh.Cells[global];
            FaceLink link = links[face] = mesh.Links[global];
            if (link.Kind == FaceKind.Boundary)
                continue;
            if (owners[link.Index] == rank)
                links[face] = link with { Index = placeInPart[link.Index] };
            else
                shared.Add(new SharedFace(face, owners[link.Index], Key: Math.Min(global, mesh.Twin(global))));
        }

        var halo = HaloPlan.Create(shared);
        for (int i = 0; i < halo.Faces.Length; i++)
            links[halo.Faces[i]] = links[halo.Faces[i]] with { Index = i, Kind = FaceKind.Halo };
        return new MeshPart(mesh.Dimension, nodes.Extract(cells), cells, links, mesh.Boundaries)
        {
            CellIds = cellIds,
            BoundaryFaceCounts = boundaryFaceCounts,
            Identity = identity,
            Halo = halo,
        };
    }
}
