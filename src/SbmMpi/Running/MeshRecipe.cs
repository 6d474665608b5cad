using SbmMpi.Cases;
using SbmMpi.Discretization;
using SbmMpi.Elements;
using SbmMpi.Meshes;
using SbmMpi.Meshes.Parts;
using SbmMpi.Meshes.Refining;
using SbmMpi.Meshes.Topology;

namespace SbmMpi.Running;

/// <summary>
/// Turns the file's mesh into the case's: refined onto the true shapes, repaired, and with its periodic sides joined.
/// </summary>
internal sealed class MeshRecipe(Case flow, Problem problem)
{
    /// <summary>The work of a boundary face, as a share of a cell's.</summary>
    public const double BoundaryFaceCost = 0.25;

    // Unless mesh.repair_limit says otherwise, the repair may add the larger of these many cells.
    private const int AddedCells = 50_000, AddedShare = 2;

    /// <summary>By boundary; null where it has no shape.</summary>
    public Snap?[] Snaps { get; } = Array.ConvertAll(problem.Boundaries, Snap? (boundary) =>
        boundary.Shape is { } shape ? (node, face) => shape.Project(node, face).Position : null);

    public bool HasShapes => Array.Exists(Snaps, snap => snap != null);

    /// <summary>What a partitioned mesh records of its making.</summary>
    public static string[] Describe(CaseFile file) =>
        [$"mesh.refine = {file.Refine ?? 0}", $"mesh.scale = {file.Scale ?? 1}"];

    /// <summary>
    /// A partitioned mesh is already refined, scaled and joined. The case may repeat that, but not change it.
    /// </summary>
    public static void CheckPartitioned(Case flow, PartitionedMesh.Header header, MeshPart part)
    {
        string[] made = header.Recipe.Split('\n');
        string[] asked = Describe(flow.File);
        bool Disagrees(BoundarySettings settings, int boundary) =>
            (settings.Boundary.Kind == BoundaryKind.Periodic) != (part.BoundaryFaceCounts[boundary] == 0);
        string? conflict =
            flow.File.Refine > 0 && !made.Contains(asked[0]) ? asked[0]
            : flow.File.Scale is not (null or 1) && !made.Contains(asked[1]) ? asked[1]
            : flow.Boundaries.Where(Disagrees).Select(side => $"the type of {side.Table.Key}").FirstOrDefault();
        if (conflict != null)
        {
            throw new InputException(
                $"{flow.File.MeshPath}: it was partitioned with {string.Join(", ", made)} and its periodic sides "
                + $"joined, which does not agree with {conflict}. Run sbm partition again on the whole mesh.");
        }
    }

    /// <summary>The mesh as it is with mesh.repair = false.</summary>
    public Mesh Unrepaired(Mesh mesh) =>
        Join(Refine(mesh, coarse => new Snapping(Refinement.Split(coarse), Snaps).SnapAllOrRefuse()));

    public Mesh Repaired(Mesh mesh)
    {
        if (!HasShapes)
            return Join(Refine(mesh, Refinement.Split));

        var refinement = new ShapedRefinement(Snaps, Join);
        mesh = Refine(mesh, refinement.SplitAll);
        long limit = flow.File.RepairLimit ?? Math.Max(AddedCells, (long)AddedShare * mesh.CellCount);
        long mostCells = Math.Min(mesh.CellCount + limit, Mesh.MaxCells);
        var repair = new MeshRepair(refinement, problem, new Element(flow.Dimension, flow.Degree), mostCells);
        RepairedMesh repaired = repair.Apply(mesh);
        Mesh joined = Join(repaired.Mesh);
        if (repaired is { SplitFaces: 0, ReachedLimit: false })
            return joined;
        var record = new RepairRecord(
            MeshIdentity.Of(Join(mesh)), flow.Degree, repaired.SplitFaces, repaired.ReachedLimit ? limit : null);
        return joined with { Repair = record };
    }

    private Mesh Refine(Mesh mesh, Func<Mesh, Mesh> split)
    {
        Refinement.CheckCount(mesh, flow.File.Refine ?? 0);
        for (int level = 0; level < flow.File.Refine; level++)
            mesh = split(mesh);
        return mesh;
    }

    public Mesh Join(Mesh mesh)
    {
        for (int boundary = 0; boundary < flow.Boundaries.Length; boundary++)
        {
            if (flow.Boundaries[boundary].Partner is int partner && partner >= boundary)
                mesh = Periodicity.Join(mesh, boundary, partner);
        }
        return mesh;
    }
}
