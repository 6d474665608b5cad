namespace SbmMpi.Meshes;

/// <summary>Numbers a grid's edges in the order of their lower node, and then of their higher one.</summary>
internal sealed class EdgeTable
{
    private readonly int[] starts;
    private readonly List<int> higherNodes = [];

    public EdgeTable(Grid grid)
    {
        int[] cells = grid.Cells, lastSeenFrom = new int[grid.Nodes.Length];
        var uses = new Buckets(cells.Length, grid.Nodes.Length, corner => cells[corner]);
        Array.Fill(lastSeenFrom, -1);
        starts = new int[grid.Nodes.Length + 1];
        for (int node = 0; node < grid.Nodes.Length; node++)
        {
            foreach (int corner in uses[node])
            {
                for (int later = corner + 1; later % grid.CellCorners != 0; later++)
                {
                    if (lastSeenFrom[cells[later]] != node)
                        higherNodes.Add(cells[later]);
                    lastSeenFrom[cells[later]] = node;
                }
            }
            starts[node + 1] = Count;
            higherNodes.Sort(starts[node], Count - starts[node], null);
        }
    }

    public int Count => higherNodes.Count;

    public int Find(int lower, int higher) =>
        higherNodes.BinarySearch(starts[lower], starts[lower + 1] - starts[lower], higher, null);

    /// <summary>The given nodes, followed by the middle of each edge.</summary>
    public Point[] WithMidpoints(Point[] nodes)
    {
        var all = new Point[nodes.Length + Count];
        nodes.CopyTo(all, 0);
        for (int node = 0; node < nodes.Length; node++)
        {
            for (int edge = starts[node]; edge < starts[node + 1]; edge++)
                all[nodes.Length + edge] = (nodes[node] + nodes[higherNodes[edge]]) / 2;
        }
        return all;
    }
}
