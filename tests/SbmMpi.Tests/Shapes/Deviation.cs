using SbmMpi.Meshes;
using SbmMpi.Shapes;

namespace SbmMpi.Tests.Shapes;

/// <summary>The largest differences between two shapes' projections of points on the faces of a boundary.</summary>
internal readonly record struct Deviation(double Position, double Normal)
{
    public static Deviation Between(IShape shape, IShape exact, BoundarySurface surface)
    {
        double position = 0, normal = 0;
        foreach (var (point, facet) in Probes(surface))
        {
            SurfacePoint found = shape.Project(point, facet), expected = exact.Project(point, facet);
            position = Math.Max(position, (found.Position - expected.Position).Length);
            normal = Math.Max(normal, (found.Normal - expected.Normal).Length);
        }
        return new Deviation(position, normal);
    }

    public static IEnumerable<(Point Point, Facet Facet)> Probes(BoundarySurface surface) =>
        from face in Enumerable.Range(0, surface.FaceCount)
        let facet = surface.Facet(face)
        from weights in new (double B, double C)[] { (0.03, 0.02), (0.45, 0.05), (0.2, 0.6) }
        select (facet.A + weights.B * (facet.B - facet.A) + weights.C * (facet.C - facet.A), facet);

    public void AssertBelow(double position, double normal) =>
        Assert.True(Position <= position && Normal <= normal, $"{this} exceeds ({position}, {normal})");
}
