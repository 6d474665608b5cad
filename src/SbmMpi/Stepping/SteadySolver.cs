using SbmMpi.Discretization;
using SbmMpi.Parallel;
using SbmMpi.Simd;

namespace SbmMpi.Stepping;

/// <summary>What the steady solvers share: the residual, and knowing when round-off keeps it from falling.</summary>
internal abstract class SteadySolver<TSpace>(Scheme<TSpace> scheme, double tolerance) : Solver<TSpace>(scheme)
    where TSpace : struct, ISpace
{
    private const double RoundOff = 1.1e-16, NearFloor = 30;

    private double _best = double.PositiveInfinity;
    private long _bestStep;

    /// <summary>The volume-weighted RMS of dU/dt.</summary>
    public double Residual { get; protected set; } = double.PositiveInfinity;

    public override bool IsFinished => Residual <= tolerance;

    /// <summary>The bodies round which the circulation is held at zero. Set before the first step.</summary>
    public SmoothBody[] Bodies { get; set; } = [];

    protected double Tolerance => tolerance;

    protected StepLimits<TSpace> Limits { get; } = new(scheme);

    protected double Volume => Scheme.Domain.Part.Identity.Volume;

    protected CirculationBrake<TSpace>[] NewBrakes() =>
        Array.ConvertAll(Bodies, body => new CirculationBrake<TSpace>(Scheme, body));

    /// <summary>
    /// Fails if the residual has not halved for some steps, and is of the size of the round-off in it.
    /// </summary>
    protected void CheckProgress(int patience)
    {
        if (Residual < _best / 2)
            (_best, _bestStep) = (Residual, Steps);
        if (IsFinished || Steps - _bestStep < patience)
            return;

        double squares = 0;
        for (int batch = 0; batch < Scheme.Batches; batch++)
        {
            Lanes step = Limits.Of(batch, Solution[batch], Time);
            squares += Scheme.Integral(batch, Solution[batch].SumOfSquares(1) / (step * step));
        }
        _bestStep = Steps;
        if (Residual < NearFloor * RoundOff * Math.Sqrt(Scheme.World.Reduce(squares, Reduction.Sum) / Volume))
        {
            throw new AgreedException(
                SolutionException.Code,
                $"Round-off keeps the residual at {Residual:0.0e0}, "
                    + $"so steady.tolerance = {tolerance:0.#e0} is out of reach. "
                    + $"The solution is as steady as it can be: set the tolerance to {3 * Residual:0e0} or more.");
        }
    }
}
