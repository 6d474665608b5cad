using SbmMpi.Meshes;
using static SbmMpi.Tests.Meshes.Samples;

namespace SbmMpi.Tests.Meshes;

public class MeshMeasureTests
{
    [Theory]
    [InlineData(2, "left:3, right:3, bottom:3, top:3")]
    [InlineData(3, "left:18, right:18, bottom:18, top:18, back:18, front:18")]
    public void TheBoxHasItsSidesWhereTheirNamesSay(int dimension, string boundaries)
    {
        Mesh box = BoxMesh.Create(dimension, 3);
        MeshAssert.Linked(box);
        MeshAssert.HasBoundaries(boundaries, box);
        Assert.Equal(1, MeshQuality.Of(box).Volume, 1e-14);
        for (int side = 0; side < 2 * dimension; side++)
        {
            BoundarySurface surface = box.Surface(side);
            for (int face = 0; face < surface.FaceCount; face++)
                Assert.Equal(2 * (side % 2) - 1, surface.Facet(face).Normal[side / 2]);
        }
    }

    [Fact]
    public void QualityFindsTheThinnestCell()
    {
        var quality = MeshQuality.Of(MeshFile.Read(Fixture("square.msh")));
        double size = 0.5 / (1 + Math.Sqrt(1.25));
        Assert.Equal(size, quality.SmallestSize, 1e-15);
        Assert.Equal(1.5 / (1 + Math.Sqrt(3.25)), quality.LargestSize, 1e-15);
        Assert.Equal(1 / size / Math.Sqrt(3), quality.WorstShape, 1e-14);
        Assert.Equal(new Point(0.5, 0.25 / 3), quality.WorstAt);
    }

    [Theory]
    [InlineData("quarter")]
    [InlineData("quarter3d")]
    public void OnlyTheRoundWallsLookCurved(string name)
    {
        Mesh mesh = Reference(name);
        Assert.Equal(
            ["inner", "outer"],
            mesh.Boundaries.Where((_, index) => Curvature.LooksCurved(mesh.Surface(index))).Order());
    }

    [Theory]
    [InlineData(2)]
    [InlineData(3)]
    public void AWedgeDoesNotLookCurvedButABumpDoes(int dimension)
    {
        bool FloorLooksCurved(Func<double, double> height) => Curvature.LooksCurved(
            BoxMesh.Create(dimension, 8).Moved(node => node + new Point(0, height(node.X))).Surface(2));
        Assert.False(FloorLooksCurved(x => 0.2 * Math.Max(0, 0.25 - Math.Abs(x - 0.5))));
        Assert.True(FloorLooksCurved(x => 0.2 * x * (1 - x)));
    }

    [Fact]
    public void IdentityIgnoresRoundOffAndNothingElse()
    {
        Mesh mesh = BoxMesh.Create(2, 4);
        bool Matches(Mesh other) => MeshIdentity.Of(mesh).Matches(MeshIdentity.Of(other));
        Assert.True(Matches(mesh.Moved(node => (1 + 1e-13) * node)));
        Assert.False(Matches(mesh.Moved(node => node + new Point(1e-6, 0))));
        Assert.False(Matches(mesh.Moved(node => node with { Y = 1 - node.Y })));
        Assert.False(Matches(mesh.Moved(node => node == new Point(0.5, 0.5) ? new Point(0.501, 0.5) : node)));
        Assert.False(Matches(mesh with { Cells = [.. mesh.Cells[3..], .. mesh.Cells[..3]] }));
    }
}
