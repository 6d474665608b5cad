using PureHDF;
using SbmMpi.Meshes;
using SbmMpi.Meshes.Parts;

namespace SbmMpi.Tests.Commands;

public sealed class PartitionTests : CommandTests
{
    private const string Fitted = "boundaries.rim.shape={ type = \"fitted\" }";

    [Theory]
    [InlineData("reference/swirl.toml", "mesh.refine=1", Fitted)]
    [InlineData("isentropic-vortex/isentropic-vortex.toml", "mesh.refine=1")]
    [InlineData("reference/swirl3d.toml")]
    public void ARunOnThePartsGivesTheSameBits(string name, params string[] changes)
    {
        string[] flow = [Shipped(name), .. Sbm.Set(changes)];
        Run(["partition", .. flow, "--ranks", "2", "--output", "two.parts"]).Expect(0);
        AssertSameSolution(flow, "two.parts", Launcher.OpenMpi);
    }

    [Fact]
    public void AFileOfFormat1StillRuns() => AssertSameSolution(
        [Shipped("reference/swirl.toml"), .. Sbm.Set(Fitted)],
        Repository.File("tests/SbmMpi.Tests/Fixtures/disk-format1.parts"),
        Launcher.Mpich);

    [Fact]
    public void TheTableDescribesThePartsInTheFile()
    {
        string csv = Run("partition", Shipped("reference/ball.toml"), "--ranks", "5", "--output", "p", "--csv")
            .Expect(0).Output;
        MeshPart[] parts = [.. Enumerable.Range(0, 5).Select(rank => PartitionedMesh.ReadPart(Here["p"], rank))];
        int[] halos = Array.ConvertAll(parts, part => part.Links.Count(link => link.Kind == FaceKind.Halo));
        int waiting = parts.Max(part =>
            part.Links.Chunk(4).Count(cell => cell.Any(face => face.Kind == FaceKind.Halo)));

        Assert.StartsWith(
            "ranks,cells,max_cells,max_boundary_faces,max_halo_faces,mean_halo_faces,max_neighbours,"
                + "max_halo_cells\n5,488,",
            csv);
        Dictionary<string, string> row = Assert.Single(Rows(csv));
        Assert.InRange(Number(row["max_cells"]), 98, 108);
        Assert.InRange(Number(row["max_boundary_faces"]), 256 / 5, 256 / 3);
        Assert.Equal(halos.Max(), Number(row["max_halo_faces"]));
        Assert.Equal(halos.Average(), Number(row["mean_halo_faces"]), 2);
        Assert.Equal(waiting, Number(row["max_halo_cells"]));
    }

    [Fact]
    public void NothingIsWrittenOverUnasked()
    {
        string[] command = ["partition", Shipped("reference/swirl.toml"), "--output"];
        Assert.Contains("imbalance", Run([.. command, "p", "--ranks", "2"]).Expect(0).Output);
        AssertRefused(Run(Launcher.OpenMpi, [.. command, "p", "--ranks", "3"]), "--overwrite");
        Assert.Equal(2, PartitionedMesh.ReadHeader(Here["p"]).Ranks);
        Run([.. command, "p", "--ranks", "3", "--overwrite"]).Expect(0);
        Assert.Equal(3, PartitionedMesh.ReadHeader(Here["p"]).Ranks);

        string mesh = Here.Write("mine.msh", "precious");
        AssertRefused(Run([.. command, mesh, "--ranks", "2", "--overwrite"]), "not a partitioned mesh");
        Assert.Equal("precious", File.ReadAllText(mesh));
        AssertRefused(Run([.. command, "q", "--ranks", "0"]), "--ranks must be");
    }

    private void AssertSameSolution(string[] flow, string parts, Launcher launcher)
    {
        string[] command = ["run", .. flow, .. Sbm.Set("scheme.degree=1", "time.max_steps=3")];
        Run([.. command, "--output", "whole"]).Expect(0);
        Run(launcher, [.. command, "--output", "split", .. Sbm.Set($"mesh.file={parts}")]).Expect(0);
        Assert.Equal(2, Summary("split").GetProperty("ranks").GetInt32());
        Assert.Equal(Solution("whole"), Solution("split"));
    }

    private long[] Solution(string folder)
    {
        using var file = H5File.OpenRead(Here[$"{folder}/checkpoint.h5"]);
        return Array.ConvertAll(file.Dataset("solution").Read<double[]>(), BitConverter.DoubleToInt64Bits);
    }
}
