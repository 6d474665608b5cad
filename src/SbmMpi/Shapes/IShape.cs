using SbmMpi.Meshes;

namespace SbmMpi.Shapes;

/// <summary>A point of a true boundary, and the unit normal there, out of the fluid.</summary>
internal readonly record struct SurfacePoint(Point Position, Point Normal);

/// <summary>A true boundary, of which the mesh's faces are a straight-sided stand-in.</summary>
internal interface IShape
{
    /// <summary>
    /// The closest true point to a point of a mesh face, on that face's own side of a thin body or corner.
    /// The answer depends on the arguments alone, so it is the same on every partition.
    /// </summary>
    SurfacePoint Project(Point point, in Facet facet);
}
