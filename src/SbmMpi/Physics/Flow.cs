using System.Numerics;
using SbmMpi.Simd;
using static SbmMpi.Simd.Lanewise;

namespace SbmMpi.Physics;

/// <summary>A state with the primitive variables that its fluxes need.</summary>
[method: MethodImpl(AggressiveInlining)]
internal readonly struct Flow<TSpace>(State<TSpace> state, Vec<TSpace> velocity, Lanes pressure, Lanes soundSquared)
    where TSpace : struct, ISpace
{
    public readonly State<TSpace> State = state;
    public readonly Vec<TSpace> Velocity = velocity;
    public readonly Lanes Pressure = pressure, SoundSquared = soundSquared;

    public Lanes Density
    {
        [MethodImpl(AggressiveInlining)]
        get => State.Density;
    }

    /// <summary>The speed of sound; NaN where the pressure is negative.</summary>
    public Lanes Sound
    {
        [MethodImpl(AggressiveInlining)]
        get => Sqrt(SoundSquared);
    }

    /// <summary>The speed of the fastest wave in any direction.</summary>
    public Lanes WaveSpeed
    {
        [MethodImpl(AggressiveInlining)]
        get => Velocity.Length + Sound;
    }

    /// <summary>The total enthalpy of unit mass.</summary>
    public Lanes Enthalpy
    {
        [MethodImpl(AggressiveInlining)]
        get => (State.Energy + Pressure) / Density;
    }

    /// <summary>A mask of the lanes whose density and pressure are positive and finite.</summary>
    public Lanes IsPhysical
    {
        [MethodImpl(AggressiveInlining)]
        get => Less(default, Density) & Less(default, Pressure)
            & Less(Density + Pressure, Vector.Create(double.PositiveInfinity));
    }

    /// <summary>The Euler flux F(U)·n. The direction need not be a unit vector.</summary>
    [MethodImpl(AggressiveInlining)]
    public State<TSpace> Flux(Vec<TSpace> direction)
    {
        Lanes speed = Velocity.Dot(direction);
        return new State<TSpace>(
            speed * State.Density,
            (speed * State.Momentum).Plus(Pressure, direction),
            speed * (State.Energy + Pressure));
    }
}
