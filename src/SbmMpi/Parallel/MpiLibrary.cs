using System.Runtime.InteropServices;
using System.Text;

namespace SbmMpi.Parallel;

/// <summary>Finds the MPI library that belongs to the launcher, from the variables that the launcher sets.</summary>
internal static class MpiLibrary
{
    private const string Override = "SBM_MPI";

    /// <summary>The rank that the launcher gave this process, known before MPI starts.</summary>
    public static int LauncherRank =>
        Number("OMPI_COMM_WORLD_RANK") ?? Number("PMI_RANK") ?? Number("PMIX_RANK") ?? Number("SLURM_PROCID") ?? 0;

    public static int? RanksOnNode => Number("OMPI_COMM_WORLD_LOCAL_SIZE") ?? Number("MPI_LOCALNRANKS")
        ?? (LauncherSize + Number("SLURM_STEP_NUM_NODES") - 1) / Number("SLURM_STEP_NUM_NODES");

    private static int? LauncherSize =>
        Number("OMPI_COMM_WORLD_SIZE") ?? Number("PMI_SIZE") ?? Number("SLURM_STEP_NUM_TASKS");

    /// <summary>Starts MPI, or returns null where this process is alone and needs none.</summary>
    public static IMpi? Start()
    {
        int? expected = LauncherSize;
        if (expected == 1 || (expected == null && Number("PMIX_RANK") == null))
            return null;

        // UCX would take over the signals that the .NET runtime needs.
        Libc.SetDefault("UCX_ERROR_SIGNALS", "");
        bool openMpi =
            Number("OMPI_COMM_WORLD_SIZE") != null || (Number("PMIX_RANK") != null && Number("PMI_SIZE") == null);
        MpiFamily family = openMpi ? MpiFamily.OpenMpi : MpiFamily.Mpich;
        (nint library, string name) = NativeLibraries.Find(Override, Names(family)) ?? throw new PlatformException(
            $"This launcher needs {Title(family)}, but none of {string.Join(", ", Names(family))} was found. " +
            $"Load its module or install it, or set {Override} to the library's path.");

        IMpi mpi = NativeLibrary.TryGetExport(library, OpenMpi.WorldSymbol, out _)
            ? new OpenMpi(library)
            : new Mpich(library);
        if (expected != null && mpi.Size != expected)
        {
            mpi.Finish();
            throw new PlatformException(
                $"The launcher started {expected} ranks, but {name} sees {mpi.Size}: they do not belong together. "
                    + "Use srun --mpi=pmix with Open MPI and srun --mpi=pmi2 with MPICH, "
                    + $"or set {Override} to the right library.");
        }
        return mpi;
    }

    public static string Title(MpiFamily family) => family == MpiFamily.OpenMpi ? "Open MPI" : "MPICH";

    /// <summary>The file and version of a family's library, if it is installed.</summary>
    public static unsafe string? Describe(MpiFamily family)
    {
        if (NativeLibraries.Find(Override, Names(family)) is not var (library, name)
            || NativeLibrary.TryGetExport(library, OpenMpi.WorldSymbol, out _) != (family == MpiFamily.OpenMpi))
        {
            return null;
        }

        byte* text = stackalloc byte[8192];
        int length;
        ((delegate* unmanaged<byte*, int*, int>)NativeLibrary.GetExport(library, "MPI_Get_library_version"))(
            text, &length);
        return $"{Encoding.UTF8.GetString(text, length).Split(',', '\n')[0].Replace('\t', ' ')} ({name})";
    }

    private static string[] Names(MpiFamily family) =>
        family == MpiFamily.OpenMpi ? ["libmpi.so.40"] : ["libmpich.so.12", "libmpi.so.12", "libmpi_cray.so.12"];

    private static int? Number(string variable) =>
        int.TryParse(Environment.GetEnvironmentVariable(variable), out int value) ? value : null;
}
