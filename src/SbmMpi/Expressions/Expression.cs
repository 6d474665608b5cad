namespace SbmMpi.Expressions;

/// <summary>
/// An immutable formula. Operands are shared, not copied, and nothing walks them by recursion, so work is linear in
/// the number of nodes and no depth overflows the stack.
/// </summary>
internal sealed class Expression
{
    public const int VariableCount = (int)Variable.S + 1;

    /// <summary>Up to here, repeated squaring is faster than pow and loses only a few bits.</summary>
    private const int LargestProductPower = 16;

    private static readonly Expression[] Variables =
        [.. Enumerable.Range(0, VariableCount).Select(index => new Expression(Operation.Variable, [], 1 << index))];

    private readonly Expression[] _operands;
    private readonly int _variableMask;
    private Expression?[]? _derivatives;

    private Expression(Operation operation, Expression[] operands, int variableMask, double? constant = null)
    {
        Operation = operation;
        Constant = constant;
        _operands = operands;
        _variableMask = variableMask;
    }

    public Operation Operation { get; }

    /// <summary>The value, where it depends on no variable.</summary>
    public double? Constant { get; }

    public ReadOnlySpan<Expression> Operands => _operands;

    public static implicit operator Expression(double value) => new(Operation.Constant, [], 0, value);

    public static Expression operator +(Expression a, Expression b) =>
        a.Constant == 0 ? b : b.Constant == 0 ? a : Apply(Operation.Add, a, b);

    public static Expression operator -(Expression a, Expression b) =>
        b.Constant == 0 ? a : a.Constant == 0 ? -b : Apply(Operation.Subtract, a, b);

    public static Expression operator *(Expression a, Expression b) => (a.Constant, b.Constant) switch
    {
        (0, null) or (null, 0) => 0,
        (1, _) => b,
        (_, 1) => a,
        _ => Apply(Operation.Multiply, a, b),
    };

    public static Expression operator /(Expression a, Expression b) =>
        (a.Constant, b.Constant) is (0, null) or (_, 1) ? a : Apply(Operation.Divide, a, b);

    public static Expression operator -(Expression a) =>
        a.Operation == Operation.Negate ? a._operands[0] : Apply(Operation.Negate, a);

    public static Expression Of(Variable variable) => Variables[(int)variable];

    public static Expression Sqrt(Expression a) => Apply(Operation.Sqrt, a);

    public static Expression Sin(Expression a) => Apply(Operation.Sin, a);

    public static Expression Cos(Expression a) => Apply(Operation.Cos, a);

    public static Expression Pow(Expression a, Expression b)
    {
        if (a.Constant is not null || b.Constant is not { } power)
            return Apply(Operation.Pow, a, b);
        if (Math.Abs(power) > LargestProductPower || !double.IsInteger(2 * power))
            return Apply(Operation.Pow, a, b);
        if (power < 0)
            return 1 / Pow(a, -power);

        Expression product = 1, square = a;
        for (int bits = (int)power; bits > 0; bits >>= 1, square *= square)
        {
            if (int.IsOddInteger(bits))
                product *= square;
        }
        return double.IsInteger(power) ? product : Scale(product, Sqrt(a));
    }

    /// <inheritdoc cref="Operation.Scale"/>
    public static Expression Scale(Expression a, Expression b) =>
        a.Constant == 0 ? 0 : a.Constant is null && b.Constant is null ? Apply(Operation.Scale, a, b) : a * b;

    /// <summary>A selection, not a blend: the branch not taken may be infinite or not a number.</summary>
    public static Expression If(Expression condition, Expression then, Expression otherwise)
    {
        if (condition.Constant is { } known)
            return known != 0 ? then : otherwise;
        if (then == otherwise || (then.Constant is { } value && value == otherwise.Constant))
            return then;
        int mask = condition._variableMask | then._variableMask | otherwise._variableMask;
        return new Expression(Operation.If, [condition, then, otherwise], mask);
    }

    /// <summary>An operation of one or two operands, worked out at once if they are constant.</summary>
    public static Expression Apply(Operation operation, params Expression[] operands) =>
        operands[0].Constant is { } a && operands[^1].Constant is { } b
            ? operation.Apply(a, b)
            : new Expression(operation, operands, operands[0]._variableMask | operands[^1]._variableMask);

    /// <summary>Each node under the roots once, operands first, without entering those that are left out.</summary>
    public static List<Expression> InOrder(IEnumerable<Expression> roots, Func<Expression, bool> leaveOut)
    {
        var order = new List<Expression>();
        var seen = new HashSet<Expression>();
        var pending = new Stack<(Expression Node, bool Expanded)>(roots.Reverse().Select(root => (root, false)));
        while (pending.TryPop(out var top))
        {
            if (top.Expanded)
            {
                order.Add(top.Node);
            }
            else if (!leaveOut(top.Node) && seen.Add(top.Node))
            {
                pending.Push((top.Node, true));
                for (int i = top.Node._operands.Length - 1; i >= 0; i--)
                    pending.Push((top.Node._operands[i], false));
            }
        }
        return order;
    }

    public bool DependsOn(Variable variable) => (_variableMask & (1 << (int)variable)) != 0;

    /// <summary>The exact partial derivative. Each node remembers its own, so what was shared stays shared.</summary>
    public Expression Derivative(Variable variable)
    {
        Expression? Known(Expression node) => node.DependsOn(variable) ? node._derivatives?[(int)variable] : 0;

        foreach (Expression node in InOrder([this], node => Known(node) is not null))
        {
            Expression[] slopes = Array.ConvertAll(node._operands, operand => Known(operand)!);
            LazyInitializer.EnsureInitialized(ref node._derivatives, () => new Expression?[VariableCount]);
            node._derivatives[(int)variable] = ChainRule.Apply(node, slopes);
        }
        return Known(this)!;
    }
}
