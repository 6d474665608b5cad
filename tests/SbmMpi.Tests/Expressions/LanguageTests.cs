using CsCheck;
using SbmMpi.Expressions;
using static SbmMpi.Tests.Expressions.Formula;

namespace SbmMpi.Tests.Expressions;

public class LanguageTests
{
    [Theory]
    [InlineData("-x^2", -9)]
    [InlineData("2^x^2", 512)]
    [InlineData("2**-x", 0.125)]
    [InlineData("1 - x - 2", -4)]
    [InlineData("36 / x / 2 * 3", 18)]
    [InlineData("1.5e1 + .5 + 2. + 1E-1*x", 17.8)]
    [InlineData("(-x)^3 + x^-2 * 9 + (x + 1)^1.5 + (x + 1)^-0.5", -17.5)]
    [InlineData("(x < 3) + 2*(x <= 3) + 4*(x > 2) + 8*(x >= 4) + 16*(x == 3) + 32*(x != 3)", 22)]
    [InlineData("(0 < x < 2) + 2*(0 < x < 4)", 2)]
    [InlineData("(x > 5 and x > 0 or x) + 2*(x && 0) + 4*(0 || x) + 8*(not x > 5) + 16*(!x)", 13)]
    [InlineData("if(x > 0, 7, log(-x)) + if(x < 0, 1/(x - 3), 1)", 8)]
    [InlineData("mod(-x, 2) + min(x, 5, 2) + max(x, 1) + hypot(x, 4, 12)", 19)]
    [InlineData("floor(-x/2) + ceil(x/2) + round(x - 0.5) + sign(-x) + abs(-x)", 5)]
    [InlineData("atan2(x, 0)/pi + log10(1000) + pow(2, x)", 11.5)]
    [InlineData("2 × x − 1", 5)]
    public void ReadsAsMathematicsWhetherFoldedOrEvaluated(string text, double atThree)
    {
        Assert.Equal(atThree, Parse(text).At(3), 1e-14);
        var folded = ScopeOf(("three", "3")).Parse(text.Replace("max", "MAX").Replace("x", "three")
            .Replace("MAX", "max"), "here");
        Assert.Equal(atThree, folded.Constant!.Value, 1e-14);
    }

    [Theory]
    [InlineData("", "the expression ends")]
    [InlineData("1 + (x", "expected ')' but the expression ends, at column 7")]
    [InlineData("2x", "Write * to multiply")]
    [InlineData("1 + mahc", "unknown name 'mahc', at column 5 of \"1 + mahc\". Did you mean 'mach'?")]
    [InlineData("Sin(x)", "Did you mean 'sin'?")]
    [InlineData("sin", "is a function")]
    [InlineData("atan2(x)", "takes 2 arguments, not 1")]
    [InlineData("x = 1", "Write ==")]
    [InlineData("x + t", "'t' is not allowed here, at column 5")]
    [InlineData("wave", "'wave' depends on t, which is not allowed")]
    [InlineData("a", "circular: b -> c -> b")]
    [InlineData("sqrt(-1)", "not a real number")]
    [InlineData("1e999*x", "too large")]
    public void MistakesAreNamedAndPlaced(string text, string expected)
    {
        Scope scope = ScopeOf(("mach", "2"), ("wave", "x - t"), ("a", "b"), ("b", "c + 1"), ("c", "2*b"));
        string message = Assert.Throws<InputException>(() => scope.Parse(text, "key", Variable.X)).Message;
        Assert.StartsWith("key: ", message);
        Assert.Contains(expected, message);
    }

    [Theory]
    [InlineData("x", "1")]
    [InlineData("pi", "3")]
    [InlineData("sin", "1")]
    [InlineData("my-name", "1")]
    [InlineData("unused", "1 +")]
    [InlineData("own", "own")]
    public void ValidationBlamesTheBadDefinition(string name, string text)
    {
        Scope scope = ScopeOf(("e", "2"), (name, text));
        Assert.StartsWith($"[{name}]: ", Assert.Throws<InputException>(() => scope.Validate(n => $"[{n}]")).Message);
    }

    [Fact]
    public void ADefinitionNamedSYieldsToTheCurveParameter()
    {
        Scope scope = ScopeOf(("r", "2*s"), ("s", "5"));
        Assert.Equal(10, scope.Parse("r", "here").Constant);
        Assert.Equal(2, scope.Parse("r", "here", Variable.S).Derivative(Variable.S).Constant);
    }

    [Fact]
    public void LongChainsOfSharedDefinitionsNeitherOverflowNorExplode()
    {
        var chain = Enumerable.Range(1, 20_000).Select(i => ($"d{i}", $"(d{i - 1} + d{i - 1})/2"));
        Expression last = ScopeOf([("d0", "x^3"), .. chain]).Parse("d20000", "here", Variable.X);
        Assert.Equal(12, last.Derivative(Variable.X).Derivative(Variable.X).At(2));
    }

    [Theory]
    [InlineData("(", 5000, "nesting")]
    [InlineData("-", 5000, "nesting")]
    [InlineData("!", 5000, "nesting")]
    [InlineData("x^", 5000, "nesting")]
    [InlineData("x+", 60_000, "characters")]
    public void TextPastTheLimitsIsRefused(string piece, int count, string expected)
    {
        string text = string.Concat(Enumerable.Repeat(piece, count)) + "x";
        Assert.Contains(expected, Assert.Throws<InputException>(() => Parse(text)).Message);
    }

    [Fact]
    public void MutatedTextGivesAValueOrACleanRefusal()
    {
        const string Original = "if(0 < x && y != 1e-3, max(r, 2.5)^-1.5, atan2(y, -x)**2) / (1 + sin(pi*t))";
        var letters = Gen.Char["()+-*/^,.<=!&|e019xyrs_ \0π\ud800"].Array[0, 2];
        var edit = Gen.Select(Gen.Int[0, 1000], Gen.Int[0, 3], letters);
        int accepted = 0, refused = 0;
        foreach (var edits in Seeded.Draw(edit.Array[1, 3], 3000))
        {
            string text = Original;
            foreach (var (place, removed, added) in edits)
            {
                int at = place % (text.Length - removed);
                text = text.Remove(at, removed).Insert(at, new string(added));
            }
            try
            {
                ScopeOf(("r", "hypot(x, y)")).Parse(text, "key", SpaceTime).Derivative(Variable.X).At(0.3, 0.4);
                accepted++;
            }
            catch (InputException error)
            {
                Assert.StartsWith("key: ", error.Message);
                refused++;
            }
        }
        Assert.True(accepted > 50 && refused > 50);
    }
}
