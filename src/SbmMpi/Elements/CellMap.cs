namespace SbmMpi.Elements;

/// <summary>The affine map from the reference simplex to a straight-sided cell.</summary>
internal readonly struct CellMap
{
    // The columns of the Jacobian. In 2D the last is the unit vector of z.
    private readonly Point _alongX, _alongY, _alongZ;
    private readonly int _dimension;

    public CellMap(ReadOnlySpan<Point> vertices)
    {
        _dimension = vertices.Length - 1;
        Point[] gradients = ReferenceCell.Of(_dimension).Gradients;
        Point offset = default;
        for (int v = 1; v < vertices.Length; v++)
        {
            // Edges, not positions, so that a mesh far from the origin loses no digits.
            Point edge = vertices[v] - vertices[0];
            offset += edge;
            _alongX += gradients[v].X * edge;
            _alongY += gradients[v].Y * edge;
            _alongZ += gradients[v].Z * edge;
        }
        Center = vertices[0] + offset / vertices.Length;
        if (_dimension == 2)
            _alongZ = new Point(0, 0, 1);
        Determinant = _alongX.Dot(_alongY.Cross(_alongZ));
    }

    public Point Center { get; }

    /// <summary>Negative where the cell and the reference simplex have opposite orientations.</summary>
    public double Determinant { get; }

    public double Volume => Math.Abs(Determinant) * (_dimension == 2 ? 1 : 8.0 / 3);

    public Point ToPhysical(Point reference) => Center + Stretch(reference);

    public Point ToReference(Point position) => Shrink(position - Center);

    /// <summary>A reference displacement in physical space.</summary>
    public Point Stretch(Point step) => step.X * _alongX + step.Y * _alongY + step.Z * _alongZ;

    /// <summary>A physical displacement in reference space.</summary>
    public Point Shrink(Point step) => new(Gradient(0).Dot(step), Gradient(1).Dot(step), Gradient(2).Dot(step));

    /// <summary>The physical gradient of one reference coordinate.</summary>
    public Point Gradient(int axis) =>
        (axis == 0 ? _alongY.Cross(_alongZ) : axis == 1 ? _alongZ.Cross(_alongX) : _alongX.Cross(_alongY))
        / Determinant;

    /// <summary>A face's outward normal, with the length face area / cell volume.</summary>
    public Point FaceVector(int face)
    {
        Point slope = ReferenceCell.Of(_dimension).Gradients[face];
        return -_dimension * (slope.X * Gradient(0) + slope.Y * Gradient(1) + slope.Z * Gradient(2));
    }
}
