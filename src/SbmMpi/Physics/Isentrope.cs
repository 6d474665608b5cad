using SbmMpi.Simd;

namespace SbmMpi.Physics;

internal static class Isentrope
{
    /// <summary>The state with a given speed of sound and velocity, and the entropy of another.</summary>
    [MethodImpl(AggressiveOptimization)]
    public static State<TSpace> State<TSpace>(
        Gas gas, in Flow<TSpace> reference, Lanes soundSquared, in Vec<TSpace> velocity)
        where TSpace : struct, ISpace
    {
        Lanes ratio = soundSquared / reference.SoundSquared, compression = Lanewise.Pow(ratio, 1 / gas.GammaLessOne);
        return gas.Conserved(compression * reference.Density, velocity, compression * ratio * reference.Pressure);
    }
}
