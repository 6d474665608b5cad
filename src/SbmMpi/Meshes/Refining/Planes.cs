namespace SbmMpi.Meshes.Refining;

/// <summary>The planes of the unshaped boundary faces round one node, in which the node must stay.</summary>
internal sealed class Planes
{
    // Faces this nearly parallel are one plane, written with few digits.
    private const double SmallestAngle = 1e-3;

    // Orthonormal.
    private readonly List<Point> _normals = [];

    public int Count => _normals.Count;

    public void Add(Point normal)
    {
        Point rest = Along(normal);
        if (rest.Length > SmallestAngle)
            _normals.Add(rest.Unit);
    }

    /// <summary>The part of a displacement that stays in every plane.</summary>
    public Point Along(Point displacement)
    {
        foreach (Point normal in _normals)
            displacement -= displacement.Dot(normal) * normal;
        return displacement;
    }
}
