using System.Text.RegularExpressions;
using CsCheck;
using SbmMpi.Tests.Expressions;

namespace SbmMpi.Tests.Cases;

/// <summary>Whatever is done to a case or its mesh, it runs, fails as a solution, or is refused.</summary>
public partial class MutationTests : CaseTests
{
    private const string Extras = """
        cfl = 0.1
        method = "ader"
        [forces]
        boundaries = ["floor"]
        state = "free"
        length = 1
        moment_center = [0, 0]
        [states.free]
        density = 1
        pressure = 1
        mach = 0.5
        angle = 0
        [probes]
        middle = [0.5, 0.5]
        [output]
        interval = 0.02
        checkpoint_interval = "1h"
        """;

    private static readonly string[] Shapes =
    [
        "{ type = 'circle', center = [0.5, -2], radius = 2.06 }",
        "{ type = 'curve', x = 's', y = 's*(1 - s)/10', range = [0, 1] }",
        "{ type = 'level-set', function = 'y - x*(1 - x)/10' }",
        "{ type = 'fitted', corner_angle = 30 }",
    ];

    private static readonly string[] Numbers = ["0", "-1", "1", "3", "5", "0.5", "1e-300", "1e-9", "1e9", "1e308"];

    private static readonly string[] Words =
    [
        .. Numbers, "", "nan", "true", "[]", "[[1]]", "{}", "''", "'x'", "'t'", "'1/0'", "'sqrt(x - 1)'", "1979-05-27",
        "\n", "[", "\"", ".", "\0", "x", "s", "t", "steady", "periodic", "outflow", "inflow", "characteristic", "rk4",
    ];

    [Fact]
    public void OfACase() => Check(1500, Words, (mutate, shape) => Square(mutate(FullCase(shape))));

    [Fact]
    public void OfACasesNumbers() => Check(500, Numbers, (mutate, shape) => Square(mutate(FullCase(shape))), Number());

    [Fact]
    public void OfAMesh() =>
        Check(500, Numbers, (mutate, shape) => Square(FullCase(shape), mutate(MeshText())), Number());

    private static string FullCase(string shape) =>
        CaseText($"wall\"=>wall\"|shape = {shape}", "[def=>scale = 1|[def", "[flow]=>[flow]|gamma = 1.4|exact = 'free'")
        + Extras;

    private static void Check(
        int trials, string[] words, Func<Func<string, string>, string, Trial> make, Regex? pieces = null)
    {
        Gen<(double Place, string Word)[]> changes = Gen.Select(Gen.Double.Unit, OneOf(words)).Array[1, 2];
        int ran = 0;
        foreach (((double, string)[] mutation, string shape) in Seeded.Draw(changes.Select(OneOf(Shapes)), trials))
        {
            string text = "";
            Trial trial = make(original => text = mutation.Aggregate(original, Replace), shape);
            Exception? failure = Record.Exception(trial.With("time.max_steps=3").Solve);
            Assert.True(failure is null or SolverException { ExitCode: 2 or 3 }, $"{failure}\n{shape}\n{text}");
            ran += failure == null ? 1 : 0;
        }
        Assert.InRange(ran, trials / 50, trials - 1);

        string Replace(string text, (double Place, string Word) change)
        {
            MatchCollection all = (pieces ?? Piece()).Matches(text);
            Match chosen = all[(int)(change.Place * all.Count)];
            return text.Remove(chosen.Index, chosen.Length).Insert(chosen.Index, change.Word);
        }
    }

    private static Gen<string> OneOf(string[] choices) => Gen.Int[0, choices.Length - 1].Select(i => choices[i]);

    /// <summary>A whole value, or a word or sign elsewhere.</summary>
    [GeneratedRegex(@"(?<== )(""[^""]*""|'[^']*'|\[.*\]$)|[\w.-]+|\S", RegexOptions.Multiline)]
    private static partial Regex Piece();

    [GeneratedRegex(@"\b[\d.]+\b")]
    private static partial Regex Number();
}
