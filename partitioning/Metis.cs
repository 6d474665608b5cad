using System.Numerics;
using System.Runtime.InteropServices;

namespace SbmMpi.Partitioning;

/// <summary>The native METIS 5 library, whichever widths of integer and real it was built with.</summary>
internal sealed unsafe class Metis
{
    private const string PathVariable = "SBM_METIS";
    private const int OptionCount = 40, Success = 1, OutOfMemory = -3;

    // METIS keeps its random numbers and signal handlers in globals.
    private static readonly Lock Gate = new();

    private readonly string _name;
    private readonly nint _partGraphRecursive;
    private readonly int _indexBits;

    private Metis(string name, nint setDefaultOptions, nint partGraphRecursive)
    {
        _name = name;
        _partGraphRecursive = partGraphRecursive;

        // Every default option is -1, so how far they reach tells the width of idx_t.
        long* options = stackalloc long[2 * OptionCount];
        options[OptionCount - 1] = 0;
        ((delegate* unmanaged<long*, int>)setDefaultOptions)(options);
        _indexBits = options[OptionCount - 1] == 0 ? 32 : 64;
    }

    private static string? ChosenPath =>
        Environment.GetEnvironmentVariable(PathVariable) is { Length: > 0 } path ? path : null;

    /// <summary>The library in use, or null where there is none.</summary>
    public static string? Describe() => Find() is { } metis ? $"{metis._name} ({metis._indexBits}-bit indices)" : null;

    /// <summary>METIS kills the process when asked for one part, and prints when a bisection comes up empty.</summary>
    public static bool CanSplit(Graph graph, int parts) =>
        parts > 1 && graph.Starts[^1] > 0 && graph.TotalWeight >= 8.0 * parts * graph.Weights.Max();

    /// <summary>The part of each vertex, with nearly equal weights and few edges cut. It is repeatable.</summary>
    /// <remarks>Recursive bisection cuts about as few edges as k-way, balances better, and is faster.</remarks>
    public static int[] Split(Graph graph, int parts)
    {
        if (!CanSplit(graph, parts))
            throw new ArgumentException($"METIS cannot make {parts} parts of this graph.", nameof(parts));
        Metis metis = Find() ?? throw new MetisException(ChosenPath is { } path
            ? $"{PathVariable} is '{path}', which is not a METIS 5 library that can be loaded."
            : "METIS, which shares a mesh among ranks, was not found. Install it (Debian: libmetis5), "
                + $"or set {PathVariable} to the path of libmetis.so.");

        int[] weights = WholeWeights(graph);
        if (metis._indexBits == 32)
            return metis.Call(graph.Starts, graph.Neighbours, weights, parts);
        long[] owners = metis.Call(Widen(graph.Starts), Widen(graph.Neighbours), Widen(weights), parts);
        return Array.ConvertAll(owners, owner => (int)owner);
    }

    private static Metis? Find()
    {
        string[] names = ChosenPath is { } path ? [path] : ["libmetis.so.5", "libmetis.so", "libmetis.dylib"];
        foreach (string name in names)
        {
            if (NativeLibrary.TryLoad(name, out nint library)
                && NativeLibrary.TryGetExport(library, "METIS_SetDefaultOptions", out nint setDefaultOptions)
                && NativeLibrary.TryGetExport(library, "METIS_PartGraphRecursive", out nint partGraphRecursive))
            {
                return new Metis(name, setDefaultOptions, partGraphRecursive);
            }
        }
        return null;
    }

    /// <summary>A mean weight of 32 keeps fractions, unless the sum would then come near overflow.</summary>
    private static int[] WholeWeights(Graph graph)
    {
        double scale = Math.Min(32.0 * graph.VertexCount, 5e8) / graph.TotalWeight;
        return Array.ConvertAll(graph.Weights, weight => Math.Max(1, (int)Math.Round(scale * weight)));
    }

    private static long[] Widen(int[] values) => Array.ConvertAll(values, value => (long)value);

    private T[] Call<T>(T[] starts, T[] neighbours, T[] weights, int parts)
        where T : unmanaged, IBinaryInteger<T>
    {
        T vertexCount = T.CreateChecked(weights.Length), partCount = T.CreateChecked(parts), constraints = T.One, cut;
        var owners = new T[weights.Length];

        // The defaults are taken for every real_t argument, so its width does not matter.
        var partition = (delegate* unmanaged<
            void*, void*, void*, void*, void*, void*, void*, void*, void*, void*, void*, void*, void*, int>)
            _partGraphRecursive;
        int status;
        fixed (T* rows = starts, columns = neighbours, costs = weights, result = owners)
        {
            lock (Gate)
            {
                using SavedSignal abort = new(SavedSignal.Abort), terminate = new(SavedSignal.Terminate);
                status = partition(
                    &vertexCount, &constraints, rows, columns, costs, null, null,
                    &partCount, null, null, null, &cut, result);
            }
        }
        string failure = status == OutOfMemory ? "ran out of memory" : $"failed with status {status}";
        return status == Success ? owners : throw new MetisException($"METIS {failure} while making {parts} parts.");
    }
}
