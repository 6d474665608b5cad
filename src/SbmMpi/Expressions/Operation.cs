namespace SbmMpi.Expressions;

/// <summary>What a node of an expression does. Everything else in the language is written in terms of these.</summary>
internal enum Operation
{
    Constant, Variable,
    Add, Subtract, Multiply, Divide, Negate, Pow, Mod,
    Less, LessOrEqual, Equal, If,
    Abs, Sign, Min, Max, Floor, Ceil, Round,
    Sqrt, Cbrt, Hypot, Exp, Log, Log10, Log2,
    Sin, Cos, Tan, Asin, Acos, Atan, Atan2,
    Sinh, Cosh, Tanh, Asinh, Acosh, Atanh,

    /// <summary>A product that is zero where its first factor is, even if the second is infinite.</summary>
    Scale,
}

/// <summary>The meaning of each operation on plain numbers.</summary>
internal static class Arithmetic
{
    public static double Apply(this Operation operation, double a, double b) => operation switch
    {
        Operation.Add => a + b,
        Operation.Subtract => a - b,
        Operation.Multiply => a * b,
        Operation.Scale => a == 0 ? 0 : a * b,
        Operation.Divide => a / b,
        Operation.Negate => -a,
        Operation.Pow => Math.Pow(a, b),
        Operation.Mod => Modulo(a, b),
        Operation.Less => a < b ? 1 : 0,
        Operation.LessOrEqual => a <= b ? 1 : 0,
        Operation.Equal => a == b ? 1 : 0,
        Operation.Abs => Math.Abs(a),
        Operation.Sign => a > 0 ? 1 : a < 0 ? -1 : a,
        Operation.Min => Math.Min(a, b),
        Operation.Max => Math.Max(a, b),
        Operation.Floor => Math.Floor(a),
        Operation.Ceil => Math.Ceiling(a),
        Operation.Round => Math.Round(a, MidpointRounding.AwayFromZero),
        Operation.Sqrt => Math.Sqrt(a),
        Operation.Cbrt => Math.Cbrt(a),
        Operation.Hypot => double.Hypot(a, b),
        Operation.Exp => Math.Exp(a),
        Operation.Log => Math.Log(a),
        Operation.Log10 => Math.Log10(a),
        Operation.Log2 => Math.Log2(a),
        Operation.Sin => Math.Sin(a),
        Operation.Cos => Math.Cos(a),
        Operation.Tan => Math.Tan(a),
        Operation.Asin => Math.Asin(a),
        Operation.Acos => Math.Acos(a),
        Operation.Atan => Math.Atan(a),
        Operation.Atan2 => Math.Atan2(a, b),
        Operation.Sinh => Math.Sinh(a),
        Operation.Cosh => Math.Cosh(a),
        Operation.Tanh => Math.Tanh(a),
        Operation.Asinh => Math.Asinh(a),
        Operation.Acosh => Math.Acosh(a),
        Operation.Atanh => Math.Atanh(a),
        _ => throw new ArgumentOutOfRangeException(nameof(operation)),
    };

    /// <summary>The remainder with the sign of the divisor, so that mod(x, period) is periodic through zero.</summary>
    private static double Modulo(double a, double b)
    {
        double remainder = a % b;
        return remainder != 0 && remainder < 0 != b < 0 ? remainder + b : remainder;
    }
}
