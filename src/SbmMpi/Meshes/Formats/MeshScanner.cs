using System.Buffers.Binary;
using System.Buffers.Text;
using System.Text;

namespace SbmMpi.Meshes.Formats;

/// <summary>Reads the words and numbers of a mesh file, as text or as binary, and says where a fault lies.</summary>
internal sealed class MeshScanner(string source, FileBytes bytes)
{
    private const string CutShort = "The file is cut short or damaged: copy or export it again.";

    // Past the byte order mark of UTF-8.
    private long _position = bytes.Slice(0) is [0xEF, 0xBB, 0xBF, ..] ? 3 : 0;
    private bool _hasBinary;

    public string Source => source;

    /// <summary>Whether numbers are now binary. Words and lines are always text.</summary>
    public bool IsBinary { get; private set; }

    public bool IsBigEndian { get; set; }

    /// <summary>Whether a line's end stops the search for the next number.</summary>
    public bool StaysOnLine { get; set; }

    public bool AtEnd => _position == bytes.Length;

    /// <summary>A file that does not has likely been cut short.</summary>
    public bool EndsWithWholeLine => bytes.Slice(Math.Max(0, bytes.Length - 1)) is [(byte)'\n' or (byte)'\r'];

    public InputException Error(string message)
    {
        if (_hasBinary)
            return new InputException($"{source}, byte {_position}: {message}");
        byte lineEnd = bytes.Slice(0, _position).Contains((byte)'\n') ? (byte)'\n' : (byte)'\r';
        long line = 1;
        for (long start = 0; start < _position; start += int.MaxValue)
            line += bytes.Slice(start, _position - start).Count(lineEnd);
        return new InputException($"{source}:{line}: {message}");
    }

    /// <summary>A short and printable form of some text from the file.</summary>
    public static string Quote(string text) =>
        $"'{string.Concat(text.Take(40).Select(letter => char.IsControl(letter) ? '?' : letter))}'";

    /// <summary>Switches to binary numbers, which begin on the next line.</summary>
    public void BeginBinary()
    {
        int end = bytes.Slice(_position).IndexOf((byte)'\n');
        Take(end < 0 ? long.MaxValue : end + 1);
        IsBinary = true;
        _hasBinary = true;
    }

    public void EndBinary() => IsBinary = false;

    public bool Sees(ReadOnlySpan<byte> text) => bytes.Slice(_position).StartsWith(text);

    public void SkipSpace()
    {
        while (!AtEnd && bytes[_position] <= ' ')
            _position++;
    }

    /// <summary>Skips blank lines, and those that begin with % or #.</summary>
    public void SkipComments()
    {
        for (SkipSpace(); !AtEnd && bytes[_position] is (byte)'%' or (byte)'#'; SkipSpace())
            SkipLine();
    }

    public void SkipLine()
    {
        while (!AtLineEnd())
            _position++;
    }

    public void SkipPast(string marker)
    {
        // A span ends at 2 GB, so the search goes on in overlapping stretches.
        const int Stride = int.MaxValue / 2;
        long start = _position;
        int distance;
        while ((distance = bytes.Slice(start).IndexOf(Encoding.UTF8.GetBytes(marker))) < 0)
        {
            start += Stride;
            if (start >= bytes.Length)
                throw Error($"{Quote(marker)} is missing. {CutShort}");
        }
        _position = start + distance;
        SkipLine();
    }

    /// <summary>The trimmed text up to the line's end, or up to <paramref name="stop"/>, which is passed.</summary>
    public string Line(char stop = '\n')
    {
        long start = _position;
        while (!AtLineEnd() && bytes[_position] != stop)
            _position++;
        string text = TextFile.Decode(bytes.Slice(start, _position - start)).Trim();
        _position += AtLineEnd() ? 0 : 1;
        return text;
    }

    public void Expect(string word)
    {
        ReadOnlySpan<byte> found = Token(word);
        if (!Ascii.Equals(found, word))
            throw Unexpected(word, found);
    }

    /// <summary>Checks that a line of text has no more numbers, so that a fault is reported where it lies.</summary>
    public void EndRecord()
    {
        if (IsBinary)
            return;
        SkipBlanks();
        if (!AtLineEnd())
            throw Unexpected("the end of the line", Token(""));
    }

    /// <param name="binaryBytes">The number's width when it is binary: 4 or 8.</param>
    public long Integer(int binaryBytes = 4)
    {
        if (IsBinary)
            return BinaryInteger(binaryBytes);
        ReadOnlySpan<byte> token = Token("a whole number");
        return Utf8Parser.TryParse(token, out long value, out int used) && used == token.Length
            ? value
            : throw Unexpected("a whole number", token);
    }

    public double Real()
    {
        if (IsBinary)
            return BitConverter.Int64BitsToDouble(BinaryInteger(8));
        ReadOnlySpan<byte> token = Token("a number");
        if (Utf8Parser.TryParse(token, out double value, out int used) && used == token.Length)
            return value;

        // Fortran writes 1.5D+00.
        byte[] respelled = token.ToArray();
        if (used < token.Length && token[used] is (byte)'D' or (byte)'d')
            respelled[used] = (byte)'e';
        return Utf8Parser.TryParse(respelled, out value, out used) && used == token.Length
            ? value
            : throw Unexpected(token.Contains((byte)',') ? "a number with a decimal point" : "a number", token);
    }

    public Point Position(int dimension = 3)
    {
        var point = new Point(Real(), Real(), dimension == 3 ? Real() : 0);
        return double.IsFinite(point.Dot(point))
            ? point
            : throw Error($"a node is at {point.Describe(dimension)}, which is not a usable position.");
    }

    public void SkipReals(long count)
    {
        for (long i = 0; i < count; i++)
            Real();
    }

    public void SkipIntegers(long count)
    {
        for (long i = 0; i < count; i++)
            Integer();
    }

    /// <summary>The number of items that follow, each of at least so many numbers, which the file must hold.</summary>
    public int Count(string items, int numbersEach, int binaryBytes = 4)
    {
        long count = Integer(binaryBytes);
        if (count < 0 || count > (bytes.Length - _position) / (2 * numbersEach))
            throw Error($"the rest of the file cannot hold the {count} {items} announced here. {CutShort}");
        return count <= Mesh.MaxCells
            ? (int)count
            : throw Error($"there are {count:N0} {items}, and the limit is {Mesh.MaxCells:N0}.");
    }

    private bool AtLineEnd() => AtEnd || bytes[_position] is (byte)'\n' or (byte)'\r';

    private void SkipBlanks()
    {
        while (!AtLineEnd() && bytes[_position] <= ' ')
            _position++;
    }

    private ReadOnlySpan<byte> Token(string expected)
    {
        if (StaysOnLine)
            SkipBlanks();
        else
            SkipSpace();
        long start = _position;
        while (!AtEnd && bytes[_position] > ' ')
            _position++;
        if (_position > start)
            return bytes.Slice(start, _position - start);
        throw Error(AtEnd ? $"expected {expected}. {CutShort}" : $"expected {expected}, but the line ends.");
    }

    private InputException Unexpected(string expected, ReadOnlySpan<byte> found) =>
        Error($"expected {expected}, but found {Quote(TextFile.Decode(found))}.{(AtEnd ? $" {CutShort}" : "")}");

    private long BinaryInteger(int width)
    {
        ReadOnlySpan<byte> field = Take(width);
        if (width == 4)
            return IsBigEndian ? BinaryPrimitives.ReadInt32BigEndian(field) : BitConverter.ToInt32(field);
        return IsBigEndian ? BinaryPrimitives.ReadInt64BigEndian(field) : BitConverter.ToInt64(field);
    }

    private ReadOnlySpan<byte> Take(long count)
    {
        if (count > bytes.Length - _position)
            throw Error($"expected more data. {CutShort}");
        _position += count;
        return bytes.Slice(_position - count, count);
    }
}
