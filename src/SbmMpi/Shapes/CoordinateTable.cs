using System.Globalization;
using System.Text;
using SbmMpi.Meshes.Formats;

namespace SbmMpi.Shapes;

/// <summary>Reads the x and y columns of a text table, as people and spreadsheets write them.</summary>
internal static class CoordinateTable
{
    private static readonly string[] CommentMarks = ["#", "!", "%", "//"];

    public static List<Point> Read(string path)
    {
        string[] lines = TextFile.Read(path, "coordinate list").Split('\n');
        List<Row> rows = [.. lines.Select((line, i) => new Row(i + 1, Fields(line))).Where(row => row.Width > 0)];
        int first = rows.FindIndex(row => row.IsData);
        if (first < 0)
            throw new InputException($"{path}: found no coordinates. Give one point on each line, as x and y.");

        // A first point with whole numbers beside a label, or with a slip in it, must not pass for a title.
        while (first > 0 && rows[first - 1].Resembles(rows[first]))
            first--;
        string[] header = first > 0 ? rows[first - 1].Fields : [];

        // MSES files start with the limits of their grid.
        if (rows[first].Width >= 4 && rows.ElementAtOrDefault(first + 1)?.Width == 2)
            first++;

        // Whatever follows the last line that starts with a number is a footer.
        List<Row> data = rows[first..(rows.FindLastIndex(row => row.IsData || Number(row.Fields[0]) is not null) + 1)];
        data.RemoveAll(row => row.Fields.SequenceEqual(header));
        var (x, y) = Columns(header, data, path);
        return data.ConvertAll(row => new Point(Coordinate(row, x), Coordinate(row, y)));

        double Coordinate(Row row, int column)
        {
            if (row.Width > data[0].Width && row.Numbers > data[0].Numbers)
                throw new InputException($"{path}, line {row.Line}: there are more numbers than for the first point.");
            string? field = row.Fields.ElementAtOrDefault(column);
            string found = field is null ? "the end of the line" : MeshScanner.Quote(field);
            return Number(field ?? "") ?? throw new InputException(
                $"{path}, line {row.Line}: expected a coordinate but found {found}. Start a remark with #.");
        }
    }

    /// <summary>By the header's names, or else the two columns that are neither constant nor a running count.</summary>
    private static (int X, int Y) Columns(string[] header, List<Row> data, string path)
    {
        int width = data[0].Width;
        string[] names = Array.ConvertAll(
            header, name => string.Concat(name.TakeWhile(char.IsLetterOrDigit).Select(char.ToUpperInvariant)));
        int[] numeric = [.. Enumerable.Range(0, width).Where(column => Number(data[0].Fields[column]) is not null)];
        int[] varying = width == 2 ? [0, 1] : numeric.Length == 2 ? numeric : Array.FindAll(numeric, IsCoordinate);
        int x = Array.IndexOf(names, "X"), y = Array.IndexOf(names, "Y");
        if (names.Length == width && x >= 0 && y >= 0 && (varying.Length != 2 || varying.Contains(y)))
            return (x, y);
        if (varying.Length == 2)
            return (varying[0], varying[1]);
        throw new InputException($"{path}, line {data[0].Line}: cannot tell which of the {width} columns are x and y. "
            + "Name them in a header, or keep only those two. With decimal commas, separate columns by semicolons.");

        bool IsCoordinate(int column)
        {
            double?[] values = [.. data.Select(row => Number(row.Fields.ElementAtOrDefault(column) ?? ""))];
            bool StepsBy(int step) => values.Zip(values.Skip(1), (a, b) => b - a).All(change => change == step);
            return !StepsBy(0) && !(column == 0 && StepsBy(1));
        }
    }

    /// <summary>A comma separates fields, unless quotes or other separators show it to be a decimal mark.</summary>
    private static string[] Fields(string line)
    {
        foreach (string mark in CommentMarks)
            line = line.Split(mark)[0];
        line = line.Trim().TrimEnd('\u001a');
        string[] words = line.Split((char[]?)null, StringSplitOptions.RemoveEmptyEntries);
        bool hasColumns = line.AsSpan().ContainsAny(';', '|');
        bool commaSeparates = !hasColumns && (words.Length < 2 || Array.Exists(words, word =>
            word[0] == ',' || word[^1] == ',' || word.Count(',') > 1 || (word.Contains(',') && word.Contains('.'))));
        bool spaceSeparates = !hasColumns && !(commaSeparates && line.Contains(','));

        List<string> fields = [];
        var field = new StringBuilder();
        bool quoted = false;
        foreach (char letter in line + "\n")
        {
            bool separates = letter is ';' or '|' or '\t' || (letter == ',' && commaSeparates)
                || (char.IsWhiteSpace(letter) && spaceSeparates);
            if (letter == '"')
            {
                quoted = !quoted;
            }
            else if (letter == '\n' || (separates && !quoted))
            {
                fields.Add(field.ToString().Trim());
                field.Clear();
            }
            else
            {
                field.Append(letter);
            }
        }
        return [.. fields.Where(text => text.Length > 0)];
    }

    /// <summary>Allows a decimal comma, a typeset minus and Fortran's D exponent.</summary>
    private static double? Number(string field)
    {
        string plain = field.Trim('\'').Replace(',', '.').Replace('−', '-').Replace('–', '-')
            .Replace('D', 'E').Replace('d', 'e');
        return double.TryParse(plain, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            && Math.Abs(value) < 1e100 ? value : null;
    }

    private sealed record Row(int Line, string[] Fields)
    {
        public int Width => Fields.Length;

        public int Numbers => Fields.Count(text => Number(text) is not null);

        /// <summary>A title may hold numbers too, but has more words than a label or two.</summary>
        public bool IsData => Numbers >= 2 && (Numbers == Width || Fields.Count(IsFraction) >= 2);

        public bool Resembles(Row point) => Width == point.Width && Numbers > 0
            && (Numbers == point.Numbers || Array.TrueForAll(Fields, text => text.Contains('.')));

        private static bool IsFraction(string text) => Number(text) is not null && text.AsSpan().ContainsAny('.', ',');
    }
}
