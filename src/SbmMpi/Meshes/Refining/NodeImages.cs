namespace SbmMpi.Meshes.Refining;

/// <summary>The nodes that stand for one another on periodic sides, which must be split and moved alike.</summary>
internal sealed class NodeImages
{
    private readonly Dictionary<int, int[]> _images = [];

    /// <summary>A node and its images, the lowest first.</summary>
    public int[] this[int node] => _images.GetValueOrDefault(node) ?? [node];

    /// <param name="joined">The mesh once its periodic sides are joined.</param>
    public static NodeImages Of(Mesh mesh, Mesh joined)
    {
        List<(int Node, int Image)> pairs = [];
        for (int face = 0; face < mesh.Links.Length; face++)
        {
            if (mesh.Links[face].Kind == joined.Links[face].Kind)
                continue;
            int[] order = FaceLink.Permutations(mesh.Dimension)[joined.Links[face].Orientation];
            for (int corner = 0; corner < mesh.Dimension; corner++)
                pairs.Add((mesh.FaceNode(face, corner), mesh.FaceNode(joined.Twin(face), order[corner])));
        }

        var images = new NodeImages();
        int[] labels = Components.Label(pairs.Count == 0 ? 0 : mesh.Nodes.Length, pairs);
        foreach (IGrouping<int, int> nodes in pairs.Select(pair => pair.Node).Distinct().GroupBy(node => labels[node]))
            images.Add([.. nodes.Order()]);
        return images;
    }

    /// <summary>The lowest of a node and its images.</summary>
    public int First(int node) => _images.TryGetValue(node, out int[]? images) ? images[0] : node;

    /// <param name="nodes">Ascending.</param>
    public void Add(int[] nodes)
    {
        foreach (int node in nodes.Length > 1 ? nodes : [])
            _images[node] = nodes;
    }
}
