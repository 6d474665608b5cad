namespace SbmMpi.Meshes;

/// <summary>Takes from a mesh's nodes those that some cells or faces use, keeping their order.</summary>
/// <remarks>One instance serves many subsets, each at a cost that does not grow with the whole mesh.</remarks>
internal sealed class NodeSubset(Point[] nodes)
{
    // One more than a node's number in the latest subset, and 0 for a node outside it.
    private readonly int[] ranks = new int[nodes.Length];
    private readonly List<int> used = [];

    public static Point[] Extract(Point[] nodes, int[] corners) => new NodeSubset(nodes).Extract(corners);

    /// <summary>A node's number in the latest subset, or -1.</summary>
    public int NumberOf(int node) => ranks[node] - 1;

    /// <summary>Returns the nodes that <paramref name="corners"/> uses, and renumbers it to match.</summary>
    public Point[] Extract(int[] corners)
    {
        foreach (int node in used)
            ranks[node] = 0;
        used.Clear();
        foreach (int node in corners)
        {
            if (ranks[node] == 0)
                used.Add(node);
            ranks[node] = 1;
        }
        used.Sort();

        var subset = new Point[used.Count];
        for (int i = 0; i < subset.Length; i++)
            (subset[i], ranks[used[i]]) = (nodes[used[i]], i + 1);
        for (int i = 0; i < corners.Length; i++)
            corners[i] = NumberOf(corners[i]);
        return subset;
    }
}
