using SbmMpi.Meshes;

namespace SbmMpi.Shapes;

/// <summary>The foot of a perpendicular on a shape, with whatever is needed to walk on from there.</summary>
internal interface IFoot
{
    /// <summary>The position, and a unit normal of either sign.</summary>
    SurfacePoint Surface { get; }
}

/// <summary>
/// A shape of which several sides can pass near one face, as at a trailing edge. The side is chosen for the face as a
/// whole, and each point is then reached by walking along that side. An instance serves one thread at a time.
/// </summary>
internal abstract class SidedShape<TFoot> : IShape where TFoot : struct, IFoot
{
    /// <summary>
    /// Meshes can miss their shape by more than a thin body's thickness, so running parallel to a side counts for
    /// more than being near it.
    /// </summary>
    private const double TiltWeight = 8;

    /// <summary>A face's points come one after another, and this saves choosing its side for each.</summary>
    private (Facet Facet, TFoot Foot)? _latest;

    public SurfacePoint Project(Point point, in Facet facet)
    {
        if (_latest?.Facet != facet)
            _latest = (facet, OwnSide(facet));
        return Walk(_latest.Value.Foot, point, facet.Size).Surface.Facing(facet);
    }

    /// <summary>At least one place on each side that passes near the facet.</summary>
    protected abstract IEnumerable<TFoot> Seeds(Facet facet);

    /// <summary>Follows the shape to where it is closest to the target, without going round a sharp edge.</summary>
    /// <param name="size">The size of the face, as the scale for tolerances.</param>
    protected abstract TFoot Walk(TFoot from, Point target, double size);

    private TFoot OwnSide(Facet facet)
    {
        double Distance(TFoot foot) => (foot.Surface.Position - facet.Center).Length;

        var sides = new List<TFoot>();
        foreach (TFoot foot in Seeds(facet).Select(seed => Walk(seed, facet.Center, facet.Size)).OrderBy(Distance))
        {
            if (!sides.Exists(side => Coincide(side.Surface, foot.Surface, facet.Size)))
                sides.Add(foot);
        }
        if (sides.Count == 0)
            throw facet.NoProjection(facet.Center, "no smooth part of it was found near that face");
        if (sides.Count == 1)
            return sides[0];

        (TFoot Side, double Cost) best = (sides[0], double.PositiveInfinity);
        foreach (TFoot side in sides)
        {
            // The misfit is costly, and cannot save a side that is too far already.
            double cost = Distance(side) < best.Cost ? Distance(side) + Misfit(side, facet) : double.PositiveInfinity;
            if (cost < best.Cost)
                best = (side, cost);
        }
        return best.Side;
    }

    private static bool Coincide(SurfacePoint a, SurfacePoint b, double size) =>
        (a.Position - b.Position).Length < 1e-9 * size && (a.Normal - b.Normal).Length < 1e-6;

    /// <summary>How badly the facet's corners fit a side: by their distances, and by how much those differ.</summary>
    private double Misfit(TFoot side, Facet facet)
    {
        double distance = 0, lowest = double.PositiveInfinity, highest = double.NegativeInfinity;
        foreach (Point corner in facet.Corners())
        {
            var (position, normal) = Walk(side, corner, facet.Size).Surface;
            double height = (corner - position).Dot(normal);
            distance += (corner - position).Length;
            lowest = Math.Min(lowest, height);
            highest = Math.Max(highest, height);
        }
        return distance + TiltWeight * (highest - lowest);
    }
}
