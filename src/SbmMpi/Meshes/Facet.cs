namespace SbmMpi.Meshes;

/// <summary>A straight face of the mesh's boundary. In 2D, <see cref="C"/> repeats <see cref="B"/>.</summary>
/// <param name="Normal">The unit normal, out of the fluid.</param>
internal readonly record struct Facet(Point A, Point B, Point C, Point Normal)
{
    public Point Center => B == C ? (A + B) / 2 : (A + B + C) / 3;

    /// <summary>The length of the longest edge.</summary>
    public double Size => Math.Max((B - A).Length, Math.Max((C - A).Length, (C - B).Length));

    /// <summary>In 2D, the length.</summary>
    public double Area => B == C ? Size : (B - A).Cross(C - A).Length / 2;
}
