using SbmMpi.Meshes;
using SbmMpi.Meshes.Topology;

namespace SbmMpi.Tests.Support;

internal static class Extrusion
{
    /// <summary>A 2D mesh stacked along z, between the new boundaries "back" and "front".</summary>
    public static Mesh Extruded(this Mesh flat, double span, int layers)
    {
        int count = flat.Nodes.Length;
        Point[] nodes =
            [.. Enumerable.Range(0, layers + 1)
                .SelectMany(k => flat.Nodes.Select(at => at with { Z = span * k / layers }))];
        int[] cells = ShellMesh.Extrude(3, flat.Cells, count, layers + 1);
        var mesh = new Mesh(3, nodes, cells, new FaceLink[cells.Length], [.. flat.Boundaries, "back", "front"])
        {
            Source = flat.Source,
        };
        new FaceTable(mesh).LinkCells();

        var sides = new FaceTable(flat);
        foreach (int face in mesh.FacesOn(0))
        {
            int[] below = [.. mesh.FaceNodes(face).Select(node => node % count).Distinct().Order()];
            int end = flat.Boundaries.Length + (mesh.FaceNode(face, 0) < count ? 0 : 1);
            mesh.Links[face] = below.Length == 2 ? flat.Links[sides.Find(below)] : FaceLink.ToBoundary(end);
        }
        return mesh;
    }
}
