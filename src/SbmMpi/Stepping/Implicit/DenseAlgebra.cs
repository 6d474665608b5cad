using System.Runtime.Intrinsics;

namespace SbmMpi.Stepping.Implicit;

/// <summary>
/// Square single-precision blocks, by columns padded to eight values. A preconditioner needs no more digits, and its
/// speed is that of reading it. The loops walk pointers, as they are the implicit solver's innermost.
/// </summary>
internal sealed unsafe class DenseAlgebra(int size)
{
    private static int Width => Vector256<float>.Count;

    public int Size { get; } = size;

    /// <summary>The padded length of a column, or of a vector that a block multiplies.</summary>
    public int Column { get; } = (size + Width - 1) / Width * Width;

    public int Length => Size * Column;

    /// <summary>y += sign × block × x.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void MultiplyAdd(ReadOnlySpan<float> block, ReadOnlySpan<float> x, float sign, Span<float> y)
    {
        fixed (float* entries = block[..Length], factors = x[..Size], result = y[..Column])
        {
            nint row = 0, column = Column;
            for (; row + 3 * Width <= column; row += 3 * Width)
            {
                Vector256<float> a = default, b = default, c = default;
                float* entry = entries + row;
                for (nint j = 0; j < Size; j++, entry += column)
                {
                    var factor = Vector256.Create(factors[j]);
                    a = Vector256.MultiplyAddEstimate(factor, Vector256.Load(entry), a);
                    b = Vector256.MultiplyAddEstimate(factor, Vector256.Load(entry + Width), b);
                    c = Vector256.MultiplyAddEstimate(factor, Vector256.Load(entry + 2 * Width), c);
                }
                AddTo(result + row, sign, a);
                AddTo(result + row + Width, sign, b);
                AddTo(result + row + 2 * Width, sign, c);
            }
            for (; row < column; row += Width)
            {
                Vector256<float> sum = default;
                for (nint j = 0; j < Size; j++)
                    sum = Vector256.MultiplyAddEstimate(
                        Vector256.Create(factors[j]), Vector256.Load(entries + j * column + row), sum);
                AddTo(result + row, sign, sum);
            }
        }
    }

    /// <summary>result += sign × left × right.</summary>
    public void ProductAdd(ReadOnlySpan<float> left, ReadOnlySpan<float> right, float sign, Span<float> result)
    {
        for (int first = 0; first < Length; first += Column)
            MultiplyAdd(left, right[first..], sign, result[first..]);
    }

    /// <summary>In place, by Gauss-Jordan elimination on columns with the largest pivot of each row.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Invert(Span<float> block)
    {
        Span<int> pivots = stackalloc int[Size];
        fixed (float* entries = block[..Length])
        {
            for (int k = 0; k < Size; k++)
            {
                int best = k;
                for (int j = k + 1; j < Size; j++)
                    best = Math.Abs(entries[j * Column + k]) > Math.Abs(entries[best * Column + k]) ? j : best;
                pivots[k] = best;

                float* pivot = entries + k * Column, other = entries + best * Column;
                float inverse = 1 / other[k];
                other[k] = 1;
                for (int i = 0; i < Column; i++)
                    (other[i], pivot[i]) = (pivot[i], inverse * other[i]);
                for (float* column = entries; column < entries + Length; column += Column)
                {
                    if (column == pivot)
                        continue;
                    float factor = -column[k];
                    column[k] = 0;
                    for (int i = 0; i < Column; i += Width)
                        AddTo(column + i, factor, Vector256.Load(pivot + i));
                }
            }

            for (int k = Size - 1; k >= 0; k--)
            {
                for (float* column = entries; pivots[k] != k && column < entries + Length; column += Column)
                    (column[k], column[pivots[k]]) = (column[pivots[k]], column[k]);
            }
        }
    }

    [MethodImpl(AggressiveInlining)]
    private static void AddTo(float* target, float factor, Vector256<float> values) =>
        Vector256.MultiplyAddEstimate(Vector256.Create(factor), values, Vector256.Load(target)).Store(target);
}
