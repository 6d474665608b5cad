using SbmMpi.Discretization;
using SbmMpi.Meshes;
using SbmMpi.Parallel;
using SbmMpi.Physics;
using SbmMpi.Simd;
using static SbmMpi.Simd.Lanewise;

namespace SbmMpi.Limiting;

/// <summary>The extremes over each cell's sub-cells.</summary>
internal readonly record struct Extremes(
    Lanes LowDensity, Lanes HighDensity, Lanes LowPressure, Lanes HighPressure, Lanes WaveSpeed, Lanes Physical);

/// <summary>
/// Finds troubled cells: those that are not physical, and those whose density or pressure leaves the range that they
/// and their face neighbours had before the step (the relaxed maximum principle of Dumbser et al., 2014).
/// A smooth flow makes new extremes too, but with hardly any jump between cells, and is let be.
/// </summary>
internal sealed class Detector<TSpace>(Scheme<TSpace> scheme, int subcells) where TSpace : struct, ISpace
{
    private const double ShareOfValue = 1e-4, ShareOfRange = 1e-3, SmoothJump = 5e-3, SteepRatio = 1.05;

    private readonly HaloExchange _halo = new(scheme.World, scheme.Domain.Part.Halo, 4);
    private Extremes[] _before = new Extremes[scheme.Batches], _now = new Extremes[scheme.Batches];

    public ref readonly Extremes this[int batch] => ref _now[batch];

    [MethodImpl(AggressiveOptimization)]
    public void Measure(int batch, Block<TSpace> means)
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
            Range(_before, faces[i] / (TSpace.Dimension + 1), _halo.Outgoing(i));
        _halo.Swap();
    }

    /// <param name="jump">The cell's largest relative jump to a neighbour.</param>
    [MethodImpl(AggressiveOptimization)]
    public bool IsTroubled(int cell, double jump, bool wasLimited)
    {
        (int batch, int lane) = Math.DivRem(cell, Lanes.Count);
        ref readonly Extremes before = ref _before[batch];
        bool rough = !(jump < SmoothJump), steep = wasLimited
            && Max(before.HighDensity / before.LowDensity, before.HighPressure / before.LowPressure)[lane] > SteepRatio;

        // A cell that went back to its polynomial while a shock was still in it would ring, and send out sound.
        return !IsSet(_now[batch].Physical, lane) || (rough && steep) || ((rough || steep) && LeavesRange(cell));
    }

    /// <summary>As upper bounds: −lowest density, highest density, −lowest pressure, highest pressure.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Range(Extremes[] all, int cell, Span<double> range)
    {
        ref readonly Extremes batch = ref all[cell / Lanes.Count];
        int lane = cell % Lanes.Count;
        (range[0], range[1]) = (-batch.LowDensity[lane], batch.HighDensity[lane]);
        (range[2], range[3]) = (-batch.LowPressure[lane], batch.HighPressure[lane]);
    }

    [MethodImpl(AggressiveOptimization)]
    private bool LeavesRange(int cell)
    {
        Span<double> allowed = stackalloc double[4], other = stackalloc double[4];
        Range(_before, cell, allowed);
        for (int face = 0; face <= TSpace.Dimension; face++)
        {
            FaceLink link = scheme.Domain.Link(cell, face);
            if (link.Kind == FaceKind.Halo)
                _halo.Incoming(link.Index).CopyTo(other);
            else
                Range(_before, link.Kind == FaceKind.Interior ? link.Index : cell, other);
            for (int i = 0; i < allowed.Length; i++)
                allowed[i] = Math.Max(allowed[i], other[i]);
        }

        Range(_now, cell, other);
        for (int i = 0; i < allowed.Length; i++)
        {
            double slack = Math.Max(ShareOfValue * Math.Abs(allowed[i]), ShareOfRange * (allowed[i] + allowed[i ^ 1]));
            if (other[i] > allowed[i] + slack)
                return true;
        }
        return false;
    }
}
