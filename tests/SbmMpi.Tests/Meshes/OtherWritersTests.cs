using System.Diagnostics;
using System.Text;
using SbmMpi.Meshes;

namespace SbmMpi.Tests.Meshes;

public class OtherWritersTests : ScratchTests
{
    [Fact]
    public void AMeshThatLiesPastTwoGigabytesIsRead()
    {
        // A section of no interest, which is a hole on the disk, comes before the mesh.
        string[] halves = Samples.Edited("square.msh").Split("$EndMeshFormat\n");
        using (FileStream file = File.Create(Scratch["large.msh"]))
        {
            file.Write(Encoding.ASCII.GetBytes($"{halves[0]}$EndMeshFormat\n$Padding\n"));
            file.Position = (1L << 31) + 1000;
            file.Write(Encoding.ASCII.GetBytes($"\n$EndPadding\n{halves[1]}"));
        }
        Assert.Equal(
            MeshIdentity.Of(MeshFile.Read(Samples.Fixture("square.msh"))),
            MeshIdentity.Of(MeshFile.Read(Scratch["large.msh"])));
    }

    [Theory]
    [InlineData("", "default")]
    [InlineData("Physical Surface(1) = {1}; Physical Curve(\"rim\") = {1:4}; Physical Curve(\"none\") = {};", "rim")]
    public void GmshsSu2FilesMayLackMarkers(string groups, string boundary)
    {
        string script = Scratch.Write(
            "box.geo", $"SetFactory(\"OpenCASCADE\"); Rectangle(1) = {{0, 0, 0, 1, 1}};{groups}\n");
        Sbm.Execute(new ProcessStartInfo("gmsh", ["-2", script, "-o", Scratch["box.su2"]])).Expect(0);
        Assert.Equal([boundary], MeshFile.Read(Scratch["box.su2"]).Boundaries);
    }

    [Fact]
    public void MissingMarkersAreRemarkedOnAndACutLineIsRefused()
    {
        string text = Samples.Edited("square.su2").Split("NMARK")[0];
        Mesh mesh = MeshFile.Read(Scratch.Write("whole.su2", text + "NMARK= 1\n"));
        Assert.Contains("ends after 0 markers", Assert.Single(mesh.Notes));
        string cut = Scratch.Write("cut.su2", text.TrimEnd());
        Assert.Contains("cut short", Assert.Throws<InputException>(() => MeshFile.Read(cut)).Message);
    }
}
