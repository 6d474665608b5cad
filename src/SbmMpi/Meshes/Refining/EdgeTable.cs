using SbmMpi.Meshes.Topology;

namespace SbmMpi.Meshes.Refining;

/// <summary>Numbers a grid's edges in the order of their lower node, and then of their higher one.</summary>
internal sealed class EdgeTable
{
    private readonly int[] _starts;
    private readonly List<int> _higherNodes = [];

    public EdgeTable(Grid grid)
    {
        int[] cells = grid.Cells;
        int[] lastSeenFrom = new int[grid.Nodes.Length];
        var uses = new Buckets(cells.Length, grid.Nodes.Length, corner => cells[corner]);
        Array.Fill(lastSeenFrom, -1);
        _starts = new int[grid.Nodes.Length + 1];
        for (int node = 0; node < grid.Nodes.Length; node++)
        {
            foreach (int corner in uses[node])
            {
                for (int later = corner + 1; later % grid.CellCorners != 0; later++)
                {
                    if (lastSeenFrom[cells[later]] != node)
                        _higherNodes.Add(cells[later]);
                    lastSeenFrom[cells[later]] = node;
                }
            }
            _starts[node + 1] = Count;
            _higherNodes.Sort(_starts[node], Count - _starts[node], null);
        }
    }

    public int Count => _higherNodes.Count;

    public int Find(int lower, int higher) =>
        _higherNodes.BinarySearch(_starts[lower], _starts[lower + 1] - _starts[lower], higher, null);

    public IEnumerable<Edge> All()
    {
        for (int node = 0; node + 1 < _starts.Length; node++)
        {
            for (int edge = _starts[node]; edge < _starts[node + 1]; edge++)
                yield return new Edge(node, _higherNodes[edge]);
        }
    }

    /// <summary>The given nodes, followed by the middle of each edge.</summary>
    public Point[] WithMidpoints(Point[] nodes) =>
        [.. nodes, .. All().Select(edge => (nodes[edge.A] + nodes[edge.B]) / 2)];
}
