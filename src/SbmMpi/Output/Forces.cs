using SbmMpi.Discretization;
using SbmMpi.Limiting;
using SbmMpi.Simd;

namespace SbmMpi.Output;

/// <param name="Area">The reference area; in 2D, the reference length.</param>
/// <param name="Length">The moment's reference length.</param>
internal sealed record ForceSettings(
    string[] Boundaries, FlowSample FreeStream, double Area, double Length, Point Center);

/// <summary>
/// Lift, drag and moment coefficients, from the numerical momentum flux through the walls less the free stream's
/// pressure. Drag is along the stream, lift along z × drag, and the moment about −z, so nose-up is positive.
/// </summary>
internal sealed class Forces<TSpace> where TSpace : struct, ISpace
{
    private readonly ForceSettings _settings;
    private readonly HashSet<string> _names;
    private readonly int[] _batches;
    private readonly Field<TSpace> _traces;

    public Forces(Scheme<TSpace> scheme, Limiter<TSpace>? limiter, ForceSettings settings)
    {
        (_settings, _names) = (settings, [.. settings.Boundaries]);
        _batches =
        [
            .. Enumerable
                .Range(0, scheme.Batches)
                .Where(batch => scheme.Boundaries[batch].Any(patch => _names.Contains(patch.Boundary.Name))),
        ];
        _traces = Field<TSpace>.Scratch(
            Math.Max(scheme.Element.FacePoints.Length, limiter?.Grid.BorderSides.Length ?? 0));
    }

    /// <summary>This rank's share of the three coefficients.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Evaluate(FlowField<TSpace> flow, Span<double> coefficients)
    {
        (Point Force, double Moment) load = default;
        foreach (int batch in _batches)
        {
            Lanes real = flow.Scheme.RealLanes(batch), limited = flow.LimitedLanes(batch);
            flow.Scheme.ToFaces.Apply(flow.Modes[batch], _traces[0]);
            Add(flow, flow.Scheme.Boundaries, batch, real & ~limited, ref load);
            if (!Lanewise.Any(limited))
                continue;
            flow.Limiter!.Grid.CopyBorder(flow.Means(batch), _traces[0]);
            Add(flow, flow.Limiter.Boundaries, batch, real & limited, ref load);
        }

        Point drag = _settings.FreeStream.Velocity.Unit, across = new Point(0, 0, 1).Cross(drag);
        Point lift = across.Length > 0 ? across.Unit : new Point(0, 1);
        double scale = _settings.FreeStream.DynamicPressure * _settings.Area;
        coefficients[0] = load.Force.Dot(lift) / scale;
        coefficients[1] = load.Force.Dot(drag) / scale;
        coefficients[2] = -load.Moment / (scale * _settings.Length);
    }

    [MethodImpl(AggressiveOptimization)]
    private void Add(
        FlowField<TSpace> flow,
        BoundaryFaces<TSpace> faces,
        int batch,
        Lanes lanes,
        ref (Point Force, double Moment) load)
    {
        faces.Accumulate(batch, flow.Modes[batch], _traces[0], flow.Time, 1, add: false);
        foreach (Patch<TSpace> patch in faces[batch])
        {
            for (int k = 0; k < faces.Rule.Count && _names.Contains(patch.Boundary.Name); k++)
            {
                Vec<TSpace> push = patch
                    .Flux[0][k]
                    .Momentum.Plus(new Lanes(-_settings.FreeStream.Pressure), patch.FaceVector(k));
                push = faces.Rule.Weights[k] * flow.Scheme.Metrics[batch].Volume * push;
                for (int lane = 0; lane < Lanes.Count; lane++)
                {
                    if (!Lanewise.IsSet(lanes & patch.Mask, lane))
                        continue;
                    Point arm = patch.MeshPoints[k][lane] - _settings.Center;
                    load = (load.Force + push[lane], load.Moment + arm.Cross(push[lane]).Z);
                }
            }
        }
    }
}
