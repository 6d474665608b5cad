namespace SbmMpi.Meshes.Formats;

/// <summary>Notices a mesh whose cells are not all connected: mostly a body that was meshed and not cut out.</summary>
internal static class DisconnectedPieces
{
    public static string? Note(Mesh mesh)
    {
        int[] pieceOfCell = Components.Label(mesh.CellCount, Neighbours(mesh));
        KeyValuePair<int, int>[] sizes = [.. pieceOfCell.CountBy(piece => piece)];
        if (sizes.Length == 1)
            return null;
        (int smallest, int cells) = sizes.MinBy(piece => piece.Value);
        Point place = mesh.Simplex(Array.IndexOf(pieceOfCell, smallest)).Center;
        return $"The mesh is in {sizes.Length} separate pieces, and no flow passes between them. The smallest has "
            + $"{cells} cell(s), such as the one at {place.Describe(mesh.Dimension)}. If it is a body, cut it out of "
            + "the fluid (in Gmsh: BooleanDifference); if it is fluid, join it to the rest (BooleanFragments).";
    }

    private static IEnumerable<(int Cell, int Other)> Neighbours(Mesh mesh)
    {
        for (int face = 0; face < mesh.Links.Length; face++)
        {
            int cell = face / mesh.CellCorners;
            if (mesh.Links[face] is { Kind: FaceKind.Interior, Index: int other } && other > cell)
                yield return (other, cell);
        }
    }
}
