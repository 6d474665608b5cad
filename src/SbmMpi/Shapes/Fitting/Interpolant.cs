namespace SbmMpi.Shapes.Fitting;

/// <summary>A polynomial curve in Newton's form, which covers one edge as its parameter goes from 0 to 1.</summary>
/// <param name="Error">The size of its last two terms in the middle of the edge: a cautious estimate.</param>
internal sealed record Interpolant(double[] Knots, Point[] Coefficients, double Error)
{
    /// <summary>Well above the flow's degree, or the boundary's error would be the larger.</summary>
    public const int MaxDegree = 9;

    /// <summary>Its error is set so that any fit which stays within a chord's length of it is preferred.</summary>
    public static Interpolant Straight(Point start, Point end) =>
        new([0, 1], [start, end - start], (end - start).Length);

    /// <summary>
    /// Of all runs of points that include an edge, interpolates the one with the least error, if that beats a rival.
    /// On a smooth curve this is the long, central run; beside a jump in curvature it lies to one side.
    /// </summary>
    /// <param name="edge">The point with knot 0; the next has knot 1.</param>
    public static Interpolant Smoothest(Point[] points, double[] knots, int edge, Interpolant rival)
    {
        // Newton's divided differences, by degree and then by the first point of the run.
        int maxDegree = Math.Min(MaxDegree, points.Length - 1);
        var differences = new Point[maxDegree + 1][];
        differences[0] = points;
        for (int degree = 1; degree <= maxDegree; degree++)
        {
            Point[] lower = differences[degree - 1];
            differences[degree] = new Point[points.Length - degree];
            for (int i = 0; i < points.Length - degree; i++)
                differences[degree][i] = (lower[i + 1] - lower[i]) / (knots[i + degree] - knots[i]);
        }

        (double Error, int First, int Degree) best = (rival.Error, 0, 0);
        for (int degree = Math.Clamp(maxDegree, 2, 3); degree <= maxDegree; degree++)
        {
            int lastFirst = Math.Min(edge, points.Length - 1 - degree);
            for (int first = Math.Max(0, edge + 1 - degree); first <= lastFirst; first++)
            {
                double error = Term(first, degree) + (degree > 2 ? Term(Shortened(first, degree), degree - 1) : 0);
                if (error < best.Error)
                    best = (error, first, degree);
            }
        }
        return best.Degree == 0 ? rival : Assemble(best.First, best.Degree, best.Error);

        // Where the run starts once it has lost its point farthest from the edge.
        int Shortened(int first, int degree) => 0.5 - knots[first] > knots[first + degree] - 0.5 ? first + 1 : first;

        double Term(int first, int degree)
        {
            double size = differences[degree][first].Length;
            foreach (double knot in knots.AsSpan(Shortened(first, degree), degree))
                size *= Math.Abs(0.5 - knot);
            return size;
        }

        Interpolant Assemble(int first, int highest, double error)
        {
            var result = new Interpolant(new double[highest + 1], new Point[highest + 1], error);
            for (int degree = highest; degree >= 0; degree--)
            {
                int rest = Shortened(first, degree);
                result.Knots[degree] = knots[rest == first ? first + degree : first];
                result.Coefficients[degree] = differences[degree][first];
                first = rest;
            }
            return result;
        }
    }

    public (Point Position, Point Velocity) At(double parameter)
    {
        Point position = Coefficients[^1], velocity = default;
        for (int i = Coefficients.Length - 2; i >= 0; i--)
        {
            velocity = position + (parameter - Knots[i]) * velocity;
            position = Coefficients[i] + (parameter - Knots[i]) * position;
        }
        return (position, velocity);
    }
}
