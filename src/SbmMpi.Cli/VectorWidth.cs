using System.Numerics;
using System.Runtime.Intrinsics.X86;
using SbmMpi.Parallel;

namespace SbmMpi.Cli;

/// <summary>
/// .NET keeps Vector&lt;T&gt; at 256 bits on AVX-512 processors unless a variable is set before it starts. So there the
/// program sets it and starts again in the same process, which a launcher does not notice.
/// </summary>
internal static class VectorWidth
{
    private const string RuntimeSetting = "DOTNET_MaxVectorTBitWidth";

    public static int Bits => 8 * Vector<byte>.Count;

    public static void Widen()
    {
        string? wanted = Environment.GetEnvironmentVariable("SBM_VECTOR_BITS")
            ?? (Avx512F.IsSupported ? "512" : null);
        if (wanted == null || wanted == $"{Bits}" || Environment.GetEnvironmentVariable(RuntimeSetting) != null)
            return;
        Libc.SetDefault(RuntimeSetting, wanted);

        // On Skylake-SP and Cascade Lake the runtime would hold to 256 bits all the same.
        if (wanted == "512")
            Libc.Set("DOTNET_PreferredVectorBitWidth", wanted);
        Agreement.Attempt(RemoveDiagnosticSocket);
        Libc.Restart();
    }

    /// <summary>The next runtime needs the same name. Were it taken, every rank would leave a file behind.</summary>
    private static void RemoveDiagnosticSocket() => Array.ForEach(
        Directory.GetFiles(Path.GetTempPath(), $"dotnet-diagnostic-{Environment.ProcessId}-*-socket"), File.Delete);
}
