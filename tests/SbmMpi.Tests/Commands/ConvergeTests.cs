namespace SbmMpi.Tests.Commands;

public sealed class ConvergeTests : CommandTests
{
    private static readonly string[] Wave = [Shipped("reference/wave.toml"), .. Sbm.Set("time.end=0.1")];

    private string Table => File.ReadAllText(Here["study/convergence.csv"]);

    [Fact]
    public void TwoRanksMeasureTheOrderOfEachDegree()
    {
        string[] command = ["converge", .. Wave, "--levels", "0,1", "--degrees", "1,2", "--output", "study"];
        string text = Run(Launcher.OpenMpi, command).Expect(0).Output;

        Assert.StartsWith(
            "degree,level,cells,dofs,h,solve_s,l2_density,rate_density,l2_momentum_x,rate_momentum_x,"
                + "l2_momentum_y,rate_momentum_y,l2_energy,rate_energy\n1,0,108,324,",
            Table);
        Dictionary<string, string>[] rows = Rows(Table);
        Assert.Equal(4, rows.Length);
        Assert.Equal("", rows[2]["rate_density"]);
        Assert.Equal(2, Number(rows[1]["rate_density"]), 0.2);
        Assert.Equal(3, Number(rows[3]["rate_energy"]), 0.2);
        Assert.Equal(2, Number(rows[0]["h"]) / Number(rows[1]["h"]), 12);
        double error = Solve.Case(Wave[0], "time.end=0.1", "scheme.degree=2", "mesh.refine=1").Measures.L2![0];
        Assert.Equal(error, Number(rows[3]["l2_density"]), 1e-14);
        Assert.Single(text.Split('\n'), line => line.Contains($"{error:0.000e00}"));

        // Each degree's line rises to the right, and the second lies under the first.
        var picture = new Png(Here["study/convergence.png"]);
        Point[] first = picture.Line(0), second = picture.Line(1);
        Assert.True(first[0].Y > first[first.Length / 2].Y && second[0].Y > first[0].Y + 100);
        AssertRefused(Run(command), "--overwrite");
    }

    [Fact]
    public void ARowThatFailsLeavesTheOthers()
    {
        Outcome outcome = Run(
            ["converge", .. Wave, "--levels", "0,1,13", "--degrees", "0,1", "--output", "study"]).Expect(2);
        Assert.Contains("degree 0, level 13: ", outcome.Error);
        Assert.Contains("2 of 6 runs failed", outcome.Error);
        Assert.Equal(["00", "01", "10", "11"], Rows(Table).Select(row => row["degree"] + row["level"]));
    }

    [Fact]
    public void WithoutAnExactSolutionTheEntropyIsMeasured()
    {
        Run("converge", Shipped("bump/bump.toml"), "--levels", "1,2", "--degrees", "1", "--output", "study").Expect(0);
        Assert.StartsWith("degree,level,cells,dofs,h,solve_s,l2_entropy,rate_entropy\n", Table);
        Assert.InRange(Number(Rows(Table)[1]["rate_entropy"]), 1.5, 3.2);
    }

    [Fact]
    public void ACaseThatCannotBeStudiedIsRefused()
    {
        AssertRefused(Run(Launcher.OpenMpi, "converge", Shipped("sod/sod.toml")), "flow.exact");
        AssertRefused(Run("converge", Shipped("reference/ball.toml"), "--degrees", "1,5"), "scheme.degree");
        AssertRefused(Run(["converge", .. Wave, "--levels", "0,one"]), "\"one\"");
        Assert.Empty(Directory.EnumerateFileSystemEntries(Here.Folder));
    }
}
