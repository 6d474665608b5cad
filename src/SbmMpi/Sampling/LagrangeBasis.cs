using SbmMpi.Elements;

namespace SbmMpi.Sampling;

/// <summary>The polynomials that are 1 at one node of a VTK Lagrange cell, and 0 at the others.</summary>
internal sealed class LagrangeBasis(int dimension, int order)
{
    private readonly int[][] _nodes = [.. Lattice.Points(dimension, order)];

    public int Count => _nodes.Length;

    /// <summary>Silvester's formula: a product, over the barycentric coordinates, of factors in each alone.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Evaluate(ReadOnlySpan<double> barycentric, Span<double> weights)
    {
        int row = order + 1;
        Span<double> factors = stackalloc double[barycentric.Length * row];
        for (int corner = 0; corner < barycentric.Length; corner++)
        {
            factors[corner * row] = 1;
            for (int k = 0; k < order; k++)
                factors[corner * row + k + 1] = factors[corner * row + k] * (order * barycentric[corner] - k) / (k + 1);
        }
        for (int node = 0; node < _nodes.Length; node++)
        {
            weights[node] = 1;
            for (int corner = 0; corner < barycentric.Length; corner++)
                weights[node] *= factors[corner * row + _nodes[node][corner]];
        }
    }

    /// <summary>Whether the nodes lie where the corners alone would put them.</summary>
    public bool IsStraight(ReadOnlySpan<Point> positions)
    {
        for (int node = dimension + 1; node < _nodes.Length; node++)
        {
            Point offset = positions[0] - positions[node];
            for (int corner = 1; corner <= dimension; corner++)
                offset += (double)_nodes[node][corner] / order * (positions[corner] - positions[0]);
            if (offset.Length > 1e-7 * (positions[1] - positions[0]).Length)
                return false;
        }
        return true;
    }
}
