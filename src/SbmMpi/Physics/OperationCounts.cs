namespace SbmMpi.Physics;

/// <summary>
/// Floating-point operations of the pointwise formulas, for the benchmark. A fused multiply-add counts as two, a
/// division or a square root as one, and a comparison or a change of sign as none.
/// </summary>
internal static class OperationCounts
{
    /// <summary>The flux along every axis at one point.</summary>
    public static int Fluxes(int dimension) => Primitives(dimension) + 1 + dimension * (5 * dimension + 1);

    /// <summary>The scaled flux at one face point.</summary>
    public static int Rusanov(int dimension) =>
        2 * (Primitives(dimension) + 2 * dimension + 4) + dimension + 4 + 5 * (dimension + 2);

    /// <summary>Velocity and pressure.</summary>
    public static int Primitives(int dimension) => 3 * dimension + 3;
}
