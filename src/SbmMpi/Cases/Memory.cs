using SbmMpi.Elements;
using SbmMpi.Stepping;
using SbmMpi.Stepping.Implicit;

namespace SbmMpi.Cases;

/// <summary>Estimates what a run needs, so that one which cannot fit is refused before it starts.</summary>
internal static class Memory
{
    private const double Runtime = 100e6, MeshBytesPerFace = 130;

    /// <summary>This node's memory, or its container's or job's limit.</summary>
    public static double Available => GC.GetGCMemoryInfo().TotalAvailableMemoryBytes;

    /// <summary>The bytes that all ranks need together.</summary>
    public static double Needed(Case flow, double cells, int ranks, bool newton)
    {
        int variables = flow.Dimension + 2;
        double state = Basis.CountOf(flow.Dimension, flow.Degree) * variables;
        int states = (flow.Time?.Method is null or TimeMethod.Rk4 ? 3 : 2) + (flow.Source == null ? 0 : 1);
        double faceRecord = flow.IsLimited
            ? (flow.Dimension + 1) * Quadrature.Symmetric(flow.Dimension - 1, 2 * flow.Degree).Count * variables
            : 0;
        double perCell = 1.1 * sizeof(double) * (states * state + faceRecord) + MeshBytesPerFace * (flow.Dimension + 1);

        // Newton's method adds a row of padded blocks, and the Krylov vectors.
        if (newton)
            perCell +=
                (flow.Dimension + 2) * state * (state + 8) * sizeof(float)
                + (Gmres.Depth / 2 + 10) * state * sizeof(double);
        return ranks * Runtime + cells * perCell;
    }

    /// <summary>The share of that which falls on this node.</summary>
    public static double NeededHere(Case flow, double cells, int ranks, bool newton) =>
        Needed(flow, cells, ranks, newton) * Math.Min(ranks, Parallel.MpiLibrary.RanksOnNode ?? ranks) / ranks;

    public static void Check(Case flow, double cells, int ranks)
    {
        bool newton = flow.Steady?.Method == SteadyMethod.Newton;
        double needed = NeededHere(flow, cells, ranks, newton);
        if (needed > Available)
        {
            throw new InputException(
                $"{flow.File.Path}: {cells:N0} cells at degree {flow.Degree} need about {Describe(needed)} of memory "
                    + $"on this node, which has {Describe(Available)}. Lower mesh.refine or "
                    + $"scheme.degree{(newton ? ", set steady.method = \"march\"" : "")}, or use more nodes.");
        }
    }

    public static string Describe(double bytes) => bytes < 1e9 ? $"{bytes / 1e6:F0} MB" : $"{bytes / 1e9:N1} GB";
}
