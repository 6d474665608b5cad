using System.Runtime.InteropServices;

namespace SbmMpi.Meshes.Formats;

/// <summary>A file's elements of one dimension, in flat lists.</summary>
internal sealed class ElementList(int cornerCount)
{
    // The nodes of element e run from _ends[e] up to _ends[e + 1].
    private readonly List<int> _nodes = [], _ends = [0];

    public int Count => Labels.Count;

    /// <summary>The number by which the file knows each element.</summary>
    public List<long> Numbers { get; } = [];

    /// <summary>The <see cref="Groups"/> of each element.</summary>
    public List<int> Labels { get; } = [];

    public List<byte> Orders { get; } = [];

    public ReadOnlySpan<int> Corners(int element) => Nodes(element)[..cornerCount];

    public ReadOnlySpan<int> CurvedNodes(int element) => Nodes(element)[cornerCount..];

    /// <param name="elementNodes">Places in <see cref="MeshDraft.Nodes"/>, the corners first.</param>
    public void Add(long number, int label, int order, ReadOnlySpan<int> elementNodes)
    {
        Numbers.Add(number);
        Labels.Add(label);
        Orders.Add((byte)order);

        // A tetrahedron is never a boundary face, so its further nodes are of no use.
        _nodes.AddRange(cornerCount == 4 ? elementNodes[..4] : elementNodes);
        _ends.Add(_nodes.Count);
    }

    private ReadOnlySpan<int> Nodes(int element) =>
        CollectionsMarshal.AsSpan(_nodes)[_ends[element].._ends[element + 1]];
}
