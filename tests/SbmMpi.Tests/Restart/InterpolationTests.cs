using SbmMpi.Tests.Walls;

namespace SbmMpi.Tests.Restart;

public class InterpolationTests : ScratchTests
{
    [Theory]
    [InlineData("wave")]
    [InlineData("swirl3d")]
    public void APolynomialIsCarriedToAFinerMeshExactlyAndAlikeOnAnyRanks(string name)
    {
        string velocity = name == "wave" ? "[0.1, 0.2]" : "[0.1, 0.2, 0.3]";
        Trial coarse = Reference(
            name,
            $"states.bowl={{density='2 + x*y/4 + z*z/5', velocity={velocity}, pressure='2 + x*x/3'}}",
            "flow={initial='bowl', exact='bowl'}",
            "scheme.degree=2",
            "time.max_steps=0");
        Trial fine = Twin(coarse).With("mesh.refine=1") with { Restart = coarse.Solve().Checkpoint };
        Assert.Contains("give --interpolate", fine.Refusal());

        Trial shared = Twin(fine);
        fine.Run(Launcher.None, 1, "--interpolate").Expect(0);
        shared.Run(Launcher.OpenMpi, 3, "--interpolate").Expect(0);
        fine.Files.AssertSameBits(shared.Files);
        Assert.All(fine.Files.Numbers("errors", "l2"), error => Assert.InRange(error, 0, 1e-12));
    }

    [Fact]
    public void AHigherDegreeThatNeedsMoreRepairGoesOnFromTheLowerOne()
    {
        Trial trial = Fixture("layer/layer.toml", "scheme.degree=1");
        double cells = trial.Solve().Number("cells");
        double firstSteps = trial.Files.Number("steps");
        ResultFiles files = trial.Resumed.With("scheme.degree=2").Solve();
        Assert.True(files.Number("cells") > cells);
        Assert.Equal(0.25, files.Table("history.csv")["cl"][(int)firstSteps], 0.03);
        Assert.Equal(0.25, files.Number("forces", "cl"), 0.0025);
        Assert.Contains("checkpoint.1.h5", files.Names);
    }

    [Fact]
    public void AnotherDomainIsRefused()
    {
        Trial small = Fixture("square.toml");
        Trial large = Twin(small).With("mesh.scale=3") with { Restart = small.Solve().Checkpoint };
        Assert.Contains("of another domain", large.Run(Launcher.OpenMpi, 2, "--interpolate").Failure(2));
    }

    [Fact]
    public void InterpolationNeedsACheckpoint() =>
        Assert.Contains("give --restart", Fixture("square.toml").Run(Launcher.None, 1, "--interpolate").Failure(2));

    [Fact]
    public void ARunOnAnUnrepairedMeshGoesOnThere()
    {
        Trial trial = Shell.Create(2, 16, 0.1).Ripple(NewFolder(), "scheme.degree=3", "time.max_steps=5");
        trial.With("mesh.repair=false").Solve();
        ResultFiles resumed = trial.Resumed.With("time.max_steps=10").Solve();
        Twin(trial).With("mesh.repair=false", "time.max_steps=10").Solve().AssertSameBits(resumed);
    }
}
