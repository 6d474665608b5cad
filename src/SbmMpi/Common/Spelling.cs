namespace SbmMpi.Common;

/// <summary>Suggests what a mistyped name was meant to be.</summary>
internal static class Spelling
{
    /// <summary>The known word that is fewest edits away, ignoring case, or null where none is close.</summary>
    public static string? Nearest(string word, IEnumerable<string> known)
    {
        string? nearest = null;
        int fewest = Math.Min(word.Length, word.Length / 3 + 2);
        foreach (string candidate in known)
        {
            if (Math.Abs(candidate.Length - word.Length) >= fewest)
                continue;
            int edits = Edits(word.ToUpperInvariant(), candidate.ToUpperInvariant());
            if (edits < fewest)
                (nearest, fewest) = (candidate, edits);
        }
        return nearest;
    }

    /// <summary>Counts insertions, deletions, replacements and swaps of neighbours.</summary>
    private static int Edits(string a, string b)
    {
        // Three rows of the table of distances between prefixes: for i, i − 1 and i − 2 letters of a.
        int[] older = new int[b.Length + 1];
        int[] row = new int[b.Length + 1];
        int[] previous = [.. Enumerable.Range(0, b.Length + 1)];
        for (int i = 1; i <= a.Length; i++)
        {
            row[0] = i;
            for (int j = 1; j <= b.Length; j++)
            {
                int replaced = previous[j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1);
                row[j] = Math.Min(replaced, Math.Min(previous[j], row[j - 1]) + 1);
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                    row[j] = Math.Min(row[j], older[j - 2] + 1);
            }
            (older, previous, row) = (previous, row, older);
        }
        return previous[b.Length];
    }
}
