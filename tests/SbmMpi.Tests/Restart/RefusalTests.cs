using PureHDF;

namespace SbmMpi.Tests.Restart;

public class RefusalTests : ScratchTests
{
    [Theory]
    [InlineData("mesh.refine=1", "it has 4 cells, and the case's mesh 16")]
    [InlineData("mesh.scale=1.001", "its nodes lie elsewhere")]
    public void ACheckpointOfAnotherMeshIsRefusedAndKept(string change, string reason)
    {
        Trial trial = Fixture("square.toml");
        byte[] before = File.ReadAllBytes(trial.Solve().Checkpoint);
        Assert.Contains($"of another mesh: {reason}", trial.Resumed.With(change).Refusal());
        Assert.Equal(before, File.ReadAllBytes(trial.Files.Checkpoint));
    }

    [Fact]
    public void ANewerFormatAsksForALaterProgram()
    {
        new H5File { Attributes = { ["format_version"] = 3 } }.Write(Scratch["new.h5"]);
        Assert.Contains("its format, 3, is newer", From(Scratch["new.h5"]).Refusal());
    }

    [Fact]
    public void OtherFilesAreNotTakenForCheckpoints()
    {
        ResultFiles files = Fixture("square.toml").Solve();
        Assert.Contains("no such checkpoint", From(Scratch["absent.h5"]).Refusal());
        Assert.All(
            ["flow_0000.vtkhdf", "history.csv"],
            name => Assert.Contains("another kind of file", From(files[name]).Refusal()));
    }

    [Fact]
    public void ACutOrAFlippedBitIsRefusedUnlessItChangesNothing()
    {
        ResultFiles good = Fixture("square.toml").Solve();
        byte[] bytes = File.ReadAllBytes(good.Checkpoint);
        for (int place = 0; place < bytes.Length; place += 37)
        {
            File.WriteAllBytes(Scratch["bad.h5"], bytes[..place]);
            Assert.Contains("is damaged", From(Scratch["bad.h5"]).Refusal());

            byte[] flipped = [.. bytes];
            flipped[place] ^= 4;
            File.WriteAllBytes(Scratch["bad.h5"], flipped);
            Trial trial = From(Scratch["bad.h5"]);
            if (Record.Exception(trial.Solve) is { } refusal)
                Assert.Contains("is damaged", refusal.Message);
            else
                good.AssertSameBits(trial.Files);
        }
    }

    [Fact]
    public void DamageInAnotherRanksShareStopsAll()
    {
        Trial trial = Reference("wave", "time.max_steps=1");
        byte[] bytes = File.ReadAllBytes(trial.Solve().Checkpoint);
        bytes[bytes.AsSpan().IndexOf(BitConverter.GetBytes(trial.Files.Solution[^40]))] ^= 1;
        File.WriteAllBytes(trial.Files.Checkpoint, bytes);
        Assert.Contains("its data fail their checksum", trial.Resumed.Run(Launcher.Mpich, 2).Failure(2));
    }

    private Trial From(string checkpoint) => Fixture("square.toml") with { Restart = checkpoint };
}
