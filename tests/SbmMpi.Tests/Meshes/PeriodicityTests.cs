using SbmMpi.Meshes;
using SbmMpi.Meshes.Topology;
using static SbmMpi.Tests.Meshes.Samples;

namespace SbmMpi.Tests.Meshes;

public class PeriodicityTests
{
    [Theory]
    [InlineData(2, 1)]
    [InlineData(2, 5)]
    [InlineData(3, 1)]
    [InlineData(3, 3)]
    public void ARoughShearedBoxBecomesExactlyPeriodic(int dimension, int cellsPerSide)
    {
        var random = new Random(1);
        double Noise() => 1e-5 * random.NextDouble();
        Mesh mesh = BoxMesh.Create(dimension, cellsPerSide).Renumbered()
            .Moved(node => node + new Point(0.3 * node.Y + Noise(), Noise(), dimension == 3 ? Noise() : 0));
        for (int axis = 0; axis < dimension; axis++)
            mesh = Periodicity.Join(mesh, 2 * axis + axis % 2, 2 * axis + 1 - axis % 2);
        Assert.Equal(new long[2 * dimension], mesh.CountBoundaryFaces());
        MeshAssert.Linked(mesh);
    }

    [Fact]
    public void FacesMeetInEveryOrientation()
    {
        Mesh mesh = Periodicity.Join(BoxMesh.Create(3, 6).Renumbered(), 0, 1);
        Assert.Equal(6, mesh.Links.DistinctBy(link => link.Orientation).Count());
        MeshAssert.Linked(mesh);
    }

    [Fact]
    public void TheFilesOwnPairsJoinARefinedMeshAndAGroupWithItself()
    {
        Mesh mesh = MeshFile.Read(Fixture("cube.geo")).Refined();
        mesh = Periodicity.Join(Periodicity.Join(Periodicity.Join(mesh, 1, 0), 4, 4), 2, 3);
        Assert.Equal(new long[5], mesh.CountBoundaryFaces());
        MeshAssert.Linked(mesh);
    }

    [Fact]
    public void RefusesSidesThatDoNotMatchAndSaysWhere()
    {
        Mesh mesh = BoxMesh.Create(2, 4).Moved(node => node == new Point(1, 0.75) ? new Point(1, 0.8) : node);
        Assert.Contains("'left' at (0, 0.625) has no counterpart", Refusal(() => Periodicity.Join(mesh, 0, 1)));
    }

    [Theory]
    [InlineData(0, 2, "Rotational periodicity is not supported")]
    [InlineData(0, 0, "Put each side in a group of its own")]
    public void RefusesWhatIsNoTranslation(int boundary, int partner, string message) =>
        Assert.Contains(message, Refusal(() => Periodicity.Join(BoxMesh.Create(3, 2), boundary, partner)));

    [Fact]
    public void RefusesASecondPartner()
    {
        Mesh mesh = Periodicity.Join(BoxMesh.Create(2, 2), 0, 1);
        Assert.Contains("'right' already has a partner", Refusal(() => Periodicity.Join(mesh, 2, 1)));
    }
}
