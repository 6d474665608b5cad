using SbmMpi.Output;

namespace SbmMpi.Tests.Accuracy;

internal static class Order
{
    /// <summary>The L2 error of all variables together.</summary>
    public static double Error(this Summary summary) => Math.Sqrt(summary.Measures.L2!.Sum(error => error * error));

    /// <summary>The rate at which the error falls from a level of refinement to the next.</summary>
    public static double Of(string path, int level, params string[] changes) => Math.Log2(
        Solve.Case(path, [.. changes, $"mesh.refine={level}"]).Error()
        / Solve.Case(path, [.. changes, $"mesh.refine={level + 1}"]).Error());
}
