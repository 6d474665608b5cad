using SbmMpi.Physics;
using SbmMpi.Simd;

namespace SbmMpi.Discretization;

/// <summary>
/// The flow that a 2D body's lift induces far away: the free stream plus a compressible point vortex, with the
/// stream's entropy and total enthalpy (Thomas and Salas, 1986). A far field that imposes it may lie much nearer.
/// </summary>
/// <param name="Chord">The reference length of the lift coefficient.</param>
internal sealed record FarFieldVortex(Point Center, double Chord)
{
    /// <summary>Gives the far fields that ask for it the vortex of a lift coefficient.</summary>
    public void Impose<TSpace>(Scheme<TSpace> scheme, double lift) where TSpace : struct, ISpace
    {
        for (int batch = 0; batch < scheme.Batches; batch++)
        {
            foreach (Patch<TSpace> patch in scheme.Boundaries[batch].Where(patch => patch.Boundary.HasVortex))
                patch.AlterState((stream, position) => At(scheme.Gas, scheme.Gas.Flow(stream), position, lift));
        }
    }

    private State<TSpace> At<TSpace>(Gas gas, Flow<TSpace> stream, Vec<TSpace> position, double lift)
        where TSpace : struct, ISpace
    {
        // Nothing runs ahead of a supersonic body.
        Point velocity = stream.Velocity[0];
        double sound = stream.Sound[0];
        if (velocity.Length >= sound)
            return stream.State;

        // With y the distance across the stream, the speed is Γ β r / 2π (r² − M² y²), clockwise.
        double circulation = lift * Chord * velocity.Length / 2;
        double beta = Math.Sqrt(1 - velocity.Dot(velocity) / (sound * sound));
        Lanes x = position.X - new Lanes(Center.X);
        Lanes y = position.Y - new Lanes(Center.Y);
        Lanes across = (velocity.X * y - velocity.Y * x) / sound;
        Lanes swirl = new Lanes(circulation * beta / (2 * Math.PI)) / (x * x + y * y - across * across);
        Vec<TSpace> induced = stream.Velocity.Plus(swirl, new Vec<TSpace>(y, -x, default));
        return Isentrope.State(gas, stream, gas.GammaLessOne * (stream.Enthalpy - 0.5 * induced.Dot(induced)), induced);
    }
}
