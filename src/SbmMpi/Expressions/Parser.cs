using System.Globalization;

namespace SbmMpi.Expressions;

/// <summary>Recursive descent over one expression, with a method for each level of precedence, loosest first.</summary>
/// <param name="lookUp">Gives the value of a name that is not a function.</param>
internal sealed class Parser(ExpressionText source, Func<Token, Expression> lookUp)
{
    public const int MaxNesting = 200;

    private int _position;
    private int _nesting;

    private Token Next => source.Tokens[_position];

    public Expression Parse()
    {
        Expression value = Disjunction();
        return Next.Kind == TokenKind.End ? value : throw Unexpected("an operator");
    }

    private static Expression Not(Expression a) => Expression.Apply(Operation.Equal, a, 0);

    private static Expression Truth(Expression a) => Expression.If(a, 1, 0);

    private Expression Disjunction()
    {
        Expression value = Conjunction();
        while (Accept("||") || Accept("or"))
            value = Expression.If(value, 1, Truth(Conjunction()));
        return value;
    }

    private Expression Conjunction()
    {
        Expression value = Negation();
        while (Accept("&&") || Accept("and"))
            value = Expression.If(value, Truth(Negation()), 0);
        return value;
    }

    private Expression Negation() => Accept("!") || Accept("not") ? Not(Nested(Negation)) : Comparison();

    /// <summary>Comparisons chain as in mathematics: 0 &lt; x &lt; 1 holds where both do.</summary>
    private Expression Comparison()
    {
        Expression left = Sum();
        Expression? all = null;
        while (Next.Text is "<" or "<=" or ">" or ">=" or "==" or "!=")
        {
            string relation = Take();
            Expression right = Sum();
            all = (all ?? 1) * relation switch
            {
                "<" => Expression.Apply(Operation.Less, left, right),
                ">" => Expression.Apply(Operation.Less, right, left),
                "<=" => Expression.Apply(Operation.LessOrEqual, left, right),
                ">=" => Expression.Apply(Operation.LessOrEqual, right, left),
                "==" => Expression.Apply(Operation.Equal, left, right),
                _ => Not(Expression.Apply(Operation.Equal, left, right)),
            };
            left = right;
        }
        return all ?? left;
    }

    private Expression Sum()
    {
        Expression value = Product();
        while (Next.Text is "+" or "-")
            value = Take() == "+" ? value + Product() : value - Product();
        return value;
    }

    private Expression Product()
    {
        Expression value = Signed();
        while (Next.Text is "*" or "/")
            value = Take() == "*" ? value * Signed() : value / Signed();
        return value;
    }

    private Expression Signed() => Accept("-") ? -Nested(Signed) : Accept("+") ? Nested(Signed) : Power();

    private Expression Power()
    {
        Expression value = Atom();
        return Accept("^") || Accept("**") ? Expression.Pow(value, Nested(Signed)) : value;
    }

    private Expression Atom()
    {
        if (Accept("("))
        {
            Expression inner = Nested(Disjunction);
            return Accept(")") ? inner : throw Unexpected("')'");
        }

        Token token = Next;
        if (token.Kind is not (TokenKind.Number or TokenKind.Name))
            throw Unexpected("a number, a name or '('");
        _position++;
        if (token.Kind == TokenKind.Number)
        {
            double number = double.Parse(token.Text, CultureInfo.InvariantCulture);
            return double.IsFinite(number) ? number : throw source.Error(token.Start, $"{token.Text} is too large");
        }
        if (Function.ByName.TryGetValue(token.Text, out Function? function))
            return Call(token, function);
        if (Next.Text != "(")
            return lookUp(token);

        string? nearest = Spelling.Nearest(token.Text, Function.ByName.Keys);
        string advice = nearest is null ? "Write * to multiply." : $"Did you mean '{nearest}'?";
        throw source.Error(token.Start, $"unknown function '{token.Text}'", advice);
    }

    private Expression Call(Token name, Function function)
    {
        if (!Accept("("))
            throw source.Error(name.Start, $"'{name.Text}' is a function", $"Write {name.Text}(...).");
        List<Expression> arguments = [Nested(Disjunction)];
        while (Accept(","))
            arguments.Add(Nested(Disjunction));
        if (!Accept(")"))
            throw Unexpected("')'");
        if (function.Accepts(arguments.Count))
            return function.Call(arguments);

        string wanted = function.Arguments == 1
            ? "1 argument"
            : $"{function.Arguments}{(function.TakesMore ? " or more" : "")} arguments";
        throw source.Error(name.Start, $"'{name.Text}' takes {wanted}, not {arguments.Count}");
    }

    private Expression Nested(Func<Expression> parse)
    {
        _nesting++;
        if (_nesting > MaxNesting)
            throw source.Error(Next.Start, $"more than {MaxNesting} levels of nesting", "Split it into definitions.");
        Expression value = parse();
        _nesting--;
        return value;
    }

    /// <summary>Moves past the next token, and gives its text.</summary>
    private string Take()
    {
        _position++;
        return source.Tokens[_position - 1].Text;
    }

    /// <summary>Moves past the next token if it is this symbol.</summary>
    private bool Accept(string symbol)
    {
        bool found = Next.Text == symbol;
        if (found)
            _position++;
        return found;
    }

    private InputException Unexpected(string wanted)
    {
        string found = Next.Kind == TokenKind.End ? "the expression ends" : $"found '{Next.Text}'";
        bool startsValue = Next.Kind is TokenKind.Number or TokenKind.Name || Next.Text == "(";
        return source.Error(Next.Start, $"expected {wanted} but {found}", startsValue ? "Write * to multiply." : "");
    }
}
