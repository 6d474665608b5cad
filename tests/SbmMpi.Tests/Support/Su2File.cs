using SbmMpi.Meshes;

namespace SbmMpi.Tests.Support;

/// <summary>Hands a mesh that a test has made to the program.</summary>
internal static class Su2File
{
    public static string Write(this Mesh mesh, string path)
    {
        int cellType = mesh.Dimension == 2 ? 5 : 10;
        int faceType = mesh.Dimension == 2 ? 3 : 5;
        List<string> lines = [$"NDIME= {mesh.Dimension}", $"NELEM= {mesh.CellCount}"];
        lines.AddRange(mesh.Cells.Chunk(mesh.CellCorners).Select(nodes => $"{cellType} {string.Join(' ', nodes)}"));
        lines.Add($"NPOIN= {mesh.Nodes.Length}");
        lines.AddRange(mesh.Nodes.Select(at => mesh.Dimension == 2 ? $"{at.X} {at.Y}" : $"{at.X} {at.Y} {at.Z}"));
        lines.Add($"NMARK= {mesh.Boundaries.Length}");
        foreach ((int boundary, string name) in mesh.Boundaries.Index())
        {
            List<int> faces = mesh.FacesOn(boundary);
            lines.AddRange($"MARKER_TAG= {name}", $"MARKER_ELEMS= {faces.Count}");
            lines.AddRange(faces.Select(face => $"{faceType} {string.Join(' ', mesh.FaceNodes(face))}"));
        }
        File.WriteAllLines(path, lines);
        return path;
    }
}
