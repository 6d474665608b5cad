using CsCheck;
using SbmMpi.Expressions;
using static SbmMpi.Tests.Expressions.Formula;

namespace SbmMpi.Tests.Expressions;

public class DerivativeTests
{
    [Fact]
    public void EveryFunctionMatchesDifferences()
    {
        foreach (var (name, function) in Function.ByName)
        {
            string[] arguments = [name == "acosh" ? "1 + x^2" : "0.9 - x^2", "0.1 + x/3", "x"];
            Expression f = Parse($"{name}({string.Join(", ", arguments[..function.Arguments])})");
            Assert.Equal(Difference(f, 0.4), f.Derivative(Variable.X).At(0.4, 0.7), 1e-8);
        }
    }

    [Fact]
    public void RandomSmoothFormulasMatchDifferences()
    {
        string[] forms =
        [
            "(A + B)", "(A - B)", "(A * B)", "A / (2 + sin(B))", "sin(A)^3", "cos(A - B)", "exp(-(A)^2)",
            "(2 + cos(A))^tanh(B)", "log(1 + (A)^2)", "sqrt(1 + (A)^2)", "atan2(A, 2 + sin(B))", "hypot(1, A, B)",
        ];
        Gen<string> formulas = OneOf("x", "x", "y", "-1.5");
        for (int depth = 0; depth < 3; depth++)
        {
            formulas = Gen.Select(OneOf(forms), formulas, formulas,
                (form, a, b) => form.Replace("A", a).Replace("B", b));
        }
        foreach (var (text, step) in Seeded.Draw(Gen.Select(formulas, Gen.Int[-100, 100]), 300))
        {
            Expression f = Parse(text), slope = f.Derivative(Variable.X);
            double x = step / 100.0;
            Assert.Equal(Difference(f, x), slope.At(x, 0.7), 1e-7);
            Assert.Equal(Difference(slope, x), slope.Derivative(Variable.X).At(x, 0.7), 1e-6);
        }
    }

    [Theory]
    [InlineData("x^2", -3, -6)]
    [InlineData("x^20", -1, -20)]
    [InlineData("x^(y + 2)", -3, -6)]
    [InlineData("x^2.5 + x^3.3", 0, 0)]
    [InlineData("if(x > 0, sqrt(x), 2*x)", -1, 2)]
    [InlineData("sqrt(max(0, x)) + max(0, x)^0.3", -1, 0)]
    [InlineData("hypot(x, y)^3", 0, 0)]
    public void StaysFiniteWhereTheDerivativeExists(string text, double x, double expected) =>
        Assert.Equal(expected, Parse(text).Derivative(Variable.X).At(x), 1e-14);

    private static Gen<string> OneOf(params string[] texts) => Gen.Int[0, texts.Length - 1].Select(i => texts[i]);

    private static double Difference(Expression f, double x)
    {
        const double Step = 1e-4;
        double Across(double h) => f.At(x + h, 0.7) - f.At(x - h, 0.7);
        return (8 * Across(Step) - Across(2 * Step)) / (12 * Step);
    }
}
