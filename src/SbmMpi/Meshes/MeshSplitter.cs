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
    private readonly int[] owners, placeInPart;
    private readonly Buckets cellsByRank;

    private MeshSplitter(Mesh mesh, int ranks, double boundaryFaceCost)
    {
        this.mesh = mesh;
        order = new CellOrder(mesh);
        nodes = new NodeSubset(mesh.Nodes);
        identity = MeshIdentity.Of(mesh);
        boundaryFaceCounts = mesh.CountBoundaryFaces();
        owners = ranks == 1 ? new int[mesh.CellCount] : ChooseOwners(DualGraph(boundaryFaceCost), ranks);
        placeInPart = new int[mesh.CellCount];
        cellsByRank = new Buckets(mesh.CellCount, ranks, cell => owners[cell]);
    }

    /// <summary>Partitions at once, and then builds the parts in rank order as they are asked for.</summary>
    /// <param name="boundaryFaceCost">The work of a boundary face, where that of a cell is 1.</param>
    public static IEnumerable<MeshPart> Split(Mesh mesh, int ranks, double boundaryFaceCost)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(ranks, 1);
        ArgumentOutOfRangeException.ThrowIfNegative(boundaryFaceCost);
        return Enumerable.Range(0, ranks).Select(new MeshSplitter(mesh, ranks, boundaryFaceCost).Part);
    }

    private Graph DualGraph(double boundaryFaceCost)
    {
        int[] starts = new int[mesh.CellCount + 1], neighbours = new int[mesh.Links.Length];
        double[] weights = new double[mesh.CellCount];
        int count = 0;
        for (int cell = 0; cell < weights.Length; cell++)
        {
            weights[cell] = 1;
            foreach (FaceLink link in mesh.Links.AsSpan(cell * mesh.CellCorners, mesh.CellCorners))
            {
                // On a thin periodic mesh, two cells can share several faces.
                if (link.Kind == FaceKind.Boundary)
                    weights[cell] += boundaryFaceCost;
                else if (!neighbours.AsSpan(starts[cell]..count).Contains(link.Index))
                    neighbours[count++] = link.Index;
            }
            starts[cell + 1] = count;
        }
        return new Graph(starts, neighbours[..count], weights);
    }

    private int[] ChooseOwners(Graph graph, int ranks)
    {
        try
        {
            return Metis.CanSplit(graph, ranks) ? Metis.Split(graph, ranks) : CutCurve(graph, ranks);
        }
        catch (MetisException error)
        {
            throw new PlatformException(error.Message);
        }
    }

    /// <summary>With only a few cells a rank, equal stretches of the Hilbert curve do as well as METIS.</summary>
    private int[] CutCurve(Graph graph, int ranks)
    {
        int[] chosen = new int[mesh.CellCount];
        double before = 0, total = graph.TotalWeight;
        foreach (int cell in order.AlongCurve())
        {
            chosen[cell] = Math.Min(ranks - 1, (int)(ranks * before / total));
            before += graph.Weights[cell];
        }
        return chosen;
    }

    private MeshPart Part(int rank)
    {
        int[] ids = cellsByRank[rank].ToArray();
        order.Sort(ids, owners);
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
