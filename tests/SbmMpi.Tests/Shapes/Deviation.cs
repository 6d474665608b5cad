using SbmMpi.Meshes;
using SbmMpi.Shapes;

namespace SbmMpi.Tests.Shapes;

/// <summary>The largest differences between two shapes' projections of points on the faces of a boundary.</summary>
internal readonly record struct Deviation(double Position, double Normal)
{
    /// <param name="exact">Null for the facet itself.</param>
    public static Deviation At(IShape shape, Point point, Facet facet, IShape? exact = null)
    {
        SurfacePoint found = shape.Project(point, facet);
        SurfacePoint expected = exact?.Project(point, facet) ?? new SurfacePoint(point, facet.Normal);
        return new Deviation((found.Position - expected.Position).Length, (found.Normal - expected.Normal).Length);
    }

    /// <param name="stride">Takes only every so many faces, to save time.</param>
    public static Deviation Between(IShape shape, IShape? exact, BoundarySurface surface, int stride = 1) =>
        Probes(surface, stride).Select(probe => At(shape, probe.Point, probe.Facet, exact))
            .Aggregate((a, b) => new Deviation(Math.Max(a.Position, b.Position), Math.Max(a.Normal, b.Normal)));

    public static Deviation OfFit(BoundarySurface surface, IShape? exact, int stride = 1) =>
        Between(FittedShape.Create(surface, null), exact, surface, stride);

    public static IEnumerable<(Point Point, Facet Facet)> Probes(BoundarySurface surface, int stride = 1) =>
        from face in Enumerable.Range(0, surface.FaceCount)
        where face % stride == 0
        let facet = surface.Facet(face)
        from weights in new (double B, double C)[] { (0.03, 0.02), (0.45, 0.05), (0.2, 0.6) }
        select (facet.A + weights.B * (facet.B - facet.A) + weights.C * (facet.C - facet.A), facet);

    public void AssertBelow(double position, double normal) =>
        Assert.True(Position <= position && Normal <= normal, $"{this} exceeds ({position}, {normal})");

    public void AssertRoundOff() => AssertBelow(1e-14, 1e-14);
}
