namespace SbmMpi.Meshes.Formats;

/// <summary>What a mesh file says, in any format, before it is checked.</summary>
internal sealed class MeshDraft(string source)
{
    public string Source => source;

    /// <summary>In the order of their numbers in the file.</summary>
    public Point[] Nodes { get; set; } = [];

    /// <summary>Points, lines, triangles and tetrahedra: the index is the dimension.</summary>
    public ElementList[] Elements { get; } = [new(1), new(2), new(3), new(4)];

    /// <summary>Whether the geometry that was meshed has volumes, in the formats that say so.</summary>
    public bool HasVolumes { get; set; }

    /// <summary>What the reader has to tell the user.</summary>
    public List<string> Notes { get; } = [];

    public Groups Groups { get; } = new();

    /// <summary>For each periodic entity, the vector from one of its master's nodes to its own copy of it.</summary>
    public List<Period> Periods { get; } = [];

    public static string NotSimplex(long element, string shape) =>
        $"element {element} is a {shape}, and only triangles and tetrahedra can be used. Mesh again without them: in "
        + "Gmsh, remove every Recombine and set Mesh.RecombineAll = 0 and Mesh.SubdivisionAlgorithm = 0.";

    internal sealed record Period(long Dimension, Point Shift);
}
