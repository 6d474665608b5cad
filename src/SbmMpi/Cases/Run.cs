using System.Diagnostics;
using SbmMpi.Output;
using SbmMpi.Parallel;
using SbmMpi.Simd;
using SbmMpi.Stepping;

namespace SbmMpi.Cases;

/// <summary>The loop of a run: step, note, and write when it is time. Only agreed wishes change its course.</summary>
internal sealed class Run<TSpace>(Case flow, Solver<TSpace> solver, Results<TSpace> results, RunOptions options)
    where TSpace : struct, ISpace
{
    private const double ReportSeconds = 2;

    private readonly Communicator _world = solver.Scheme.World;
    private readonly Stopwatch _stepping = new();
    private double _waited, _lastReport, _lastCheckpoint, _checkpointSeconds, _firstResidual;

    private double Elapsed => Stopwatch.GetElapsedTime(options.Started).TotalSeconds;

    public Summary ToEnd(long lastStep, string method)
    {
        double setup = _lastReport = _lastCheckpoint = Elapsed;
        Status status = Status.Failed;
        SolverException? failure = Agreed(() => status = Loop(lastStep));

        // The checkpoint goes first: a launcher may kill the ranks a second after asking them to stop.
        Action[] writes = [results.WriteCheckpoint, results.WriteHistory, results.WriteSurfaces, results.WriteSnapshot];
        foreach (Action write in writes.TakeWhile(_ => failure is not { ExitCode: PlatformException.Code }))
            failure = Agreed(write) ?? failure;

        Summary summary = Summarise(failure == null ? status : Status.Failed, method, setup) with { Failure = failure };
        SolverException? unwritten = Agreed(() => results.WriteSummary(summary));
        return summary with { Failure = failure ?? unwritten };
    }

    private static AgreedException? Agreed(Action work)
    {
        try
        {
            work();
            return null;
        }
        catch (AgreedException failure)
        {
            return failure;
        }
    }

    private Status Loop(long lastStep)
    {
        (long firstStep, double startTime, double nextSnapshot) = (solver.Steps, solver.Time, NextSnapshot());
        if (flow.SnapshotInterval != null && solver.Steps == 0)
            results.WriteSnapshot();
        while (!solver.IsFinished)
        {
            if (solver.Steps >= lastStep)
                return solver is SteadySolver<TSpace> steady ? throw NotConverged(steady) : Status.Stopped;

            Wishes wishes = Step(nextSnapshot);
            results.History.Note(results.Field, solver.Steps, solver.SquaredRate);
            if (solver.Time >= nextSnapshot)
            {
                results.WriteSnapshot();
                nextSnapshot = NextSnapshot();
            }
            if ((wishes & Wishes.Stop) != 0 && !solver.IsFinished)
                return Status.Stopped;
            if (wishes != Wishes.None || results.History.IsFull)
                Report(wishes);
            options.Observer.Advance(ProgressSince(firstStep, startTime));
        }
        return flow.Time == null ? Status.Converged : Status.Finished;
    }

    private Wishes Step(double until)
    {
        double now = Elapsed, waitedBefore = _world.WaitSeconds;
        Wishes wishes =
            options.Stop.IsCancellationRequested || now + _checkpointSeconds >= options.WallTime
                ? Wishes.Stop
                : Wishes.None;
        if (now - _lastCheckpoint >= flow.CheckpointSeconds)
            wishes |= Wishes.Checkpoint;
        if (now - _lastReport >= ReportSeconds)
            wishes |= Wishes.Report;

        _stepping.Start();
        try
        {
            return solver.Step(until, wishes);
        }
        finally
        {
            _stepping.Stop();
            _waited += _world.WaitSeconds - waitedBefore;
        }
    }

    private void Report(Wishes wishes)
    {
        results.WriteHistory();
        _lastReport = Elapsed;
        if ((wishes & Wishes.Checkpoint) == 0)
            return;
        results.WriteCheckpoint();
        (_checkpointSeconds, _lastCheckpoint) = (Elapsed - _lastReport, Elapsed);
    }

    /// <summary>The next multiple of the interval, or the end where that is the same but for round-off.</summary>
    private double NextSnapshot()
    {
        if (flow.SnapshotInterval is not double interval)
            return double.PositiveInfinity;
        double next = (Math.Floor(solver.Time / interval + 1e-9) + 1) * interval;
        return Math.Abs(next - flow.Time!.End) < 1e-9 * interval ? flow.Time.End : next;
    }

    private Progress ProgressSince(long firstStep, double startTime)
    {
        if (solver is not SteadySolver<TSpace> { Residual: double residual })
        {
            double share = Math.Max(
                (solver.Time - startTime) / (flow.Time!.End - startTime),
                (double)(solver.Steps - firstStep) / ((flow.MaxSteps ?? long.MaxValue) - firstStep));
            return new Progress(solver.Steps, share, solver.Time, results.History.Residual);
        }
        _firstResidual = Math.Max(_firstResidual, residual);
        double fall = Math.Log(_firstResidual / residual) / Math.Log(_firstResidual / flow.Steady!.Tolerance);
        return new Progress(solver.Steps, fall > 0 ? Math.Min(fall, 1) : 0, null, residual);
    }

    private AgreedException NotConverged(SteadySolver<TSpace> steady) =>
        new(
            SolutionException.Code,
            $"The run did not converge: at step {solver.Steps} the residual is {steady.Residual:0.0e0}, "
                + $"above steady.tolerance = {flow.Steady!.Tolerance:0.#e0}. Raise steady.max_steps, "
                + "or go on from the checkpoint with --restart.");

    private Summary Summarise(Status status, string method, double setup)
    {
        FlowField<TSpace> field = results.Field;
        double? entropy = (flow.Forces?.FreeStream ?? flow.Initial.Uniform)?.Entropy(flow.File.Gamma);
        Span<double> seconds = [setup, _stepping.Elapsed.TotalSeconds, _waited, results.Clock.Elapsed.TotalSeconds];
        _world.Reduce(seconds, Reduction.Max);
        return new Summary(
            status, TSpace.Dimension, field.Scheme.Domain.Part.GlobalCellCount, flow.Degree, _world.Size, method)
        {
            Steps = solver.Steps,
            Time = solver.Time,
            Residual = (solver as SteadySolver<TSpace>)?.Residual ?? results.History.Residual,
            InitialTotals = results.InitialTotals,
            FinalTotals = Measures.Totals(field),
            Measures = Measures.Of(field, flow.Exact?.Conserved, entropy),
            Readings = results.History.Read(field),
            Timing = new Timing(seconds[0], seconds[1], seconds[2], seconds[3]),
            FailedAt = solver.FailedAt,
        };
    }
}
