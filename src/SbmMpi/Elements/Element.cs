namespace SbmMpi.Elements;

/// <summary>The reference element of one degree: its basis, its quadrature, and the matrices between them.</summary>
internal sealed class Element
{
    public Element(int dimension, int degree)
    {
        Degree = degree;
        Reference = ReferenceCell.Of(dimension);
        Basis = new Basis(dimension, degree);
        CellRule = Quadrature.Symmetric(dimension, 2 * degree);
        FaceRule = Quadrature.Symmetric(dimension - 1, 2 * degree);
        CellPoints = Reference.At(CellRule);
        FacePoints = new Point[Reference.Faces * FaceRule.Count];
        for (int i = 0; i < FacePoints.Length; i++)
            FacePoints[i] = Reference.OnFace(i / FaceRule.Count, FaceRule.Points[i % FaceRule.Count]);
    }

    public int Dimension => Reference.Dimension;

    public int Degree { get; }

    public int Modes => Basis.Count;

    public ReferenceCell Reference { get; }

    public Basis Basis { get; }

    public Quadrature CellRule { get; }

    public Quadrature FaceRule { get; }

    public Point[] CellPoints { get; }

    /// <summary>The quadrature points of all faces, face by face.</summary>
    public Point[] FacePoints { get; }

    /// <summary>A finer rule, for projecting initial data and measuring errors.</summary>
    public Quadrature FineRule() => Quadrature.Conical(Dimension, 2 * Degree + 4);

    public static int HighestDegree(int dimension) => dimension == 2 ? 6 : 4;

    /// <summary>[point][mode]: values at points, from the modes up to a degree.</summary>
    public double[][] Interpolation(Point[] points, int degree) =>
        Array.ConvertAll(points, point => Basis.Values(point)[..Basis.CountOf(Dimension, degree)]);

    /// <summary>[mode][point]: the modes of a function given at the points of a rule.</summary>
    public double[][] Projection(Quadrature rule) =>
        Weighted(Interpolation(Reference.At(rule), Degree), rule.Weights, 1);

    /// <summary>[mode][face point]: the rate of change due to outward fluxes, each times face area / volume.</summary>
    public double[][] Lift() => Weighted(Interpolation(FacePoints, Degree), FaceRule.Weights, -1);

    /// <summary>[mode][axis, point]: the weak form's volume term, from the flux along each reference axis.</summary>
    public double[][] WeakDivergence()
    {
        var slopes = new double[Dimension * CellPoints.Length][];
        for (int i = 0; i < slopes.Length; i++)
            slopes[i] = Basis.Slopes(CellPoints[i % CellPoints.Length], i / CellPoints.Length);
        return Weighted(slopes, CellRule.Weights, 1);
    }

    /// <summary>[mode][axis, point]: minus the divergence of the flux, once that is projected to a degree.</summary>
    public double[][] StrongDivergence(int degree)
    {
        double[][] projection = Projection(CellRule), weak = WeakDivergence();
        double[][] values = Interpolation(CellPoints, degree);
        int points = CellPoints.Length;
        var matrix = new double[Basis.CountOf(Dimension, degree - 1)][];
        for (int i = 0; i < matrix.Length; i++)
        {
            matrix[i] = new double[Dimension * points];
            for (int first = 0; first < matrix[i].Length; first += points)
            {
                for (int j = 0; j < values[0].Length; j++)
                {
                    double derivative = 0;
                    for (int q = 0; q < points; q++)
                        derivative += values[q][i] * weak[j][first + q];
                    for (int q = 0; q < points; q++)
                        matrix[i][first + q] -= derivative * projection[j][q];
                }
            }
        }
        return matrix;
    }

    /// <summary>The transpose of a [point][mode] table, times weights that repeat along the points.</summary>
    public static double[][] Weighted(double[][] table, double[] weights, double factor)
    {
        var matrix = new double[table[0].Length][];
        for (int mode = 0; mode < matrix.Length; mode++)
        {
            matrix[mode] = new double[table.Length];
            for (int point = 0; point < table.Length; point++)
                matrix[mode][point] = factor * weights[point % weights.Length] * table[point][mode];
        }
        return matrix;
    }
}
