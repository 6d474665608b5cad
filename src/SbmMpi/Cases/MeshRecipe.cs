using SbmMpi.Discretization;
using SbmMpi.Meshes;

namespace SbmMpi.Cases;

/// <summary>
/// Turns the file's mesh into the case's: refined onto the true shapes, with its periodic sides joined.
/// </summary>
internal static class MeshRecipe
{
    /// <summary>The work of a boundary face, as a share of a cell's.</summary>
    public const double BoundaryFaceCost = 0.25;

    /// <summary>Checks the shapes first, because snapping would hide a wrong one.</summary>
    public static Mesh Apply(Case flow, Mesh mesh, NamedShape?[] shapes, Gap[] gaps)
    {
        for (int boundary = 0; boundary < shapes.Length; boundary++)
            gaps[boundary] = shapes[boundary]?.Measure(mesh.FacetsOn(boundary)) ?? default;

        Refinement.CheckCount(mesh, flow.File.Refine ?? 0);
        for (int level = 0; level < flow.File.Refine; level++)
            mesh = Refinement.Split(mesh, boundary =>
                shapes[boundary] is { } shape ? (node, face) => shape.Project(node, face).Position : null);
        for (int boundary = 0; boundary < shapes.Length; boundary++)
        {
            if (flow.Boundaries[boundary].Partner is int partner && partner >= boundary)
                mesh = Periodicity.Join(mesh, boundary, partner);
        }
        return mesh;
    }

    /// <summary>What a partitioned mesh records of its making.</summary>
    public static string[] Describe(CaseFile file) =>
        [$"mesh.refine = {file.Refine ?? 0}", $"mesh.scale = {file.Scale ?? 1}"];

    /// <summary>
    /// A partitioned mesh is already refined, scaled and joined. The case may repeat that, but not change it.
    /// </summary>
    public static void CheckPartitioned(Case flow, PartitionedMesh.Header header, MeshPart part)
    {
        string[] made = header.Recipe.Split('\n'), asked = Describe(flow.File);
        string? conflict =
            flow.File.Refine > 0 && !made.Contains(asked[0]) ? asked[0]
            : flow.File.Scale is not (null or 1) && !made.Contains(asked[1]) ? asked[1]
            : flow
                .Boundaries.Where(
                    (settings, i) =>
                        settings.Boundary.Kind == BoundaryKind.Periodic != (part.BoundaryFaceCounts[i] == 0))
                .Select(settings => $"the type of {settings.Table.Key}")
                .FirstOrDefault();
        if (conflict != null)
        {
            throw new InputException(
                $"{flow.File.MeshPath}: "
                    + $"it was partitioned with {string.Join(", ", made)} and its periodic sides joined, "
                    + $"which does not agree with {conflict}. Run sbm partition again on the whole mesh.");
        }
    }

    public static IEnumerable<Facet> FacetsOn(this Grid mesh, int boundary) =>
        mesh.FacesOn(boundary).Select(face => mesh.Facet(face / (mesh.Dimension + 1), face % (mesh.Dimension + 1)));
}
