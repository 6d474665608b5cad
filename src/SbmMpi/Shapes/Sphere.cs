using SbmMpi.Meshes;

namespace SbmMpi.Shapes;

/// <summary>A sphere, or in 2D a circle.</summary>
internal sealed class Sphere(Point center, double radius) : IShape
{
    public SurfacePoint Project(Point point, in Facet facet)
    {
        if (point == center)
            throw facet.NoProjection(point, "that is its center");
        Point outward = (point - center).Unit;
        return new SurfacePoint(center + radius * outward, outward).Facing(facet);
    }
}
