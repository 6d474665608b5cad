namespace SbmMpi.Meshes.Topology;

/// <summary>Takes from a mesh's nodes those that some cells or faces use, keeping their order.</summary>
/// <remarks>One instance serves many subsets, each at a cost that does not grow with the whole mesh.</remarks>
internal sealed class NodeSubset(Point[] nodes)
{
    // One more than a node's number in the latest subset, and 0 for a node outside it.
    private readonly int[] _places = new int[nodes.Length];
    private readonly List<int> _used = [];

    public static Point[] Extract(Point[] nodes, int[] corners) => new NodeSubset(nodes).Extract(corners);

    /// <summary>A node's number in the latest subset, or -1.</summary>
    public int NumberOf(int node) => _places[node] - 1;

    /// <summary>Returns the nodes that <paramref name="corners"/> uses, and renumbers it to match.</summary>
    public Point[] Extract(int[] corners)
    {
        foreach (int node in _used)
            _places[node] = 0;
        _used.Clear();
        foreach (int node in corners)
        {
            if (_places[node] == 0)
                _used.Add(node);
            _places[node] = 1;
        }
        _used.Sort();

        for (int i = 0; i < _used.Count; i++)
            _places[_used[i]] = i + 1;
        for (int i = 0; i < corners.Length; i++)
            corners[i] = NumberOf(corners[i]);
        return [.. _used.Select(node => nodes[node])];
    }
}
