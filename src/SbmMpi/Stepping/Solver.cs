using SbmMpi.Discretization;
using SbmMpi.Limiting;
using SbmMpi.Parallel;
using SbmMpi.Simd;

namespace SbmMpi.Stepping;

/// <summary>
/// What any rank may ask of all. Wishes ride on the step's own reduction, so all act at the same step.
/// </summary>
[Flags]
internal enum Wishes
{
    None = 0,
    Stop = 1,
    Checkpoint = 2,
    Report = 4,
}

/// <summary>Advances a solution, in time or towards a steady state.</summary>
internal abstract class Solver<TSpace>(Scheme<TSpace> scheme) where TSpace : struct, ISpace
{
    protected const int WishCount = 3;

    public Scheme<TSpace> Scheme { get; } = scheme;

    /// <summary>After a failure, the last good state.</summary>
    public abstract Field<TSpace> Solution { get; }

    public virtual Limiter<TSpace>? Limiter => null;

    public long Steps { get; set; }

    public double Time { get; set; }

    /// <summary>The integral of |dU/dt|² over this rank's cells.</summary>
    public abstract double SquaredRate { get; }

    public abstract bool IsFinished { get; }

    /// <summary>Where the solution stopped being physical, if it has.</summary>
    public Point? FailedAt { get; private set; }

    /// <summary>Looks at the starting state. Collective.</summary>
    public abstract void Begin();

    /// <summary>Takes one step, which ends at a time no later than the given one. Collective.</summary>
    /// <returns>The wishes of all ranks.</returns>
    public abstract Wishes Step(double until, Wishes wishes);

    /// <summary>One number a wish, which is not zero after a sum or a maximum if any rank has it.</summary>
    protected static void Pack(Wishes wishes, Span<double> slots)
    {
        for (int i = 0; i < WishCount; i++)
            slots[i] = ((int)wishes >> i) & 1;
    }

    protected static Wishes Unpack(ReadOnlySpan<double> slots)
    {
        Wishes wishes = Wishes.None;
        for (int i = 0; i < WishCount; i++)
            wishes |= slots[i] > 0 ? (Wishes)(1 << i) : Wishes.None;
        return wishes;
    }

    /// <summary>
    /// The failure of the first cell, in the mesh's order, whose step limit is not positive. Collective.
    /// </summary>
    protected AgreedException NotPhysical(Func<int, Lanes> stepLimit, string when, string advice)
    {
        long[] ids = Scheme.Domain.Part.CellIds;
        long mine = long.MaxValue;
        for (int cell = 0; cell < Scheme.Cells; cell++)
        {
            if (!(stepLimit(cell / Lanes.Count)[cell % Lanes.Count] > 0))
                mine = Math.Min(mine, ids[cell]);
        }

        int local = Array.IndexOf(ids, Scheme.World.Reduce(mine, Reduction.Min));
        Point center = local < 0 ? default : Scheme.Domain.Map(local).Center;
        Span<double> place = [center.X, center.Y, center.Z];
        Scheme.World.Reduce(place, Reduction.Sum);
        FailedAt = new Point(place[0], place[1], place[2]);
        return new AgreedException(
            SolutionException.Code,
            $"The solution is not physical {when}, near {FailedAt.Value.Describe(TSpace.Dimension)}: " +
            $"its density or pressure is no longer a positive number. {advice}");
    }
}
