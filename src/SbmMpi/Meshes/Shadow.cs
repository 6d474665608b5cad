namespace SbmMpi.Meshes;

/// <summary>The areas of a surface's two sides, projected along a direction. A closed body's are equal.</summary>
internal readonly record struct Shadow(double Front, double Back)
{
    public double Total => Front + Back;

    /// <summary>Seen from above, a wing's planform area. Parts that hide each other count separately.</summary>
    public double Area => Math.Max(Front, Back);

    public static Shadow Of(IEnumerable<Facet> facets, Point direction)
    {
        double front = 0, back = 0;
        foreach (Facet facet in facets)
        {
            double area = facet.Area * facet.Normal.Dot(direction);
            front += Math.Max(area, 0);
            back += Math.Max(-area, 0);
        }
        return new Shadow(front, back);
    }
}
