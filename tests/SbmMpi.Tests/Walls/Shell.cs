using SbmMpi.Meshes;

namespace SbmMpi.Tests.Walls;

/// <summary>Meshes of thin layers on a circle or sphere of radius 1.</summary>
internal static class Shell
{
    public static double Side(int facesRound) => 2 * Math.Sin(Math.PI / facesRound);

    /// <summary>Roughly the distance from the middle of a face to the wall.</summary>
    public static double Gap(int dimension, int facesRound) =>
        (dimension == 2 ? 1 : 2.5) * (1 - Math.Cos(Math.PI / facesRound));

    /// <param name="height">Of the first layer. It is negative inside the wall.</param>
    public static Mesh Create(int dimension, int facesRound, double height, int layers = 3, int seed = 0)
    {
        double[] radii =
            [.. Enumerable.Range(0, layers + 1).Select(layer => 1 + height * (Math.Pow(1.3, layer) - 1) / 0.3)];
        return ShellMesh.Create(dimension, facesRound, radii, new Random(seed));
    }

    /// <summary>Layers that grow until they reach well into the flow.</summary>
    public static Mesh Graded(int dimension, int facesRound, double height, int seed)
    {
        List<double> radii = [1, 1 + height];
        while (radii.Count < 3 || Math.Abs(radii[^1] - 1) < (height < 0 ? 0.25 : 2 * Side(facesRound)))
            radii.Add(radii[^1] + 1.8 * (radii[^1] - radii[^2]));
        return ShellMesh.Create(dimension, facesRound, [.. radii], new Random(seed));
    }

    /// <summary>The ripple beside such a wall.</summary>
    public static Trial Ripple(this Mesh mesh, string folder, params string[] changes) => new(
        Trial.Fixture("ripple.toml"),
        folder,
        [
            $"mesh.file={mesh.Write(folder + ".su2")}",
            $"boundaries.wall.shape.type={(mesh.Dimension == 2 ? "circle" : "sphere")}",
            .. changes,
        ]);
}
