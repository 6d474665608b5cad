namespace SbmMpi.Meshes.Parts;

/// <summary>What one rank has to compute and to exchange.</summary>
/// <param name="HaloCells">The rank's own cells that have a halo face, and so must wait for a message.</param>
internal readonly record struct PartLoad(int Cells, int BoundaryFaces, int HaloFaces, int Neighbours, int HaloCells)
{
    public static PartLoad Of(MeshPart part) =>
        new(
            part.CellCount,
            part.Links.Count(link => link.Kind == FaceKind.Boundary),
            part.Halo.Faces.Length,
            part.Halo.Ranks.Length,
            part.Halo.Faces.DistinctBy(face => face / part.CellCorners).Count());

    /// <summary>By how much the busiest rank's work exceeds the mean, as a share of the mean.</summary>
    public static double Imbalance(PartLoad[] loads, double boundaryFaceCost)
    {
        double[] work = Array.ConvertAll(loads, load => load.Cells + boundaryFaceCost * load.BoundaryFaces);
        return work.Max() / work.Average() - 1;
    }
}
