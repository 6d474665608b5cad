using System.Text;
using System.Text.Unicode;

namespace SbmMpi.Common;

/// <summary>The one place where users' files are opened and their encoding is recognised.</summary>
internal static class TextFile
{
    /// <param name="path">The file.</param>
    /// <param name="what">What the file is, for messages: "case file".</param>
    public static byte[] ReadBytes(string path, string what) => Opening(path, what, () => File.ReadAllBytes(path));

    /// <summary>Turns the failures of reading a file into messages.</summary>
    public static T Opening<T>(string path, string what, Func<T> read)
    {
        if (Directory.Exists(path))
            throw new InputException($"{path}: this is a folder, not a {what}.");
        try
        {
            return read();
        }
        catch (Exception error) when (error is FileNotFoundException or DirectoryNotFoundException)
        {
            throw new InputException($"{path}: there is no such {what}.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException or ArgumentException)
        {
            throw new InputException($"{path}: cannot read the {what}: {error.Message}");
        }
    }

    /// <summary>The file's text, with every line ending turned into a line feed.</summary>
    public static string Read(string path, string what) =>
        Decode(ReadBytes(path, what)).Replace("\r\n", "\n").Replace('\r', '\n');

    /// <summary>Unicode where it is marked or valid, and otherwise Latin-1.</summary>
    public static string Decode(ReadOnlySpan<byte> bytes)
    {
        Encoding encoding = WideEncoding(bytes) ?? (Utf8.IsValid(bytes) ? Encoding.UTF8 : Encoding.Latin1);
        return encoding.GetString(bytes.StartsWith(Encoding.UTF8.Preamble) ? bytes[3..] : bytes).TrimStart('\uFEFF');
    }

    /// <summary>UTF-16 or UTF-32, known by its mark or by the zero bytes of its first characters.</summary>
    public static Encoding? WideEncoding(ReadOnlySpan<byte> bytes) => bytes switch
    {
        [0xFF, 0xFE, 0, 0, ..] => Encoding.UTF32,
        [0xFF, 0xFE, ..] or [not 0, 0, not 0, 0, ..] => Encoding.Unicode,
        [0xFE, 0xFF, ..] or [0, not 0, 0, not 0, ..] => Encoding.BigEndianUnicode,
        _ => null,
    };
}
