using SbmMpi.Cases;
using SbmMpi.Discretization;
using SbmMpi.Elements;
using SbmMpi.Meshes;
using SbmMpi.Parallel;

namespace SbmMpi.Running;

/// <summary>
/// How far each boundary's faces are from its shape, and how many cannot take the whole correction. It is gathered
/// from the parts of a mesh, which may lie on different ranks.
/// </summary>
internal sealed class WallReport(Case flow, Problem problem)
{
    private readonly long[] _reduced = new long[problem.Boundaries.Length];
    private readonly long[] _uncorrected = new long[problem.Boundaries.Length];
    private readonly WorstFace[] _worst = new WorstFace[problem.Boundaries.Length];
    private string? _refinedOnRoot, _repaired;

    /// <summary>By boundary, of the mesh before it was refined if that is at hand.</summary>
    public Gap[] Gaps { get; } = new Gap[problem.Boundaries.Length];

    public RepairRecord? Repair { get; private set; }

    public long RepairedFaces => Repair?.SplitFaces ?? 0;

    public long ReducedFaces => _reduced.Sum();

    /// <summary>What was repaired, if anything was.</summary>
    public string? RepairLine => _refinedOnRoot + _repaired is { Length: > 0 } line ? line.TrimEnd() : null;

    public void NoteRefinementOnRoot() =>
        _refinedOnRoot = "The first rank refined the whole mesh, since its walls call for repair. ";

    /// <summary>Refuses a shape that is far from its boundary's faces.</summary>
    public void MeasureGaps(Grid grid)
    {
        for (int boundary = 0; boundary < problem.Boundaries.Length; boundary++)
        {
            if (problem.Boundaries[boundary].Shape is not NamedShape shape)
                continue;
            Gap gap = shape.Measure(grid.FacesOn(boundary).Select(face => grid.Facet(face)));
            if (gap.Share > Gaps[boundary].Share)
                Gaps[boundary] = gap;
        }
    }

    /// <param name="cells">Of the whole mesh.</param>
    public void MeasureStability(Grid part, long cells)
    {
        Repair = part.Repair;
        if (RepairedFaces > 0)
        {
            _repaired = $"Repaired the mesh for degree {Repair!.Degree}: split {RepairedFaces:N0} boundary faces, "
                + $"which took it from {Repair.Original.Cells:N0} to {cells:N0} cells (see mesh.repair).";
        }

        var element = new Element(flow.Dimension, flow.Degree);
        for (int boundary = 0; boundary < problem.Boundaries.Length; boundary++)
        {
            foreach (int face in problem.Boundaries[boundary].IsCorrected ? part.FacesOn(boundary) : [])
            {
                var stability = FaceStability.Of(part, face, problem, element);
                if (!stability.IsReduced)
                    continue;
                _reduced[boundary]++;
                _uncorrected[boundary] += stability.Degree == FaceStability.Uncorrected ? 1 : 0;
                var worst = new WorstFace(stability, part.Facet(face).Center);
                if (worst.Severity > _worst[boundary].Severity)
                    _worst[boundary] = worst;
            }
        }
    }

    /// <summary>Gives every rank the report of all. Collective.</summary>
    public void Share(Communicator world)
    {
        world.Reduce(_reduced, Reduction.Sum);
        world.Reduce(_uncorrected, Reduction.Sum);
        for (int boundary = 0; boundary < problem.Boundaries.Length; boundary++)
        {
            Gaps[boundary] = world.Best(Gaps[boundary], Gaps[boundary].Share);
            _worst[boundary] = world.Best(_worst[boundary], _worst[boundary].Severity);
        }
    }

    /// <param name="remedy">What would let the mesh be repaired, or null if it has been.</param>
    public IEnumerable<string> Warnings(string? remedy)
    {
        for (int boundary = 0; boundary < problem.Boundaries.Length; boundary++)
        {
            if ((problem.Boundaries[boundary].Shape as NamedShape)?.Remark(Gaps[boundary]) is { } remark)
                yield return remark;
            if (_reduced[boundary] == 0)
                continue;
            string dropped = _uncorrected[boundary] == 0 ? "" : $", on {_uncorrected[boundary]:N0} of them to none";
            yield return $"{flow.Boundaries[boundary].Table.Where}: {_reduced[boundary]:N0} faces are too far from "
                + $"their shape for a stable correction at degree {flow.Degree}, so it is lowered there{dropped}. "
                + $"That costs accuracy. The worst is at {_worst[boundary].Position.Describe(flow.Dimension)}. "
                + Advice(boundary, remedy);
        }
    }

    /// <summary>The refusal of a mesh some of whose cells lie inside the body, if it is one.</summary>
    public InputException? Refusal(string? remedy)
    {
        // The few faces that a finished repair leaves are at flaws of the shape, and run uncorrected.
        if (remedy == null && Repair?.Limit == null)
            return null;
        int boundary = Array.FindIndex(_worst, worst => worst.Stability.MissesCell);
        return boundary < 0 ? null : flow.Boundaries[boundary].Table.Error(
            $"at {_worst[boundary].Position.Describe(flow.Dimension)} the shape lies "
                + $"{_worst[boundary].Stability.Depth:G2} times as far from a face as the face's cell is high. "
                + $"That cell holds no fluid, and no correction is stable. {Advice(boundary, remedy)}");
    }

    private string Advice(int boundary, string? remedy)
    {
        remedy ??= Repair?.Limit is long limit ? $"Raise mesh.repair_limit from {limit} cells" : "Check the shape";

        // With the cells' height kept, the gap falls with the square of the faces' length.
        double excess = _worst[boundary].Stability.Excess;
        return $"{remedy}, or make a mesh whose faces there are {Math.Ceiling(Math.Sqrt(excess))} times shorter, or "
            + $"whose cells are {Math.Ceiling(excess)} times higher.";
    }

    private readonly record struct WorstFace(FaceStability Stability, Point Position)
    {
        /// <summary>A face that is refused outranks any other.</summary>
        public double Severity => Stability.Excess * (Stability.MissesCell ? 1e6 : 1);
    }
}
