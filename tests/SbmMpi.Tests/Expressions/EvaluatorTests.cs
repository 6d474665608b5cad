using SbmMpi.Expressions;
using static SbmMpi.Tests.Expressions.Formula;

namespace SbmMpi.Tests.Expressions;

public class EvaluatorTests
{
    private static readonly string[] Mixed =
    [
        "sin(x*y)*exp(z) + cos(t)*x", "cos(x) - abs(y)^1.4", "if(x < y, sqrt(x), min(y, z))", "x", "2", "sin(t)",
        "sin(y*x)^3 / (1 + z^2)",
    ];

    [Theory]
    [InlineData("sin(x)", 1e-8)]
    [InlineData("sin(x)", 10)]
    [InlineData("sin(x)", 3e8)]
    [InlineData("cos(x)", 10)]
    [InlineData("cos(x)", 3e8)]
    [InlineData("exp(x)", 1)]
    [InlineData("exp(x)", 800)]
    public void VectorFunctionsAreWithinAnUlpOfTheLibrary(string text, double range)
    {
        Func<double, double> exact = text[0] == 's' ? Math.Sin : text[0] == 'c' ? Math.Cos : Math.Exp;
        var zeros = Enumerable.Range(-200, 400).Select(k => k * Math.PI / 2);
        double[] x = [.. Random(50_000, range, 1), .. zeros, double.NegativeInfinity, double.NaN, 1e300];
        double[] results = new double[x.Length];
        new Evaluator(Parse(text)).Evaluate(x, x, [], 0, results);
        for (int i = 0; i < x.Length; i++)
        {
            double expected = exact(x[i]), found = results[i];
            bool close = found >= Math.BitDecrement(expected) && found <= Math.BitIncrement(expected);
            if (!close)
                Assert.Equal((x[i], expected), (x[i], found));
        }
    }

    [Theory]
    [InlineData(0)]
    [InlineData(3)]
    [InlineData(128)]
    [InlineData(301)]
    public void APointGivesTheSameBitsAloneAsInACrowd(int count)
    {
        double[] x = Random(count, 5, 1), y = Random(count, 5, 2), z = Random(count, 5, 3);
        for (int i = 2; i < count; i += 7)
            (x[i], z[i]) = (1e15 * x[i], 200 * z[i]);
        double[] results = new double[count * Mixed.Length];
        new Evaluator([.. Mixed.Select(Parse)]).Evaluate(x, y, z, 0.3, results);

        var alone = Mixed.Select(Parse).SelectMany(f => x.Select((_, i) => f.At(x[i], y[i], z[i], 0.3)));
        Assert.Equal(alone, results);
    }

    [Fact]
    public void EvaluationAllocatesNothing()
    {
        var evaluator = new Evaluator([.. Mixed.Select(Parse)]);
        double[] x = Random(1000, 5, 1), results = new double[1000 * Mixed.Length];
        evaluator.Evaluate(x, x, x, 0, results);
        long before = GC.GetAllocatedBytesForCurrentThread();
        evaluator.Evaluate(x, x, x, 1, results);
        Assert.Equal(before, GC.GetAllocatedBytesForCurrentThread());
    }

    [Fact]
    public void EqualSubexpressionsAreComputedOnceAndRegistersReused()
    {
        var tape = new Tape([Parse("sin(x + y) * cos(t)"), Parse("1 + sin(y + x)")]);
        Assert.Single(tape.Varying, step => step.Operation == Operation.Sin);
        Assert.Single(tape.Uniform);
        Assert.InRange(new Tape([Parse(string.Join("+", Enumerable.Repeat("x*y", 500)))]).RegisterCount, 5, 8);
    }

    private static double[] Random(int count, double range, int seed)
    {
        var random = new Random(seed);
        return [.. Enumerable.Range(0, count).Select(_ => range * (2 * random.NextDouble() - 1))];
    }
}
