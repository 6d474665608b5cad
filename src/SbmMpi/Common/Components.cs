namespace SbmMpi.Common;

/// <summary>The connected components of a graph, by union-find.</summary>
internal static class Components
{
    /// <summary>Labels the numbers below a count: those that are linked, however indirectly, share a label.</summary>
    public static int[] Label(int count, IEnumerable<(int, int)> links)
    {
        int[] parents = [.. Enumerable.Range(0, count)];
        foreach (var (a, b) in links)
            parents[Root(a)] = Root(b);
        return [.. Enumerable.Range(0, count).Select(Root)];

        int Root(int item)
        {
            while (parents[item] != item)
            {
                // Path halving keeps the trees shallow.
                parents[item] = parents[parents[item]];
                item = parents[item];
            }
            return item;
        }
    }
}
