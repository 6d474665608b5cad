using System.Numerics;
using System.Runtime.InteropServices;

namespace SbmMpi.Expressions;

/// <summary>
/// Evaluates several expressions together, a block of points at a time, without allocating. The bits of a result
/// depend on its own point alone. An instance holds working storage, so it serves one thread at a time.
/// </summary>
internal sealed class Evaluator
{
    /// <summary>Enough points to hide the cost of decoding, and few enough to keep the registers in cache.</summary>
    private const int BlockLength = 128;

    private const int CacheLine = 64;

    private readonly Tape _tape;

    // [register][point of the block]
    private readonly Memory<double> _storage;

    public Evaluator(params Expression[] outputs)
    {
        _tape = new Tape(outputs);
        _storage = AllocateAligned(_tape.RegisterCount * BlockLength);
        foreach (var (register, value) in _tape.Constants)
            Register(register).Fill(value);
    }

    public int OutputCount => _tape.Outputs.Length;

    /// <summary>Writes output k at point i to results[k * x.Length + i]. In 2D, z may be empty.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Evaluate(
        ReadOnlySpan<double> x, ReadOnlySpan<double> y, ReadOnlySpan<double> z, double t, Span<double> results)
    {
        int widest = Math.Min(BlockLength, x.Length);
        Broadcast(Variable.T, t, widest);
        Broadcast(Variable.Z, 0, widest);
        Run(_tape.Uniform, widest);
        for (int first = 0; first < x.Length; first += BlockLength)
        {
            int count = Math.Min(BlockLength, x.Length - first);
            Copy(x.Slice(first, count), Register((int)Variable.X));
            Copy(y.Slice(first, count), Register((int)Variable.Y));
            if (!z.IsEmpty)
                Copy(z.Slice(first, count), Register((int)Variable.Z));
            Run(_tape.Varying, count);
            for (int output = 0; output < OutputCount; output++)
                Copy(Register(_tape.Outputs[output])[..count], results[(output * x.Length + first)..]);
        }
    }

    public void Evaluate(Point point, double t, Span<double> results) =>
        Evaluate([point.X], [point.Y], [point.Z], t, results);

    /// <summary>For expressions of a curve's parameter.</summary>
    public void Evaluate(double s, Span<double> results)
    {
        Broadcast(Variable.S, s, 1);
        Evaluate(default(Point), 0, results);
    }

    /// <summary>A vector that straddles two cache lines costs twice as much to load or store.</summary>
    private static Memory<double> AllocateAligned(int length)
    {
        double[] array = GC.AllocateArray<double>(length + CacheLine / sizeof(double), pinned: true);
        int bytesToLine = (int)(-Marshal.UnsafeAddrOfPinnedArrayElement(array, 0) & (CacheLine - 1));
        return array.AsMemory(bytesToLine / sizeof(double), length);
    }

    /// <summary>For so few values, the library's copy takes longer than the arithmetic.</summary>
    [MethodImpl(AggressiveInlining)]
    private static void Copy(ReadOnlySpan<double> source, Span<double> target)
    {
        ReadOnlySpan<Lanes> from = MemoryMarshal.Cast<double, Lanes>(source);
        Span<Lanes> to = MemoryMarshal.Cast<double, Lanes>(target);
        for (int i = 0; i < from.Length; i++)
            to[i] = from[i];
        for (int i = from.Length * Lanes.Count; i < source.Length; i++)
            target[i] = source[i];
    }

    private static int VectorsFor(int count) => (count + Lanes.Count - 1) / Lanes.Count;

    private Span<double> Register(int index) => _storage.Span.Slice(index * BlockLength, BlockLength);

    private void Broadcast(Variable variable, double value, int count) =>
        Register((int)variable)[..(VectorsFor(count) * Lanes.Count)].Fill(value);

    [MethodImpl(AggressiveOptimization)]
    private void Run(Instruction[] instructions, int count)
    {
        Span<Lanes> registers = MemoryMarshal.Cast<double, Lanes>(_storage.Span);
        int stride = BlockLength / Lanes.Count;
        int n = VectorsFor(count);
        foreach (Instruction step in instructions)
        {
            Span<Lanes> result = registers.Slice(step.Target * stride, n);
            Span<Lanes> a = registers.Slice(step.A * stride, n), b = registers.Slice(step.B * stride, n);
            switch (step.Operation)
            {
                case Operation.Add:
                    for (int i = 0; i < n; i++)
                        result[i] = a[i] + b[i];
                    break;
                case Operation.Subtract:
                    for (int i = 0; i < n; i++)
                        result[i] = a[i] - b[i];
                    break;
                case Operation.Multiply:
                    for (int i = 0; i < n; i++)
                        result[i] = a[i] * b[i];
                    break;
                case Operation.Divide:
                    for (int i = 0; i < n; i++)
                        result[i] = a[i] / b[i];
                    break;
                case Operation.If:
                    Span<Lanes> c = registers.Slice(step.C * stride, n);
                    for (int i = 0; i < n; i++)
                        result[i] = Vector.ConditionalSelect(Vector.Equals(a[i], Lanes.Zero), c[i], b[i]);
                    break;
                case Operation.Sin:
                    LaneMath.Sin(a, result);
                    break;
                case Operation.Cos:
                    LaneMath.Cos(a, result);
                    break;
                case Operation.Exp:
                    LaneMath.Exp(a, result);
                    break;
                default:
                    if (!TryOnVectors(step.Operation, a, b, result))
                        PointByPoint(step, count);
                    break;
            }
        }
    }

    /// <summary>The operations that take an instruction or two, and are too rare to earn a loop each.</summary>
    [MethodImpl(AggressiveOptimization)]
    private static bool TryOnVectors(Operation operation, Span<Lanes> a, Span<Lanes> b, Span<Lanes> result)
    {
        for (int i = 0; i < result.Length; i++)
        {
            switch (operation)
            {
                case Operation.Negate: result[i] = -a[i]; break;
                case Operation.Scale: result[i] = ~Vector.Equals<double>(a[i], Lanes.Zero) & (a[i] * b[i]); break;
                case Operation.Sqrt: result[i] = Vector.SquareRoot(a[i]); break;
                case Operation.Abs: result[i] = Vector.Abs(a[i]); break;
                case Operation.Min: result[i] = Vector.Min(a[i], b[i]); break;
                case Operation.Max: result[i] = Vector.Max(a[i], b[i]); break;
                case Operation.Floor: result[i] = Vector.Floor(a[i]); break;
                case Operation.Less: result[i] = Vector.LessThan<double>(a[i], b[i]) & Lanes.One; break;
                case Operation.LessOrEqual: result[i] = Vector.LessThanOrEqual<double>(a[i], b[i]) & Lanes.One; break;
                case Operation.Equal: result[i] = Vector.Equals<double>(a[i], b[i]) & Lanes.One; break;
                default: return false;
            }
        }
        return true;
    }

    [MethodImpl(AggressiveOptimization)]
    private void PointByPoint(Instruction step, int count)
    {
        Span<double> a = Register(step.A), b = Register(step.B), result = Register(step.Target);
        for (int i = 0; i < count; i++)
            result[i] = step.Operation.Apply(a[i], b[i]);
    }
}
