using System.Numerics;

namespace SbmMpi.Simd;

/// <summary>
/// A small matrix shared by all cells, applied to a block. Rows with nearly the same zeros go in pairs:
/// two rows times all variables fill the vector registers and keep both FMA units busy. The loop walks pointers
/// because it is the solver's innermost.
/// </summary>
internal sealed unsafe class SparseMatrix<TRow> where TRow : struct, IRow<TRow>
{
    private const int Unpaired = -1;

    // Rows and columns are held as offsets in bytes.
    private readonly record struct Pair(int FirstRow, int SecondRow, int Terms);

    private readonly record struct Term(nint Column, double First, double Second);

    private readonly Pair[] _pairs;
    private readonly Term[] _terms;

    /// <param name="dense">[row][column]. Entries that are only round-off are dropped.</param>
    public SparseMatrix(double[][] dense)
    {
        double[][] rows = Array.ConvertAll(dense, WithoutRoundOff);
        var pairs = new List<Pair>();
        var terms = new List<Term>();
        var taken = new bool[rows.Length];
        for (int row = 0; row < rows.Length; row++)
        {
            if (taken[row])
                continue;
            int partner = BestPartner(rows, row, taken);
            int before = terms.Count;
            if (partner != Unpaired)
                taken[partner] = true;
            for (int column = 0; column < rows[row].Length; column++)
            {
                var term = new Term(
                    column * RowBytes, rows[row][column], partner == Unpaired ? 0 : rows[partner][column]);
                if (term.First != 0 || term.Second != 0)
                    terms.Add(term);
                Operations += ((term.First != 0 ? 2 : 0) + (term.Second != 0 ? 2 : 0)) * TRow.Width;
            }
            pairs.Add(
                new Pair(row * RowBytes, partner == Unpaired ? Unpaired : partner * RowBytes, terms.Count - before));
        }
        _pairs = [.. pairs];
        _terms = [.. terms];
    }

    /// <summary>Floating-point operations for one cell, on non-zero entries only.</summary>
    public int Operations { get; }

    private static int RowBytes => TRow.Width * sizeof(Lanes);

    [MethodImpl(AggressiveOptimization)]
    public void Multiply(Block<TRow> input, Block<TRow> output)
    {
        byte* source = (byte*)input.First, target = (byte*)output.First;
        fixed (Term* terms = _terms)
        {
            Term* term = terms;
            foreach (ref readonly Pair pair in _pairs.AsSpan())
            {
                Term* end = term + pair.Terms;
                TRow first = default, second = default;
                if (pair.SecondRow == Unpaired)
                {
                    for (; term < end; term++)
                        first = first.Plus(
                            Vector.Create(term->First), TRow.Load((Lanes*)(source + term->Column)));
                }
                else
                {
                    for (; term < end; term++)
                    {
                        TRow value = TRow.Load((Lanes*)(source + term->Column));
                        first = first.Plus(Vector.Create(term->First), value);
                        second = second.Plus(Vector.Create(term->Second), value);
                    }
                    TRow.Store((Lanes*)(target + pair.SecondRow), second);
                }
                TRow.Store((Lanes*)(target + pair.FirstRow), first);
            }
        }
    }

    private static double[] WithoutRoundOff(double[] row) =>
        Array.ConvertAll(row, entry => Math.Abs(entry) < 1e-12 ? 0 : entry);

    /// <summary>The free later row that shares most columns with this one, if it shares more than it differs.</summary>
    private static int BestPartner(double[][] rows, int row, bool[] taken)
    {
        int best = Unpaired, bestGain = 0;
        for (int other = row + 1; other < rows.Length; other++)
        {
            int gain = 0;
            for (int column = 0; column < rows[row].Length && !taken[other]; column++)
            {
                bool mine = rows[row][column] != 0, theirs = rows[other][column] != 0;
                gain += mine && theirs ? 2 : mine || theirs ? -1 : 0;
            }
            if (gain > bestGain)
                (best, bestGain) = (other, gain);
        }
        return best;
    }
}
