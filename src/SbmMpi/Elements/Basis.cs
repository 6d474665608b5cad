namespace SbmMpi.Elements;

/// <summary>
/// The modal basis: the monomials 1, x, y, (z), x², xy, … of the reference coordinates, made orthonormal in that
/// order for the mean over the simplex. So mode 0 is the cell's mean, a lower degree is a prefix, and every mode is
/// even or odd under each of the simplex's mirrors. Checkpoints hold these coefficients: the definition is fixed.
/// </summary>
internal sealed class Basis
{
    // Mode i is (coordinate × an earlier mode, less its parts along the modes before i), normalised.
    // Unlike monomial coefficients, this recurrence stays accurate at high degree.
    private readonly record struct Recurrence(int Axis, int Parent, double[] Overlaps, double Norm);

    private readonly Recurrence[] _modes;
    private readonly int _dimension;

    public Basis(int dimension, int degree)
    {
        _dimension = dimension;
        Degree = degree;
        _modes = new Recurrence[CountOf(dimension, degree)];
        Quadrature rule = Quadrature.Symmetric(dimension, 2 * degree);
        Point[] points = ReferenceCell.Of(dimension).At(rule);
        var values = new double[Count][];
        values[0] = Array.ConvertAll(points, _ => 1.0);

        int mode = 1;
        for (int parentDegree = 0; parentDegree < degree; parentDegree++)
        {
            for (int axis = 0; axis < dimension; axis++)
            {
                int first = CountOf(dimension, parentDegree - 1);
                for (int parent = first; parent < CountOf(dimension, parentDegree); parent++)
                {
                    if (parent > 0 && _modes[parent].Axis < axis)
                        continue;
                    values[mode] = new double[points.Length];
                    for (int q = 0; q < points.Length; q++)
                        values[mode][q] = points[q][axis] * values[parent][q];
                    (double[] overlaps, double norm) = Orthonormalise(values, mode, rule.Weights);
                    _modes[mode] = new Recurrence(axis, parent, overlaps, norm);
                    mode++;
                }
            }
        }
    }

    public int Degree { get; }

    public int Count => _modes.Length;

    public static int CountOf(int dimension, int degree) =>
        dimension == 2 ? (degree + 1) * (degree + 2) / 2 : (degree + 1) * (degree + 2) * (degree + 3) / 6;

    /// <summary>Every mode's value at a reference point, which may lie outside the simplex.</summary>
    public double[] Values(Point point)
    {
        var values = new double[Count];
        values[0] = 1;
        for (int i = 1; i < Count; i++)
            values[i] = ApplyRecurrence(i, point[_modes[i].Axis] * values[_modes[i].Parent], values);
        return values;
    }

    /// <summary>The Taylor coefficients of every mode along <c>point + s × direction</c>, by order in s.</summary>
    public double[][] Series(Point point, Point direction, int order)
    {
        var series = new double[order + 1][];
        series[0] = Values(point);
        for (int k = 1; k <= order; k++)
        {
            series[k] = new double[Count];
            for (int i = 1; i < Count; i++)
            {
                (int axis, int parent, _, _) = _modes[i];
                double product = point[axis] * series[k][parent] + direction[axis] * series[k - 1][parent];
                series[k][i] = ApplyRecurrence(i, product, series[k]);
            }
        }
        return series;
    }

    /// <summary>[monomial][mode]: the coefficients of x^i y^j z^k, by falling k, then j, then i.</summary>
    public double[][] Monomials()
    {
        int[] strides = [1, Degree + 1, (Degree + 1) * (Degree + 1)];
        var table = new double[]?[strides[_dimension - 1] * (Degree + 1)];
        for (int index = 0; index < table.Length; index++)
        {
            int Power(int axis) => index / strides[axis] % (Degree + 1);
            if (Power(0) + Power(1) + Power(2) > Degree)
                continue;
            var row = new double[Count];
            table[index] = row;
            row[0] = index == 0 ? 1 : 0;
            for (int i = 1; i < Count; i++)
            {
                (int axis, int parent, _, _) = _modes[i];
                row[i] = ApplyRecurrence(i, Power(axis) > 0 ? table[index - strides[axis]]![parent] : 0, row);
            }
        }
        return [.. table.OfType<double[]>().Reverse()];
    }

    /// <summary>Every mode's derivative along a reference axis.</summary>
    public double[] Slopes(Point point, int axis) =>
        Series(point, new Point(axis == 0 ? 1 : 0, axis == 1 ? 1 : 0, axis == 2 ? 1 : 0), 1)[1];

    private static (double[] Overlaps, double Norm) Orthonormalise(double[][] values, int mode, double[] weights)
    {
        double[] target = values[mode];
        double Overlap(double[] other)
        {
            double sum = 0;
            for (int q = 0; q < weights.Length; q++)
                sum += weights[q] * target[q] * other[q];
            return sum;
        }

        // The second pass removes what round-off left of the first.
        var overlaps = new double[mode];
        for (int pass = 0; pass < 2; pass++)
        {
            for (int j = 0; j < mode; j++)
            {
                double overlap = Overlap(values[j]);
                overlaps[j] += overlap;
                for (int q = 0; q < weights.Length; q++)
                    target[q] -= overlap * values[j][q];
            }
        }

        double norm = Math.Sqrt(Overlap(target));
        for (int q = 0; q < weights.Length; q++)
            target[q] /= norm;
        return (overlaps, norm);
    }

    /// <summary>A mode, from its coordinate × its parent and from the modes before it.</summary>
    private double ApplyRecurrence(int mode, double product, double[] earlier)
    {
        double[] overlaps = _modes[mode].Overlaps;
        for (int j = 0; j < overlaps.Length; j++)
            product -= overlaps[j] * earlier[j];
        return product / _modes[mode].Norm;
    }
}
