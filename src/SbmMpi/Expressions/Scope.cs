namespace SbmMpi.Expressions;

/// <summary>The named definitions of a case, which may use one another in any order, and parses with them.</summary>
internal sealed class Scope(IReadOnlyDictionary<string, string> definitions)
{
    /// <summary>In the order of <see cref="Variable"/>.</summary>
    private static readonly string[] VariableNames = ["x", "y", "z", "t", "s"];

    private static readonly Variable[] AllVariables = Enum.GetValues<Variable>();

    /// <summary>On a curve, s is the parameter even if it has a definition, so a name can have two values.</summary>
    private readonly Dictionary<(string Name, bool OnCurve), Expression> _values = [];

    /// <param name="where">The start of any message: the file and key that the text came from.</param>
    /// <param name="allowed">The variables that the text may depend on, directly or through definitions.</param>
    public Expression Parse(string text, string where, params Variable[] allowed)
    {
        bool onCurve = allowed.Contains(Variable.S);
        var source = new ExpressionText(text, where);
        foreach (string name in DefinitionsUsedBy(source, onCurve))
            Resolve(name, onCurve, definition => $"{where}: in the definition of '{definition}'");

        Expression value = Build(source, onCurve, allowed);
        if (value.Constant is { } constant && !double.IsFinite(constant))
            throw source.Error(0, $"the value is {(double.IsNaN(constant) ? "not a real number" : "infinite")}");
        return value;
    }

    /// <summary>Checks every definition, used or not.</summary>
    /// <param name="whereOf">Gives the start of a message about the definition of a name.</param>
    public void Validate(Func<string, string> whereOf)
    {
        foreach (string name in definitions.Keys)
            Resolve(name, onCurve: false, whereOf);
    }

    private static void CheckName(string name, string where)
    {
        string? problem = name switch
        {
            "x" or "y" or "z" or "t" or "pi" or "and" or "or" or "not" => "is built in",
            _ when Function.ByName.ContainsKey(name) => "is a function",
            _ when !ExpressionText.IsName(name) => "must be a letter followed by letters, digits or _",
            _ => null,
        };
        if (problem is not null)
            throw new InputException($"{where}: the name '{name}' {problem}. Choose another.");
    }

    private Queue<string> DefinitionsUsedBy(ExpressionText source, bool onCurve) => new(source.Tokens
        .Where(token => token.Kind == TokenKind.Name && IsDefined(token.Text, onCurve))
        .Select(token => token.Text));

    private bool IsDefined(string name, bool onCurve) => definitions.ContainsKey(name) && !(onCurve && name == "s");

    /// <summary>Builds a definition after those it uses. The stack is explicit, so chains can be any length.</summary>
    private void Resolve(string root, bool onCurve, Func<string, string> whereOf)
    {
        var path = new Stack<(string Name, ExpressionText Text, Queue<string> Uses)>();
        var entered = new HashSet<string>();
        Enter(root);
        while (path.TryPeek(out var top))
        {
            if (top.Uses.TryDequeue(out string? used))
            {
                Enter(used);
                continue;
            }
            path.Pop();
            _values[(top.Name, onCurve)] = Build(top.Text, onCurve, AllVariables);
        }

        void Enter(string name)
        {
            if (_values.ContainsKey((name, onCurve)))
                return;
            string where = whereOf(name);
            if (!entered.Add(name))
            {
                var cycle = path.Select(step => step.Name).Reverse().SkipWhile(step => step != name).Append(name);
                throw new InputException($"{where}: the definitions are circular: {string.Join(" -> ", cycle)}.");
            }
            CheckName(name, where);
            var source = new ExpressionText(definitions[name], where);
            path.Push((name, source, DefinitionsUsedBy(source, onCurve)));
        }
    }

    private Expression Build(ExpressionText source, bool onCurve, Variable[] allowed)
    {
        return new Parser(source, LookUp).Parse();

        Expression LookUp(Token name)
        {
            Expression value = ValueOf(name.Text, onCurve) ?? throw Unknown(source, name, allowed);
            foreach (Variable variable in AllVariables)
            {
                if (value.DependsOn(variable) && !allowed.Contains(variable))
                    throw NotAllowed(source, name, variable, allowed);
            }
            return value;
        }
    }

    private Expression? ValueOf(string name, bool onCurve)
    {
        if (IsDefined(name, onCurve))
            return _values[(name, onCurve)];
        if (name is "pi" or "π")
            return Math.PI;
        int variable = Array.IndexOf(VariableNames, name);
        return variable < 0 ? null : Expression.Of((Variable)variable);
    }

    private InputException Unknown(ExpressionText source, Token name, Variable[] allowed)
    {
        var known = definitions.Keys.Concat(allowed.Select(NameOf)).Append("pi").Concat(Function.ByName.Keys);
        string advice = Spelling.Nearest(name.Text, known) is { } nearest ? $"Did you mean '{nearest}'?"
            : name.Text == "e" ? "Write exp(1) for Euler's number."
            : "Add it to [definitions].";
        return source.Error(name.Start, $"unknown name '{name.Text}'", advice);
    }

    private static InputException NotAllowed(ExpressionText source, Token name, Variable variable, Variable[] allowed)
    {
        string subject = name.Text == NameOf(variable) ? "" : $" depends on {NameOf(variable)}, which";
        string advice = allowed.Length == 0
            ? "This value must be a constant."
            : $"This value can depend on {string.Join(", ", allowed.Select(NameOf))} only.";
        return source.Error(name.Start, $"'{name.Text}'{subject} is not allowed here", advice);
    }

    private static string NameOf(Variable variable) => VariableNames[(int)variable];
}
