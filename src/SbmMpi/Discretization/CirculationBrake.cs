using SbmMpi.Physics;
using SbmMpi.Simd;

namespace SbmMpi.Discretization;

/// <summary>
/// Keeps the circulation round a smooth body at zero, as Kelvin's theorem does in a flow that starts uniform.
/// Any circulation gives a steady flow, so without this the least asymmetry of the mesh would choose one. The brake is
/// a force in the shape of a potential vortex, which adds no vorticity, in proportion to the circulation.
/// </summary>
internal sealed class CirculationBrake<TSpace> : Term<TSpace> where TSpace : struct, ISpace
{
    // The rate of braking, in units of sound speed / radius.
    private const double Stiffness = 1;

    // By batch: the force for a unit of circulation, and each mean velocity's weight in the circulation.
    private readonly Vec<TSpace>[] _force, _weights;
    private readonly Scheme<TSpace> _scheme;
    private double _circulation;

    public CirculationBrake(Scheme<TSpace> scheme, SmoothBody body)
    {
        _scheme = scheme;
        _force = new Vec<TSpace>[scheme.Batches];
        _weights = new Vec<TSpace>[scheme.Batches];
        double width = Math.Log(body.OuterRadius / body.InnerRadius);
        for (int slot = 0; slot < scheme.Batches * Lanes.Count; slot++)
        {
            (int batch, int lane) = Math.DivRem(slot, Lanes.Count);
            int cell = Batch.Cell(batch, lane, scheme.Cells);
            Elements.CellMap map = scheme.Domain.Map(cell);

            // Against the curl of a continuous φ that rises by 1, a flow without vorticity integrates to its
            // circulation on any mesh.
            Point vortex = default, ring = default;
            for (int corner = 0; corner < 3; corner++)
            {
                double height = Math.Log(
                    (scheme.Domain.Part.Vertex(cell, corner) - body.Center).Length / body.InnerRadius);
                Point curl = map.FaceVector(corner).Cross(new Point(0, 0, 0.5));
                vortex += height * curl;
                ring += Math.Clamp(height / width, 0, 1) * curl;
            }
            _force[batch] = _force[batch].With(lane, -Stiffness / (2 * Math.PI * body.InnerRadius) * vortex);
            _weights[batch] = _weights[batch].With(lane, slot == cell ? map.Volume * ring : default);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public override void Begin(Field<State<TSpace>> solution)
    {
        Lanes sum = default;
        for (int batch = 0; batch < _weights.Length; batch++)
            sum += _weights[batch].Dot(solution[batch][0].Momentum) / solution[batch][0].Density;
        _circulation = _scheme.World.Reduce(System.Numerics.Vector.Sum(sum), Parallel.Reduction.Sum);
    }

    /// <summary>Adds the force, and its work, to the rate of a batch's means.</summary>
    [MethodImpl(AggressiveOptimization)]
    public override void AddTo(in BatchView<TSpace> batch, Block<State<TSpace>> rate)
    {
        Flow<TSpace> mean = _scheme.Gas.Flow(batch.Modes[0]);
        Vec<TSpace> force = _circulation * mean.Sound * mean.Density * _force[batch.Index];
        rate[0] += new State<TSpace>(default, force, force.Dot(mean.Velocity));
    }
}
