using SbmMpi.Elements;
using SbmMpi.Meshes;

namespace SbmMpi.Discretization;

/// <summary>
/// How much of its boundary's correction one face can take. The limits lie a margin inside the onsets of growth that
/// sbm stability measures, and docs/method.md explains them.
/// </summary>
/// <param name="Degree">
/// Of the modes that are shifted. With 0 the normal alone is corrected, and with <see cref="Uncorrected"/> nothing.
/// </param>
/// <param name="IsReduced">Whether that is less than the case asks for.</param>
/// <param name="Excess">The measure that is furthest beyond its limit, over that limit. Up to 1, all is well.</param>
/// <param name="Depth">How deep the true boundary reaches into the cell, in heights of the cell.</param>
internal readonly record struct FaceStability(int Degree, bool IsReduced, double Excess, double Depth)
{
    public const int Uncorrected = -1;

    // How far outside its cell a boundary may lie, in heights: a shifted wall, and any other.
    private const double ShiftedWallOutside = 0.11, OtherOutside = 0.2;

    // Between a wall's normal and its face's. A face beyond this is stable, but resolves the flow round it too poorly.
    private const double LargestTilt = 25 * Math.PI / 180;

    // By the degree of the shift.
    private static readonly double[] LeastGain = [0, 0.45, 0.45, 0.45, 0.5, 0.55, 0.55];

    /// <summary>Whether the true boundary passes beyond the cell, which then holds little or no fluid.</summary>
    public bool MissesCell => Depth > 1;

    /// <param name="face">Numbered across the grid. Its boundary uses the true normal.</param>
    public static FaceStability Of(Grid grid, int face, Boundary boundary, Element element)
    {
        var gap = new FaceGap(grid, face, boundary.Shape!, element);
        bool isWall = boundary.Kind == BoundaryKind.SlipWall;
        int wanted = boundary.IsShifted ? element.Degree : 0;

        // Fluid that follows the true wall enters through half of the face, where nothing is upwind of it.
        double deepest = 0.2 / Math.Sqrt(Math.Max(1, element.Degree));
        double normalExcess = isWall ? Math.Max(gap.Inside / deepest, gap.Outside / OtherOutside) : 0;

        // The gain rises again far beyond its limit, so the depth is asked too.
        double ShiftExcess(int degree) => degree == 0 ? 0 : Math.Max(
            Math.Max((1 - gap.LeastGain(degree)) / (1 - LeastGain[degree]), gap.Inside / 0.25),
            gap.Outside / (isWall ? ShiftedWallOutside : OtherOutside));

        int degree = normalExcess > 1 ? Uncorrected : wanted;
        while (degree > 0 && ShiftExcess(degree) > 1)
            degree--;

        double excess = Math.Max(Math.Max(normalExcess, ShiftExcess(wanted)), isWall ? gap.Tilt / LargestTilt : 0);
        return new FaceStability(degree, degree < wanted, excess, gap.Inside);
    }
}
