namespace SbmMpi.Expressions;

/// <summary>A function that users can call by name.</summary>
/// <param name="Arguments">How many arguments it takes; the least number, if it <paramref name="TakesMore"/>.</param>
internal sealed record Function(Operation Operation, int Arguments = 1, bool TakesMore = false)
{
    public static IReadOnlyDictionary<string, Function> ByName { get; } = new Dictionary<string, Function>
    {
        ["sin"] = new(Operation.Sin),
        ["cos"] = new(Operation.Cos),
        ["tan"] = new(Operation.Tan),
        ["asin"] = new(Operation.Asin),
        ["acos"] = new(Operation.Acos),
        ["atan"] = new(Operation.Atan),
        ["atan2"] = new(Operation.Atan2, 2),
        ["sinh"] = new(Operation.Sinh),
        ["cosh"] = new(Operation.Cosh),
        ["tanh"] = new(Operation.Tanh),
        ["asinh"] = new(Operation.Asinh),
        ["acosh"] = new(Operation.Acosh),
        ["atanh"] = new(Operation.Atanh),
        ["exp"] = new(Operation.Exp),
        ["log"] = new(Operation.Log),
        ["ln"] = new(Operation.Log),
        ["log10"] = new(Operation.Log10),
        ["log2"] = new(Operation.Log2),
        ["sqrt"] = new(Operation.Sqrt),
        ["cbrt"] = new(Operation.Cbrt),
        ["pow"] = new(Operation.Pow, 2),
        ["hypot"] = new(Operation.Hypot, 2, TakesMore: true),
        ["abs"] = new(Operation.Abs),
        ["sign"] = new(Operation.Sign),
        ["min"] = new(Operation.Min, 2, TakesMore: true),
        ["max"] = new(Operation.Max, 2, TakesMore: true),
        ["floor"] = new(Operation.Floor),
        ["ceil"] = new(Operation.Ceil),
        ["round"] = new(Operation.Round),
        ["mod"] = new(Operation.Mod, 2),
        ["if"] = new(Operation.If, 3),
    };

    public bool Accepts(int count) => count == Arguments || (TakesMore && count > Arguments);

    public Expression Call(List<Expression> arguments) => Operation switch
    {
        Operation.If => Expression.If(arguments[0], arguments[1], arguments[2]),
        Operation.Pow => Expression.Pow(arguments[0], arguments[1]),
        _ when Arguments == 1 => Expression.Apply(Operation, arguments[0]),
        _ => arguments.Aggregate((a, b) => Expression.Apply(Operation, a, b)),
    };
}
