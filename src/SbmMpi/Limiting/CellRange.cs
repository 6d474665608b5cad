using System.Runtime.InteropServices;

namespace SbmMpi.Limiting;

/// <summary>The extremes of one cell, or of several together. Ranks exchange it as numbers.</summary>
/// <param name="Compression">The fall of the velocity across a cell over the speed of sound, −d ∇·u / c.</param>
[StructLayout(LayoutKind.Sequential)]
internal readonly record struct CellRange(Interval Density, Interval Pressure, double Compression)
{
    public static int Numbers => Unsafe.SizeOf<CellRange>() / sizeof(double);

    public static CellRange Read(ReadOnlySpan<double> numbers) => MemoryMarshal.Cast<double, CellRange>(numbers)[0];

    public void Write(Span<double> numbers) => MemoryMarshal.Cast<double, CellRange>(numbers)[0] = this;

    public CellRange Join(in CellRange other) =>
        new(Density.Join(other.Density), Pressure.Join(other.Pressure), Math.Max(Compression, other.Compression));
}

[StructLayout(LayoutKind.Sequential)]
internal readonly record struct Interval(double Low, double High)
{
    public double Ratio => High / Low;

    public Interval Join(Interval other) => new(Math.Min(Low, other.Low), Math.Max(High, other.High));
}
