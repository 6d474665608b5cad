using System.Numerics;
using SbmMpi.Parallel;

namespace SbmMpi.Stepping.Implicit;

/// <summary>A linear system, whose vectors are spread over the ranks.</summary>
internal interface ILinearSystem
{
    void Precondition(ReadOnlySpan<double> vector, Span<double> result);

    void Multiply(ReadOnlySpan<double> vector, Span<double> result);
}

/// <summary>Restarted GMRES, preconditioned on the right.</summary>
internal sealed class Gmres(Communicator world, int length)
{
    public const int Depth = 160;
    private const int Cycles = 3;

    // Pieces this long stay in the cache while every basis vector passes over them.
    private const int Piece = 2048;

    private readonly List<double[]> _basis = [];
    private readonly double[] _work = new double[length], _direction = new double[length];

    /// <returns>The residual that is left, relative to the right-hand side.</returns>
    public double Solve(ILinearSystem system, double[] right, double tolerance, double[] solution)
    {
        Array.Clear(solution);
        right.CopyTo(Basis(0));
        double initial = Norm(right), left = initial;
        for (int cycle = 0; cycle < Cycles && left > tolerance * initial; cycle++)
        {
            if (cycle > 0)
            {
                system.Multiply(solution, _work);
                for (int i = 0; i < length; i++)
                    _basis[0][i] = right[i] - _work[i];
            }
            left = Cycle(system, tolerance * initial, solution);
        }
        return left / initial;
    }

    public double Norm(ReadOnlySpan<double> vector) => Math.Sqrt(world.Reduce(Dot(vector, vector), Reduction.Sum));

    [MethodImpl(AggressiveOptimization)]
    public static double Dot(ReadOnlySpan<double> a, ReadOnlySpan<double> b)
    {
        Lanes even = default, odd = default;
        int i = 0;
        for (; i <= a.Length - 2 * Lanes.Count; i += 2 * Lanes.Count)
        {
            even += new Lanes(a[i..]) * new Lanes(b[i..]);
            odd += new Lanes(a[(i + Lanes.Count)..]) * new Lanes(b[(i + Lanes.Count)..]);
        }
        double sum = Vector.Sum(even + odd);
        for (; i < a.Length; i++)
            sum += a[i] * b[i];
        return sum;
    }

    [MethodImpl(AggressiveOptimization)]
    public static void AddScaled(double factor, ReadOnlySpan<double> source, Span<double> target)
    {
        int i = 0;
        for (; i <= source.Length - Lanes.Count; i += Lanes.Count)
            (new Lanes(target[i..]) + factor * new Lanes(source[i..])).CopyTo(target[i..]);
        for (; i < source.Length; i++)
            target[i] += factor * source[i];
    }

    private double Cycle(ILinearSystem system, double target, double[] solution)
    {
        var columns = new List<double[]>();
        var rotations = new (double Cos, double Sin)[Depth];
        var right = new double[Depth + 1];
        right[0] = Normalise(_basis[0]);
        for (int k = 0; k < Depth && Math.Abs(right[k]) > target; k++)
        {
            system.Precondition(_basis[k], _direction);
            system.Multiply(_direction, Basis(k + 1));
            double[] column = Orthogonalise(k + 1);
            for (int i = 0; i <= k; i++)
            {
                if (i == k)
                    rotations[k] = (
                        column[k] / double.Hypot(column[k], column[k + 1]),
                        column[k + 1] / double.Hypot(column[k], column[k + 1]));
                Rotate(column, i, rotations[i]);
            }
            Rotate(right, k, rotations[k]);
            columns.Add(column);
        }

        Array.Clear(_work);
        for (int k = columns.Count - 1; k >= 0; k--)
        {
            double weight = right[k] / columns[k][k];
            AddScaled(-weight, columns[k].AsSpan(0, k), right);
            AddScaled(weight, _basis[k], _work);
        }
        system.Precondition(_work, _direction);
        AddScaled(1, _direction, solution);
        return Math.Abs(right[columns.Count]);
    }

    private static void Rotate(double[] values, int i, (double Cos, double Sin) by) =>
        (values[i], values[i + 1]) = (
            by.Cos * values[i] + by.Sin * values[i + 1], by.Cos * values[i + 1] - by.Sin * values[i]);

    /// <summary>
    /// Classical Gram-Schmidt: one reduction for all overlaps, and accurate enough for Newton's steps.
    /// </summary>
    private double[] Orthogonalise(int k)
    {
        var column = new double[k + 1];
        for (int first = 0; first < length; first += Piece)
        {
            for (int i = 0; i < k; i++)
                column[i] += Dot(PieceOf(i, first), PieceOf(k, first));
        }
        world.Reduce(column, Reduction.Sum);
        for (int first = 0; first < length; first += Piece)
        {
            for (int i = 0; i < k; i++)
                AddScaled(-column[i], PieceOf(i, first), PieceOf(k, first));
        }
        column[k] = Normalise(_basis[k]);
        return column;
    }

    private double Normalise(double[] vector)
    {
        double norm = Norm(vector), factor = norm > 0 ? 1 / norm : 0;
        for (int i = 0; i < vector.Length; i++)
            vector[i] *= factor;
        return norm;
    }

    private Span<double> PieceOf(int vector, int first) =>
        _basis[vector].AsSpan(first, Math.Min(Piece, length - first));

    private double[] Basis(int k)
    {
        if (k == _basis.Count)
            _basis.Add(new double[length]);
        return _basis[k];
    }
}
