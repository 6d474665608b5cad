using SbmMpi.Output;

namespace SbmMpi.Tests.Accuracy;

public class ConservationTests
{
    public static TheoryData<int, int, string> EveryDegree()
    {
        var rows = new TheoryData<int, int, string>();
        string[] methods = ["ader", "rk4", "ssprk3", "euler"];
        for (int row = 0; row < 12; row++)
            rows.Add(row < 7 ? 2 : 3, row % 7, methods[row % 4]);
        return rows;
    }

    [Theory]
    [MemberData(nameof(EveryDegree))]
    public void AUniformFlowStaysUniform(int dimension, int degree, string method)
    {
        foreach (string flux in (string[])["rusanov", "hllc", "roe"])
        {
            Summary summary = Solve.Case(
                dimension == 2 ? "reference/wave.toml" : "reference/ball.toml",
                $"states.calm={{density=1.3, pressure=0.9, mach=0.6, angle=25}}",
                "flow={initial='calm', exact='calm'}",
                $"boundaries.{(dimension == 2 ? "rim" : "sphere")}.state=calm",
                $"scheme={{degree={degree}, flux='{flux}'}}",
                $"time={{end=1, max_steps=10, method='{method}'}}");
            Assert.All(summary.Measures.LInfinity!, error => Assert.InRange(error, 0, 1e-12));
        }
    }

    [Theory]
    [MemberData(nameof(EveryDegree))]
    public void MirroredWallsKeepMassAndEnergy(int dimension, int degree, string method)
    {
        Summary summary = Solve.Case(
            dimension == 2 ? "reference/swirl.toml" : "reference/swirl3d.toml",
            "flow={initial='swirl'}",
            $"scheme={{degree={degree}, correction='none'}}",
            $"time={{end=9, max_steps=30, method='{method}'}}");
        Assert.Equal(1, summary.FinalTotals[0] / summary.InitialTotals[0], 1e-14);
        Assert.Equal(1, summary.FinalTotals[^1] / summary.InitialTotals[^1], 1e-14);
        Assert.NotEqual(summary.InitialTotals[1], summary.FinalTotals[1], 1e-8);
    }
}
