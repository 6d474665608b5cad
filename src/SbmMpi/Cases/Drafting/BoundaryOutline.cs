using SbmMpi.Meshes;

namespace SbmMpi.Cases.Drafting;

/// <summary>What the geometry of one boundary tells of its part in the flow.</summary>
internal sealed class BoundaryOutline
{
    // Of the domain's size. The faces of a coarse round far field are not quite convex.
    private const double HullTolerance = 0.05;

    // A few faces may be an accident of the mesh.
    private const double FewFaces = 0.05;

    // The sine of the largest angle at which a face still lies along the stream.
    private const double Grazing = 0.5;

    private readonly Point _meanNormal;
    private readonly double _shareInsideHull;

    /// <param name="hull">Some corners of the domain's convex hull.</param>
    private BoundaryOutline(string name, BoundarySurface surface, Point[] hull)
    {
        Name = name;
        Surface = surface;
        Facets = [.. Enumerable.Range(0, surface.FaceCount).Select(surface.Facet)];
        Bounds = Bounds.Of(surface.Nodes);
        Area = Facets.Sum(facet => facet.Area);
        LooksCurved = Curvature.LooksCurved(surface);
        _meanNormal = Mean(facet => facet.Normal);

        double tolerance = HullTolerance * Bounds.Of(hull).Diagonal;
        int inside = Facets.Count(facet => hull.Any(corner => (corner - facet.A).Dot(facet.Normal) > tolerance));
        _shareInsideHull = (double)inside / Facets.Length;

        // By the divergence theorem: a body or a bump encloses a negative volume, and a flat side none.
        Point center = Mean(facet => facet.Center);
        double depth = Facets.Sum(facet => facet.Area * (facet.Center - center).Dot(facet.Normal)) / Area;
        StandsInFlow = depth < -1e-5 * Bounds.Diagonal || _shareInsideHull > 1 - FewFaces;
    }

    public string Name { get; }

    public BoundarySurface Surface { get; }

    public Facet[] Facets { get; }

    public Bounds Bounds { get; }

    public double Area { get; }

    public bool LooksCurved { get; }

    /// <summary>Whether it is a body, thick or thin, or a side of one, or a bump.</summary>
    public bool StandsInFlow { get; }

    /// <summary>Whether the domain goes on behind a part of it, as it never does behind a far field.</summary>
    public bool HasFluidBehind => _shareInsideHull > FewFaces;

    /// <summary>The mean of the normals that point into the fluid, by area.</summary>
    public Point Inward => -_meanNormal;

    public bool IsFlat => _meanNormal.Length > 0.999;

    public static BoundaryOutline[] AllOf(Mesh mesh)
    {
        BoundarySurface[] surfaces = [.. Enumerable.Range(0, mesh.Boundaries.Length).Select(mesh.Surface)];
        Point[] nodes = [.. surfaces.SelectMany(surface => surface.Nodes)];
        int[] steps = [-1, 0, 1];
        IEnumerable<Point> directions = from x in steps from y in steps from z in steps select new Point(x, y, z);
        Point[] hull = [.. directions.Select(direction => nodes.MaxBy(direction.Dot)).Distinct()];
        return [.. mesh.Boundaries.Zip(surfaces, (name, surface) => new BoundaryOutline(name, surface, hull))];
    }

    public bool RunsAlong(Point direction) =>
        Array.TrueForAll(Facets, facet => Math.Abs(facet.Normal.Dot(direction)) < Grazing);

    public bool Touches(BoundaryOutline other) => Surface.Nodes.Intersect(other.Surface.Nodes).Any();

    /// <summary>Whether the two could be copies of one side.</summary>
    public bool Resembles(BoundaryOutline other) =>
        Facets.Length == other.Facets.Length && Math.Abs(Area - other.Area) < 1e-4 * Area;

    private Point Mean(Func<Facet, Point> value) =>
        Facets.Aggregate(default(Point), (sum, facet) => sum + facet.Area * value(facet)) / Area;
}
