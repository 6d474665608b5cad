namespace SbmMpi.Tests.Commands;

public sealed class CheckTests : CommandTests
{
    private static readonly string Swirl = Shipped("reference/swirl.toml");

    [Fact]
    public void AMeshIsDescribed()
    {
        string report = Run("check", Square).Expect(0).Output;
        Assert.Contains("4 triangles", report);
        Assert.Contains("(0, 0) to (1, 1)", report);
        Assert.Matches(@"area +1\n", report);
        Assert.Matches("\"floor\" +1 faces  flat sides", report);
        Assert.Matches("\"far field\" +3 faces", report);

        // The flattest triangle has the base 1 and the height 0.25.
        Assert.Contains($"{0.5 / (1 + Math.Sqrt(1.25)):G3} at (0.5, 0.0833333)", report);
        AssertRefused(Run("check", Square, "--set", "mesh.refine=1"), "--set changes a case");
    }

    [Fact]
    public void ACaseIsDescribedAsItWouldRun()
    {
        Outcome outcome = Run("check", Shipped("reference/ball.toml"), "--set", "mesh.refine=1").Expect(0);
        Assert.Contains("3,904 tetrahedra", outcome.Output);
        Assert.Matches(
            "\"sphere\" +1,024 faces  dirichlet, shape sphere, correction shifted; worst gap", outcome.Output);
        Assert.Matches(@"about [\d.]+ [MG]B by newton, \d+ MB by march", outcome.Output);
        Assert.Empty(outcome.Error);
        Assert.Empty(Directory.EnumerateFileSystemEntries(Here.Folder));
    }

    [Theory]
    [InlineData("states.swirl.density=x", "not physical at")]
    [InlineData("probes.lost=[3, 0]", "lies outside the mesh")]
    [InlineData("boundaries.rim.shape.radius=2", "not the boundary's shape")]
    [InlineData("mesh.refine=13", "of memory")]
    public void WhatARunRefusesIsRefusedInTheSameWords(string change, string cause)
    {
        Outcome check = Run("check", Swirl, "--set", change);
        AssertRefused(check, cause);
        Assert.Equal(Run("run", Swirl, "--set", change).Error, check.Error);
    }

    [Fact]
    public void APartitionedMeshIsCheckedPartByPart()
    {
        Run("partition", Swirl, "--ranks", "3", "--output", "p").Expect(0);
        string[] command = ["check", Swirl, .. Sbm.Set("probes.west=[-0.9, 0]", "probes.east=[0.9, 0]")];
        string[] whole = Run(command).Expect(0).Output.Split('\n');
        command = [.. command, .. Sbm.Set("mesh.file=p")];
        string parts = Run(command).Expect(0).Output;

        Assert.Contains("ready to run on 3 ranks", parts);
        Assert.All(
            whole.Where(line => line is [' ', ..] && !line.Contains(" at ")), line => Assert.Contains(line, parts));
        AssertRefused(Run([.. command, .. Sbm.Set("probes.lost=[0, 3]")]), "probes.lost");
        AssertRefused(Run([.. command, .. Sbm.Set("states.swirl.pressure=0.9 - x")]), "not physical");
        Assert.Contains("looks curved", Run("check", "p").Expect(0).Output);
    }

    [Fact]
    public void ACurvedWallWithoutAShapeIsPointedOut()
    {
        string warning = Run("check", Swirl, "--set", "boundaries.rim={ type = \"slip-wall\" }").Expect(0).Error;
        Assert.Contains("boundaries.rim: this wall looks curved but has no shape", warning);
        Assert.Empty(Run("check", Shipped("sod/sod.toml")).Expect(0).Error);
    }
}
