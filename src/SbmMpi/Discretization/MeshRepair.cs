using SbmMpi.Elements;
using SbmMpi.Meshes;
using SbmMpi.Meshes.Refining;

namespace SbmMpi.Discretization;

/// <summary>A mesh, and what its repair did.</summary>
/// <param name="SplitFaces">How many of the boundary faces before the repair were split.</param>
/// <param name="ReachedLimit">Whether faces were left because the repair would have added too many cells.</param>
internal sealed record RepairedMesh(Mesh Mesh, long SplitFaces, bool ReachedLimit);

/// <summary>
/// Bisects the boundary faces that are too far from their shape for a stable correction, pass after pass. Halving
/// a face quarters its gap. It also lowers its cell, which is then lifted again. All this is done to the whole mesh,
/// before it is partitioned.
/// </summary>
internal sealed class MeshRepair(ShapedRefinement refinement, Problem problem, Element element, long mostCells)
{
    // A face that has not come this much nearer its limits in so many halvings never will: it cuts a corner, say.
    private const double LeastProgress = 0.8;
    private const int PatientHalvings = 3, MostHalvings = 14, MostAttempts = 4;

    private const int LiftingRounds = 6;
    private const double LargestStrain = 2;

    // Most cells do not change from one pass to the next.
    private readonly Dictionary<(Simplex Cell, int Face), FaceStability> _known = [];

    // As faces of the unrepaired mesh.
    private readonly HashSet<int> _hopeless = [];

    private Boundary[] Boundaries => problem.Boundaries;

    private int PassesPerHalving => element.Dimension - 1;

    public RepairedMesh Apply(Mesh mesh)
    {
        // Hopeless faces would leave tiny cells for nothing, so the repair starts again without them.
        for (int attempt = 1; ; attempt++)
        {
            int hopeless = _hopeless.Count;
            RepairedMesh repaired = Attempt(mesh);
            if (_hopeless.Count == hopeless || attempt == MostAttempts)
                return repaired;
        }
    }

    /// <summary>The best mesh of all passes: a later one must leave clearly less to be worth its cells.</summary>
    private RepairedMesh Attempt(Mesh original)
    {
        Mesh mesh = original;
        int[] origins = [.. Enumerable.Range(0, mesh.Links.Length)];
        List<Dictionary<int, double>> excesses = [];
        var best = new RepairedMesh(mesh, 0, false);
        double leastLeft = double.PositiveInfinity;
        for (int pass = 0; pass <= MostHalvings * PassesPerHalving; pass++)
        {
            int[] failing = [.. FailingFaces(mesh)];
            excesses.Add(failing.GroupBy(face => origins[face]).ToDictionary(
                parts => parts.Key, parts => parts.Max(face => Stability(mesh, face).Excess)));
            GiveUpOnStalledFaces(excesses);

            double left = failing.Sum(face => Badness(mesh, face));
            if (left < 0.95 * leastLeft)
            {
                best = new RepairedMesh(mesh, CountSplitFaces(mesh, origins), false);
                leastLeft = left;
            }

            int[] marked = Array.FindAll(failing, face => !_hopeless.Contains(origins[face]));
            if (marked.Length == 0)
                break;
            var metric = new CurvatureMetric(mesh, marked, Boundaries);
            if (refinement.Bisect(mesh, marked.Select(mesh.FaceNodes), metric.Length, mostCells) is not { } finer)
                return best with { ReachedLimit = true };
            origins = Array.ConvertAll(finer.Origins, face => face < 0 ? face : origins[face]);
            mesh = RestoreHeights(finer.Mesh, face => Height(original, origins[face]));
        }
        return best;
    }

    /// <summary>Lifts the cells of faces that still fail, but no higher than they were before any bisection.</summary>
    private Mesh RestoreHeights(Mesh bisected, Func<int, double> originalHeight)
    {
        Mesh mesh = bisected;
        for (int round = 0; round < LiftingRounds; round++)
        {
            (int Face, double Strain)[] lifts =
            [
                .. from face in FailingFaces(mesh)
                let wanted = Math.Min(1.25 * Stability(mesh, face).Excess, originalHeight(face) / Height(mesh, face))
                where wanted > 1.05
                select (face, Math.Min(wanted - 1, LargestStrain)),
            ];
            if (lifts.Length == 0)
                break;
            mesh = refinement.Thicken(mesh, bisected, lifts);
        }
        return mesh;
    }

    private static double Height(Mesh mesh, int face) =>
        mesh.Dimension * mesh.Simplex(face / mesh.CellCorners).Volume / mesh.Facet(face).Area;

    private IEnumerable<int> FailingFaces(Mesh mesh) =>
        Enumerable.Range(0, Boundaries.Length)
            .Where(boundary => Boundaries[boundary].IsCorrected)
            .SelectMany(mesh.FacesOn)
            .Where(face => Stability(mesh, face).Excess > 1);

    /// <summary>A face's area, which counts for far more where the run would be refused.</summary>
    private double Badness(Mesh mesh, int face) => mesh.Facet(face).Area * (Stability(mesh, face).MissesCell ? 1e6 : 1);

    /// <param name="excesses">For each pass so far, the worst excess among the parts of each failing face.</param>
    private void GiveUpOnStalledFaces(List<Dictionary<int, double>> excesses)
    {
        int window = PatientHalvings * PassesPerHalving;
        if (excesses.Count <= window)
            return;
        List<Dictionary<int, double>> earlier = excesses[^(window + 1)..^1];
        foreach ((int face, double excess) in excesses[^1])
        {
            if (earlier.TrueForAll(pass => pass.ContainsKey(face) && excess > LeastProgress * pass[face]))
                _hopeless.Add(face);
        }
    }

    private FaceStability Stability(Mesh mesh, int face)
    {
        (Simplex, int) key = (mesh.Simplex(face / mesh.CellCorners), face % mesh.CellCorners);
        if (!_known.TryGetValue(key, out FaceStability stability))
        {
            stability = FaceStability.Of(mesh, face, problem, element);
            _known[key] = stability;
        }
        return stability;
    }

    private int CountSplitFaces(Mesh mesh, int[] origins) =>
        Enumerable.Range(0, Boundaries.Length)
            .Where(boundary => Boundaries[boundary].Shape != null)
            .SelectMany(mesh.FacesOn)
            .CountBy(face => origins[face])
            .Count(parts => parts.Value > 1);
}
