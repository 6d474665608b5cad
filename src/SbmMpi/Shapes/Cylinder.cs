using SbmMpi.Meshes;

namespace SbmMpi.Shapes;

/// <summary>An endless circular cylinder round the line through a center, along an axis of any length.</summary>
internal sealed class Cylinder(Point center, Point axis, double radius) : IShape
{
    private readonly Point _direction = axis.Unit;

    public SurfacePoint Project(Point point, in Facet facet)
    {
        Point radial = _direction.Cross(point - center).Cross(_direction);
        if (!(radial.Length > 0))
            throw facet.NoProjection(point, "that is on its axis");
        return new SurfacePoint(point + (radius - radial.Length) * radial.Unit, radial.Unit).Facing(facet);
    }
}
