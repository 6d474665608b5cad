using SbmMpi.Studies;

namespace SbmMpi.Tests.Commands;

public class SweepTests : ScratchTests
{
    private string[] Rows => File.ReadAllLines(Scratch["out/sweep.csv"]);

    [Fact]
    public void APolarHasTheLiftOfSingleRunsAndIsResumed()
    {
        Sweep(2, "states.free.angle=0:2:2").Expect(0);
        Assert.Equal("states.free.angle,status,cl,cd,cm", Rows[0]);
        double alone =
            Solve.Case(Trial.Fixture("foil.toml"), "scheme.degree=1", "states.free.mach=0.5", "states.free.angle=2")
            .Readings.Forces!.Value.Cl;
        Assert.Equal(alone, double.Parse(Rows[2].Split(',')[2], null), 1e-5);
        Assert.True(File.Exists(Scratch["out/polar.png"]));

        byte[] done = File.ReadAllBytes(Scratch["out/angle_2/summary.json"]);
        Sweep(1, "states.free.angle=0,2,3").Expect(0);
        Assert.Equal(4, Rows.Length);
        Assert.Equal(done, File.ReadAllBytes(Scratch["out/angle_2/summary.json"]));
        Assert.Contains("holds another sweep", Sweep(1, "states.free.mach=0.4").Failure(2));
    }

    [Fact]
    public void ItGoesOnPastAFailedPoint()
    {
        Assert.Contains("1 of 2 runs failed", Sweep(1, "steady.max_steps=1,50").Failure(3));
        Assert.Equal("1,failed,,,", Rows[1]);
        Assert.StartsWith("50,converged,0.7", Rows[2]);
    }

    [Fact]
    public void AStoppedPointIsTakenUpAgain()
    {
        Assert.Contains("Stopped", Sweep(1, "scheme.flux=roe,hllc", "--wall-time", "0.001").Expect(0).Output);
        Sweep(1, "scheme.flux=roe,hllc").Expect(0);
        Assert.All(Rows[1..], row => Assert.Contains(",converged,", row));
    }

    [Theory]
    [InlineData("angle", "needs a key")]
    [InlineData("a=1,,2", "empty")]
    [InlineData("a=0:1", "three numbers")]
    [InlineData("a=0:1:0", "its step")]
    [InlineData("a=0:1:-1", "its step")]
    public void ABadRangeIsRefused(string text, string reason) =>
        Assert.Contains(reason, Assert.Throws<InputException>(() => SweepRange.Parse(text)).Message);

    [Fact]
    public void ARangeReachesItsEnd() =>
        Assert.Equal(["0.3", "0.2", "0.1", "0"], SweepRange.Parse("a=0.3:0:-0.1").Values);

    private Outcome Sweep(int ranks, string vary, params string[] options) => Sbm.Run(
        ranks == 1 ? Launcher.None : Launcher.OpenMpi,
        ranks,
        [
            "sweep", Trial.Fixture("foil.toml"), "--vary", vary, "--output", Scratch["out"],
            .. Sbm.Set("scheme.degree=1", "states.free.mach=0.5"), .. options,
        ]);
}
