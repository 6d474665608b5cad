using SbmMpi.Meshes;
using SbmMpi.Meshes.Refining;
using static SbmMpi.Tests.Meshes.Samples;

namespace SbmMpi.Tests.Meshes;

public class RefinementTests
{
    [Theory]
    [InlineData("quarter")]
    [InlineData("quarter3d")]
    public void ChildrenFillTheirParentAndKeepItsBoundaries(string name)
    {
        Mesh mesh = Reference(name), fine = mesh.Refined();
        int children = 1 << mesh.Dimension;
        MeshAssert.Linked(fine);
        Assert.Equal(mesh.CountBoundaryFaces().Select(faces => faces * children / 2), fine.CountBoundaryFaces());
        for (int child = 0; child < fine.CellCount; child++)
            Assert.Equal(mesh.Simplex(child / children).Volume / children, fine.Simplex(child).Volume, 1e-16);
    }

    [Theory]
    [InlineData(1, 1)]
    [InlineData(1, -1)]
    [InlineData(-1, 1)]
    public void TheShortestDiagonalIsCut(double x, double y)
    {
        // Nearly a parallelogram, so two opposite edges have their middles only 0.05 apart.
        Point[] nodes = [default, new(1, 0, 0), new(0, 1, 0), new(x, y, 0.1)];
        var mesh = new Mesh(3, nodes, [0, 1, 2, 3], [.. Enumerable.Repeat(FaceLink.ToBoundary(0), 4)], ["wall"])
        {
            Source = "a tetrahedron",
        };
        Mesh fine = mesh.Refined();
        int[] shared = [.. fine.Cells[16..].CountBy(node => node).Where(use => use.Value == 4).Select(use => use.Key)];
        Assert.Equal(0.05, (fine.Nodes[shared[0]] - fine.Nodes[shared[1]]).Length, 1e-15);
    }

    [Fact]
    public void ShapedNodesMoveAndNoOthers()
    {
        Mesh disk = Reference("disk"), plain = disk.Refined();
        Mesh fine = disk.Refined(_ => (node, _) => node.Unit);
        Assert.Equal(16 * Math.Sin(Math.PI / 16), MeshQuality.Of(fine).Volume, 1e-9);
        Assert.Equal(16, plain.Nodes.Zip(fine.Nodes).Count(pair => (pair.First - pair.Second).Length > 1e-12));
    }

    [Fact]
    public void NodesStayOnEveryBoundaryThatHoldsThem()
    {
        // Closest points of these two spheres leave the flat sides, and each other.
        Point[] centers = [new(-3, 0.5, 0.5), new(0.5, -3, 0.5)];
        const double Radius = 4.02;
        Mesh fine = BoxMesh.Create(3, 2).Refined(boundary => boundary is 1 or 3
            ? (node, _) => centers[boundary / 2] + Radius * (node - centers[boundary / 2]).Unit
            : null);
        for (int boundary = 0; boundary < 6; boundary++)
        {
            foreach (Point node in fine.Surface(boundary).Nodes)
            {
                if (boundary is 1 or 3)
                    Assert.Equal(Radius, (node - centers[boundary / 2]).Length, 1e-13);
                else
                    Assert.Equal(boundary % 2, node[boundary / 2]);
            }
        }
    }

    [Fact]
    public void RefusesToTurnACellInsideOut() => Assert.Contains("inside out", Refusal(
        () => Reference("disk").Refined(_ => (node, _) => 0.5 * node.Unit)));

    [Fact]
    public void RefusesTooManyCellsAtOnce() => Assert.Contains(
        "6.44E+09 cells", Assert.Throws<InputException>(() => Refinement.CheckCount(BoxMesh.Create(3, 1), 10)).Message);
}
