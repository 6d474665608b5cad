using System.Text;
using System.Text.RegularExpressions;
using SbmMpi.Cases;

namespace SbmMpi.Tests.Cases;

/// <summary>The same flow, however its files were written and wherever they lie.</summary>
public class SpellingTests : CaseTests
{
    [Theory]
    [InlineData("utf-8", true, "\r\n")]
    [InlineData("utf-8", false, "\r")]
    [InlineData("utf-16", true, "\r\n")]
    [InlineData("utf-16BE", false, "\n")]
    [InlineData("latin1", false, "\n")]
    public void AnyEncodingAndLineEnding(string name, bool marked, string ending)
    {
        ResultFiles plain = Square().Solve();
        Trial trial = Square(meshText: MeshText("floor=>entrée"));
        var encoding = Encoding.GetEncoding(name);
        string text = CaseText("A stream=>Écoulement à 20 °C", "s.floor=>s.\"entrée\"").ReplaceLineEndings(ending);
        File.WriteAllBytes(trial.Case, [.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)]);
        plain.AssertSameBits(trial.Solve());
    }

    [Theory]
    [InlineData("s.floor=>s.Floor", "floor=>FLOOR")]
    [InlineData("s.floor=>s.1", "3|1 1 \"floor\"=>2")]
    [InlineData("s.floor=>s.default", "|1 1 2 1=>|1 1 2 0")]
    [InlineData("0.05=>'1/20'", " 0|=> 7|")]
    [InlineData(
        "[def=>scale = 0.001|[def", "2 1 0 0|3 1 1 0|4 0 1 0|5 0.5 0.25=>2 1e3 0 0|3 1e3 1e3 0|4 0 1e3 0|5 500 250")]
    public void AnyNamesAndUnits(string caseEdit, string meshEdit) =>
        Square().Solve().AssertSameBits(Square(CaseText(caseEdit), MeshText(meshEdit)).Solve());

    [Theory]
    [InlineData(1e6, 1)]
    [InlineData(0, 1e-6)]
    [InlineData(0, 1e6)]
    public void AnyPlaceAndSize(double offset, double size)
    {
        // The swirl has a curved wall and a source, so every use of a position takes part.
        string disk = Trial.Fixture("format1/disk.msh");
        Trial home = Reference("swirl", $"mesh.file={disk}", "time.end=0.02", "probes.a=[0.3, 0.2]");
        string mesh = string.Join('\n', File.ReadLines(disk).Select(Move));
        string text = Regex.Replace(
            File.ReadAllText(home.Case), @"\b[xy]\b", $"(($0 - {offset})/{size})");
        Trial away = Square(text, mesh).With(
            "mesh.file=square.msh",
            $"time.end={0.02 * size}",
            $"probes.a=[{offset + 0.3 * size}, {offset + 0.2 * size}]",
            $"boundaries.rim.shape={{ type = 'circle', center = [{offset}, {offset}], radius = {size} }}");
        string[] probe = ["probes", "a", "density"];
        Assert.Equal(home.Solve().Number(probe), away.Solve().Number(probe), 1e-8);

        string Move(string line) => line.Split(' ') is [string node, string x, string y, "0"]
            ? $"{node} {offset + size * double.Parse(x)} {offset + size * double.Parse(y)} 0"
            : line;
    }

    [Theory]
    [InlineData("de_DE.UTF-8", Launcher.OpenMpi, "mes données")]
    [InlineData("tr_TR.ISO-8859-9", Launcher.Mpich, "çalışma 12:30")]
    [InlineData("C", Launcher.Mpich, "mes données")]
    public void AnyLocaleAndPath(string locale, Launcher launcher, string name)
    {
        string folder = Directory.CreateDirectory(Scratch[name]).FullName;
        File.WriteAllText($"{folder}/carré 1.msh", MeshText());
        File.WriteAllText($"{folder}/été.toml", CaseText("square.msh=>carré 1.msh"));
        var trial = new Trial($"{folder}/été.toml", $"{folder}/résultats d'été");
        Outcome outcome = Sbm.Execute(trial.Command(launcher, 2).Under("env", $"LC_ALL={locale}"));
        Assert.Contains("t = 0.05,", outcome.Expect(0).Output);
        ResultFiles plain = Square().Solve();
        plain.AssertSameBits(trial.Files);
        Assert.Equal(plain.Table("history.csv")["time"], trial.Files.Table("history.csv")["time"]);
    }

    [Fact]
    public void ACoordinateListBesideTheCase()
    {
        // A title, semicolons, millimetres, and a first point that is repeated at the end.
        IEnumerable<string> points = Enumerable.Range(0, 201)
            .Select(i => $"{1000 * double.CosPi(i / 100.0)};{1000 * double.SinPi(i / 100.0)}");
        Scratch.Write("my rim.csv", string.Join("\r\n", points.Prepend("Rim of the vessel")));
        string disk = File.ReadAllText(Repository.File("cases/reference/disk.msh"));
        Trial round = Square(File.ReadAllText(Trial.Reference("swirl")), disk)
            .With("mesh.file=square.msh", "time.end=0.05");
        Trial listed = Twin(round).With("boundaries.rim.shape={ type = 'points', file = 'my rim.csv', scale = 1e-3 }");
        Near.Equal(round.Solve().Solution, listed.Solve().Solution, 1e-7);
    }

    [Theory]
    [InlineData("90", 90.0)]
    [InlineData("1h 30min", 5400.0)]
    [InlineData("30:00", 1800.0)]
    [InlineData("1:30:00", 5400.0)]
    [InlineData("2-12", 216000.0)]
    [InlineData("1e-3", 0.001)]
    [InlineData("0", null)]
    [InlineData("-5m", null)]
    [InlineData("1h30", null)]
    public void DurationsAsPeopleAndSlurmWriteThem(string text, double? seconds) =>
        Assert.Equal(seconds, Duration.Parse(text));
}
