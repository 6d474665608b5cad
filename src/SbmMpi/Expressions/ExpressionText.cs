namespace SbmMpi.Expressions;

internal enum TokenKind { Number, Name, Symbol, End }

/// <param name="Start">The index of its first character.</param>
internal readonly record struct Token(TokenKind Kind, string Text, int Start);

/// <summary>The text of one expression, cut into tokens, and the place in the case that it came from.</summary>
internal sealed class ExpressionText
{
    public const int MaxLength = 100_000;
    public const int MaxTokenLength = 200;

    private readonly string _text;
    private readonly string _where;

    public ExpressionText(string text, string where)
    {
        if (text.Length > MaxLength)
            throw new InputException($"{where}: an expression can have at most {MaxLength} characters.");
        _text = text;
        _where = where;
        for (int start = Skip(0, char.IsWhiteSpace); start < text.Length;)
        {
            Tokens.Add(TokenAt(start));
            int length = Tokens[^1].Text.Length;
            if (length > MaxTokenLength)
                throw Error(start, $"a name or number can have at most {MaxTokenLength} characters");
            start = Skip(start + length, char.IsWhiteSpace);
        }
        Tokens.Add(new Token(TokenKind.End, "", text.Length));
    }

    public List<Token> Tokens { get; } = [];

    public static bool IsName(string word) => word.Length > 0 && StartsName(word[0]) && word.All(ContinuesName);

    /// <summary>A complaint about the character at <paramref name="index"/>, quoting the text around it.</summary>
    public InputException Error(int index, string problem, string advice = "")
    {
        const int Context = 40;
        int from = Math.Max(0, index - Context), to = Math.Min(_text.Length, index + Context);
        string excerpt = string.Concat(_text[from..to].Select(letter => char.IsControl(letter) ? ' ' : letter));
        string quoted = $"\"{(from > 0 ? "..." : "")}{excerpt}{(to < _text.Length ? "..." : "")}\"";
        return new InputException($"{_where}: {problem}, at column {index + 1} of {quoted}. {advice}".TrimEnd());
    }

    private static bool StartsName(char letter) => char.IsLetter(letter) || letter == '_';

    private static bool ContinuesName(char letter) => StartsName(letter) || char.IsAsciiDigit(letter);

    private Token TokenAt(int start)
    {
        char first = _text[start];
        if (char.IsAsciiDigit(first) || (first == '.' && char.IsAsciiDigit(At(start + 1))))
            return new Token(TokenKind.Number, _text[start..EndOfNumber(start)], start);
        if (StartsName(first))
        {
            string word = _text[start..Skip(start, ContinuesName)];
            return new Token(word is "and" or "or" or "not" ? TokenKind.Symbol : TokenKind.Name, word, start);
        }

        string pair = $"{first}{At(start + 1)}";
        if (pair is "**" or "<=" or ">=" or "==" or "!=" or "&&" or "||")
            return new Token(TokenKind.Symbol, pair, start);
        return first switch
        {
            '+' or '-' or '*' or '/' or '^' or '(' or ')' or ',' or '<' or '>' or '!' =>
                new Token(TokenKind.Symbol, $"{first}", start),
            // Formulas pasted from a paper bring typeset signs.
            '−' or '–' => new Token(TokenKind.Symbol, "-", start),
            '×' or '·' => new Token(TokenKind.Symbol, "*", start),
            '=' => throw Error(start, "unexpected '='", "Write == to compare."),
            '%' => throw Error(start, "unexpected '%'", "Write mod(a, b) for a remainder."),
            _ when char.IsControl(first) => throw Error(start, $"unexpected character U+{(int)first:X4}"),
            _ => throw Error(start, $"unexpected '{first}'"),
        };
    }

    private int EndOfNumber(int start)
    {
        int end = Skip(start, char.IsAsciiDigit);
        if (At(end) == '.')
            end = Skip(end + 1, char.IsAsciiDigit);
        int exponent = At(end + 1) is '+' or '-' ? end + 2 : end + 1;
        return At(end) is 'e' or 'E' && char.IsAsciiDigit(At(exponent)) ? Skip(exponent, char.IsAsciiDigit) : end;
    }

    private char At(int index) => index < _text.Length ? _text[index] : '\0';

    private int Skip(int index, Func<char, bool> matches)
    {
        while (index < _text.Length && matches(_text[index]))
            index++;
        return index;
    }
}
