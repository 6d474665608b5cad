using SbmMpi.Expressions;

namespace SbmMpi.Tests.Expressions;

/// <summary>Shorthand for parsing and evaluating.</summary>
internal static class Formula
{
    public static readonly Variable[] SpaceTime = [Variable.X, Variable.Y, Variable.Z, Variable.T];

    public static Scope ScopeOf(params (string Name, string Text)[] definitions) =>
        new(definitions.ToDictionary(definition => definition.Name, definition => definition.Text));

    public static Expression Parse(string text) => ScopeOf().Parse(text, "here", SpaceTime);

    public static double At(this Expression expression, double x, double y = 0, double z = 0, double t = 0)
    {
        double[] result = new double[1];
        new Evaluator(expression).Evaluate(new Point(x, y, z), t, result);
        return result[0];
    }
}
