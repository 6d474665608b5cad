namespace SbmMpi.Elements;

/// <summary>A rule for the mean over a segment, triangle or tetrahedron: its weights sum to one.</summary>
/// <param name="Points">Barycentric coordinates.</param>
internal sealed record Quadrature(double[][] Points, double[] Weights)
{
    public int Count => Weights.Length;

    /// <summary>The solver's rules: few points, and every symmetry of the simplex.</summary>
    public static Quadrature Symmetric(int dimension, int degree)
    {
        if (dimension == 1)
            return Gauss(degree / 2 + 1);

        var points = new List<double[]>();
        var weights = new List<double>();
        foreach (double[] row in dimension == 2 ? SymmetricRules.Triangle(degree) : SymmetricRules.Tetrahedron(degree))
        {
            foreach (double[] point in Permutations(row[1..]))
            {
                points.Add(point);
                weights.Add(row[0]);
            }
        }
        return new Quadrature([.. points], [.. weights]);
    }

    /// <summary>A rule of any degree, from Gauss rules on nested cones. For measuring, not for stepping.</summary>
    public static Quadrature Conical(int dimension, int degree)
    {
        Quadrature height = Gauss((degree + dimension - 1) / 2 + 1);
        if (dimension == 1)
            return height;

        Quadrature floor = Conical(dimension - 1, degree);
        var rule = new Quadrature(new double[height.Count * floor.Count][], new double[height.Count * floor.Count]);
        for (int i = 0; i < rule.Count; i++)
        {
            (int level, int point) = Math.DivRem(i, floor.Count);
            double width = height.Points[level][0];
            rule.Points[i] = [.. Array.ConvertAll(floor.Points[point], share => share * width), 1 - width];
            rule.Weights[i] = dimension * Math.Pow(width, dimension - 1) * height.Weights[level] * floor.Weights[point];
        }
        return rule;
    }

    /// <summary>Gauss-Legendre points, ascending in their second coordinate.</summary>
    public static Quadrature Gauss(int count)
    {
        // Newton's method on the Legendre recurrence: exact to the last bit, and nothing to load at start-up.
        var rule = new Quadrature(new double[count][], new double[count]);
        for (int i = 0; i < count; i++)
        {
            double x = -Math.Cos(Math.PI * (i + 0.75) / (count + 0.5));
            double slope = 1;
            for (int iteration = 0; iteration < 8; iteration++)
            {
                // The polynomials of degrees n and n − 1 at x.
                double value = 1, below = 0;
                for (int n = 1; n <= count; n++)
                    (value, below) = (((2 * n - 1) * x * value - (n - 1) * below) / n, value);
                slope = count * (below - x * value) / (1 - x * x);
                x -= value / slope;
            }
            rule.Points[i] = [(1 - x) / 2, (1 + x) / 2];
            rule.Weights[i] = 1 / ((1 - x * x) * slope * slope);
        }
        return rule;
    }

    /// <summary>Where each point falls in this rule when corner i is renamed <c>permutation[i]</c>.</summary>
    public int[] Renumbering(int[] permutation) => Array.ConvertAll(Points, point => Array.FindIndex(Points, other =>
    {
        double distance = 0;
        for (int i = 0; i < point.Length; i++)
            distance += Math.Abs(other[permutation[i]] - point[i]);
        return distance < 1e-12;
    }));

    /// <summary>The distinct orders of the values: the orbit of one point of a symmetric rule.</summary>
    private static List<double[]> Permutations(double[] values)
    {
        if (values.Length == 1)
            return [values];

        var all = new List<double[]>();
        for (int i = 0; i < values.Length; i++)
        {
            if (Array.IndexOf(values, values[i]) < i)
                continue;
            foreach (double[] rest in Permutations([.. values[..i], .. values[(i + 1)..]]))
                all.Add([values[i], .. rest]);
        }
        return all;
    }
}
