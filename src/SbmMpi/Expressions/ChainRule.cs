using static SbmMpi.Expressions.Expression;

namespace SbmMpi.Expressions;

/// <summary>
/// The derivative of each operation. Outer slopes that can be infinite are scaled, not multiplied, so that the result
/// is zero where the argument stands still, as in the flat part of sqrt(max(0, x)).
/// </summary>
internal static class ChainRule
{
    /// <summary>The derivative of <paramref name="f"/>, given those of its operands.</summary>
    public static Expression Apply(Expression f, Expression[] slopes)
    {
        if (f.Operation == Operation.Variable)
            return 1;

        Expression a = f.Operands[0], b = f.Operands[^1], da = slopes[0], db = slopes[^1];
        return f.Operation switch
        {
            Operation.Add => da + db,
            Operation.Subtract => da - db,
            Operation.Multiply => a == b ? 2 * a * da : da * b + a * db,
            Operation.Scale => Scale(da, b) + Scale(a, db),
            Operation.Divide => (da - f * db) / b,
            Operation.Negate => -da,
            Operation.Pow => Scale(da, b * Pow(a, b - 1)) + Scale(db * f, Of(Operation.Log, a)),
            Operation.Mod => da - db * Of(Operation.Floor, a / b),
            Operation.If => If(a, slopes[1], db),
            Operation.Abs => Of(Operation.Sign, a) * da,
            Operation.Min => If(Expression.Apply(Operation.Less, a, b), da, db),
            Operation.Max => If(Expression.Apply(Operation.Less, b, a), da, db),
            Operation.Sqrt => Scale(da, 0.5 / f),
            Operation.Cbrt => Scale(da, 1 / (3 * f * f)),
            Operation.Hypot => Scale(a * da + b * db, 1 / f),
            Operation.Exp => f * da,
            Operation.Log => da / a,
            Operation.Log10 => da / (Math.Log(10) * a),
            Operation.Log2 => da / (Math.Log(2) * a),
            Operation.Sin => Cos(a) * da,
            Operation.Cos => -Sin(a) * da,
            Operation.Tan => (1 + f * f) * da,
            Operation.Asin => Scale(da, 1 / Sqrt(1 - a * a)),
            Operation.Acos => Scale(da, -1 / Sqrt(1 - a * a)),
            Operation.Atan => da / (1 + a * a),
            Operation.Atan2 => (b * da - a * db) / (a * a + b * b),
            Operation.Sinh => Of(Operation.Cosh, a) * da,
            Operation.Cosh => Of(Operation.Sinh, a) * da,
            Operation.Tanh => (1 - f * f) * da,
            Operation.Asinh => da / Sqrt(a * a + 1),
            Operation.Acosh => Scale(da, 1 / Sqrt(a * a - 1)),
            Operation.Atanh => da / (1 - a * a),
            Operation.Less or Operation.LessOrEqual or Operation.Equal => 0,
            Operation.Sign or Operation.Floor or Operation.Ceil or Operation.Round => 0,
            _ => throw new ArgumentOutOfRangeException(nameof(f)),
        };
    }

    private static Expression Of(Operation function, Expression argument) => Expression.Apply(function, argument);
}
