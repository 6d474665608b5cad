using SbmMpi.Elements;
using SbmMpi.Meshes;
using SbmMpi.Meshes.Parts;
using SbmMpi.Stepping;

namespace SbmMpi.Studies;

/// <summary>
/// A model of one step on many ranks, from real partitions and an assumed network. One rank is taken to have the most
/// cells, the most neighbours and the largest halo at once. Times are in microseconds.
/// </summary>
/// <param name="Cost">Nanoseconds per degree of freedom and step, on one core.</param>
/// <param name="Bandwidth">GB/s for each rank.</param>
internal sealed record ScalingModel(Element Element, TimeMethod Method, double Cost, double Latency, double Bandwidth)
{
    public const string Header = "kind,ranks,cells,max_cells,max_halo_faces,max_neighbours,ns_dof_step,latency_us,"
        + "bandwidth_gb_s,compute_us,exchange_us,reduce_us,efficiency_balance,efficiency_overlap,efficiency_no_overlap";

    private int Exchanges => Method switch { TimeMethod.Rk4 => 4, TimeMethod.Ssprk3 => 3, _ => 1 };

    /// <summary>A face sends every variable at each of its points; for ADER, at several times.</summary>
    private int FaceBytes => sizeof(double) * (Element.Dimension + 2) * Element.FaceRule.Count
        * (Method == TimeMethod.Ader ? Element.Degree / 2 + 1 : 1);

    /// <summary>The table's line for one partition.</summary>
    public string Row(PartLoad[] parts)
    {
        int cells = parts.Sum(part => part.Cells);
        int mostCells = parts.Max(part => part.Cells);
        int mostFaces = parts.Max(part => part.HaloFaces);
        int mostNeighbours = parts.Max(part => part.Neighbours);

        double perCell = Cost * Element.Modes / 1000;
        double ideal = perCell * cells / parts.Length;
        double compute = perCell * mostCells;
        double interior = perCell * (mostCells - parts.Max(part => part.HaloCells));
        double exchange = Exchanges * (mostNeighbours * Latency + (double)mostFaces * FaceBytes / (1000 * Bandwidth));
        double exposed = Math.Max(exchange - interior, 0);
        double reduce = 2 * Latency * Math.Log2(parts.Length);
        return $"model,{parts.Length},{cells},{mostCells},{mostFaces},{mostNeighbours},{Cost:F1},{Latency},{Bandwidth},"
            + $"{compute:F1},{exchange:F1},{reduce:F1},{ideal / compute:F3},"
            + $"{ideal / (compute + exposed + reduce):F3},{ideal / (compute + exchange + reduce):F3}";
    }
}
