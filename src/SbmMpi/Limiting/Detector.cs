using SbmMpi.Discretization;
using SbmMpi.Meshes;
using SbmMpi.Parallel;
using SbmMpi.Physics;
using SbmMpi.Simd;
using static SbmMpi.Simd.Lanewise;

namespace SbmMpi.Limiting;

/// <summary>The extremes over each cell's sub-cells.</summary>
/// <param name="Physical">A mask of the cells whose sub-cells are all physical.</param>
internal readonly record struct Extremes(
    Lanes LowDensity, Lanes HighDensity, Lanes LowPressure, Lanes HighPressure, Lanes WaveSpeed, Lanes Physical)
{
    public Interval Density(int lane) => new(LowDensity[lane], HighDensity[lane]);

    public Interval Pressure(int lane) => new(LowPressure[lane], HighPressure[lane]);
}

/// <summary>
/// Finds troubled cells: those that are not physical, those at a shock, and those whose density or pressure leaves the
/// range that they and their face neighbours had before the step (the relaxed maximum principle of Dumbser et al.,
/// 2014). A smooth flow makes new extremes too, but with hardly any jump between cells, and is let be.
/// Every threshold is a ratio of scalars, so that units and axes do not matter.
/// </summary>
internal sealed class Detector<TSpace>(Scheme<TSpace> scheme, FaceRecord<TSpace> record, int subcells)
    where TSpace : struct, ISpace
{
    // The slack of the maximum principle: the larger of these shares.
    private const double ShareOfValue = 1e-4, ShareOfRange = 1e-3;

    // A cell is rough where its jumps to its neighbours exceed the first, and steep where its highest density or
    // pressure over its lowest exceeds the second.
    private const double SmoothJump = 5e-3, SteepRatio = 1.05;

    // That of a shock which raises the pressure by about 7%.
    private const double ShockCompression = 0.05;

    private readonly HaloExchange _halo = new(scheme.World, scheme.Domain.Part.Halo, CellRange.Numbers);
    private Extremes[] _before = new Extremes[scheme.Batches], _now = new Extremes[scheme.Batches];

    public ref readonly Extremes this[int batch] => ref _now[batch];

    [MethodImpl(AggressiveOptimization)]
    public void Measure(int batch, Block<State<TSpace>> means)
    {
        Gas gas = scheme.Gas;
        Lanes lowDensity = new(double.MaxValue), lowPressure = lowDensity, physical = Lanes.AllBitsSet;
        Lanes highDensity = default, highPressure = default, speed = default;
        for (int sub = 0; sub < subcells; sub++)
        {
            Flow<TSpace> flow = gas.Flow(means[sub]);
            lowDensity = Min(lowDensity, flow.Density);
            highDensity = Max(highDensity, flow.Density);
            lowPressure = Min(lowPressure, flow.Pressure);
            highPressure = Max(highPressure, flow.Pressure);
            speed = Max(speed, flow.WaveSpeed);
            physical &= flow.IsPhysical;
        }
        _now[batch] = new Extremes(lowDensity, highDensity, lowPressure, highPressure, speed, physical);
    }

    /// <summary>Makes the measured extremes those from before the step, and shares them with the other ranks.</summary>
    public void BeginStep()
    {
        (_before, _now) = (_now, _before);
        int[] faces = scheme.Domain.Part.Halo.Faces;
        for (int i = 0; i < faces.Length; i++)
            RangeBefore(faces[i] / (TSpace.Dimension + 1)).Write(_halo.Outgoing(i));
        _halo.Swap();
    }

    [MethodImpl(AggressiveOptimization)]
    public bool IsTroubled(int cell, bool wasLimited)
    {
        (int batch, int lane) = Math.DivRem(cell, Lanes.Count);
        ref readonly Extremes now = ref _now[batch];
        if (!IsSet(now.Physical, lane))
            return true;
        bool rough = !(record.Jumps[batch][lane] < SmoothJump);
        if (!rough && !wasLimited)
            return false;

        CellRange own = RangeBefore(cell);
        bool steep = Math.Max(own.Density.Ratio, own.Pressure.Ratio) > SteepRatio;
        if (!rough && !steep)
            return false;

        // A cell that went back to its polynomial while a shock was still in it would ring, and send out sound.
        if (rough && steep && wasLimited)
            return true;

        // The overshoots at a standing shock grow too slowly to leave the range of the step before.
        CellRange around = WithNeighbours(cell, own);
        if (rough && steep && around.Compression > ShockCompression)
            return true;
        return IsOutside(now.Density(lane), around.Density) || IsOutside(now.Pressure(lane), around.Pressure);
    }

    [MethodImpl(AggressiveInlining)]
    private static bool IsOutside(Interval found, Interval allowed)
    {
        double slack = ShareOfRange * (allowed.High - allowed.Low);
        return found.Low < allowed.Low - Math.Max(slack, ShareOfValue * allowed.Low)
            || found.High > allowed.High + Math.Max(slack, ShareOfValue * allowed.High);
    }

    [MethodImpl(AggressiveOptimization)]
    private CellRange RangeBefore(int cell)
    {
        (int batch, int lane) = Math.DivRem(cell, Lanes.Count);
        Interval density = _before[batch].Density(lane), pressure = _before[batch].Pressure(lane);
        double sound = Math.Sqrt(scheme.Gas.Gamma * pressure.High / density.High);
        double fall = -record.Divergences[batch][lane] * scheme.Metrics.Diameter(batch)[lane];
        return new CellRange(density, pressure, fall / sound);
    }

    [MethodImpl(AggressiveOptimization)]
    private CellRange WithNeighbours(int cell, CellRange range)
    {
        for (int face = 0; face <= TSpace.Dimension; face++)
        {
            FaceLink link = scheme.Domain.Link(cell, face);
            if (link.Kind == FaceKind.Halo)
                range = range.Join(CellRange.Read(_halo.Incoming(link.Index)));
            else if (link.Kind == FaceKind.Interior)
                range = range.Join(RangeBefore(link.Index));
        }
        return range;
    }
}
