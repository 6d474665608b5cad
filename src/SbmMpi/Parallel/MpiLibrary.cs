using System.Text;

namespace SbmMpi.Parallel;

/// <summary>An MPI library, and the choice of the one that belongs with the launcher.</summary>
internal sealed record MpiLibrary(SharedLibrary File)
{
    private const string Override = "SBM_MPI";

    private static readonly string[] OpenMpiNames = ["libmpi.so.40"];

    // Cray names its libraries after the compiler.
    private static readonly string[] MpichNames =
        ["libmpich.so.12", "libmpi.so.12", "libmpi_gnu*.so.12", "libmpi_cray.so.12"];

    public MpiFamily Family => File.Has(OpenMpi.WorldSymbol) ? MpiFamily.OpenMpi : MpiFamily.Mpich;

    public string Title => TitleOf(Family);

    public static string TitleOf(MpiFamily family) => family == MpiFamily.OpenMpi ? "Open MPI" : "MPICH";

    /// <summary>Starts MPI, or returns null where this process is alone and needs none.</summary>
    public static IMpi? Start()
    {
        if (Launch.Current is not { Size: not 1 } launch)
            return null;

        // MPICH can be built for PMIx too. Under Slurm, the modules tell which of the two is meant.
        MpiLibrary library = launch.Protocol switch
        {
            LaunchProtocol.Pmi => Find(MpiFamily.Mpich),
            LaunchProtocol.Pmix => Find([.. OpenMpiNames, .. MpichNames], "Open MPI, or an MPICH built for PMIx"),
            _ => TryFind(MpiFamily.OpenMpi) ?? TryFind(MpiFamily.Mpich) ?? Find(MpiFamily.OpenMpi),
        };
        IMpi mpi = library.Initialise();

        // An MPICH that was not built for PMIx has left the launcher untouched, so Open MPI may still join the job.
        if (!Joined(mpi, launch)
            && launch.Protocol == LaunchProtocol.Pmix
            && TryFind(MpiFamily.OpenMpi) is { } other
            && other.Family != library.Family)
        {
            mpi.Finish();
            mpi = other.Initialise();
        }
        if (Joined(mpi, launch))
            return mpi;
        mpi.Finish();
        throw Mismatch(mpi, launch);
    }

    /// <summary>The library that a family's launcher would get, or else the one that the user has named.</summary>
    public static MpiLibrary Find(MpiFamily family) =>
        Find(family == MpiFamily.OpenMpi ? OpenMpiNames : MpichNames, TitleOf(family));

    /// <summary>The version and the file.</summary>
    public unsafe string Describe()
    {
        byte* text = stackalloc byte[8192];
        int length;
        ((delegate* unmanaged<byte*, int*, int>)File.AddressOf("MPI_Get_library_version"))(text, &length);
        string version = Encoding.UTF8.GetString(text, length).Split(',', '\n')[0];
        string[] words = version.Split([' ', '\t'], StringSplitOptions.RemoveEmptyEntries);
        return $"{string.Join(' ', words)} ({File.Path})";
    }

    /// <summary>Whether another library calls this very MPI, and not a second copy or another kind.</summary>
    public bool Serves(SharedLibrary other) => other.AddressOf("MPI_Init") == File.AddressOf("MPI_Init");

    private static MpiLibrary? TryFind(MpiFamily family)
    {
        MpiLibrary? library = null;
        Agreement.Attempt(() => library = Find(family));
        return library;
    }

    private static MpiLibrary Find(string[] names, string title)
    {
        var search = new LibrarySearch(Override, names)
        {
            FirstFolders = Launch.Processes().SelectMany(process =>
                LibraryFolders.BesidePrograms(Path.GetDirectoryName(Launch.Target($"{process}/exe")))),
        };
        return search.Find(file => file.Has("MPI_Get_library_version") ? null : "is no MPI library") is { } found
            ? new MpiLibrary(found)
            : throw search.Failure($"Runs under this launcher need {title}. Load its module or install it");
    }

    /// <summary>A library that does not understand the launcher makes each process a job of its own.</summary>
    private static bool Joined(IMpi mpi, Launch launch) =>
        launch.Size is int size ? mpi.Size == size : mpi.Size > launch.Rank && !(mpi.Size < launch.RanksOnNode);

    private static PlatformException Mismatch(IMpi mpi, Launch launch) => new(
        $"The launcher started {(object?)launch.Size ?? "several"} ranks, but {mpi.Library.File.Path} sees "
        + $"{mpi.Size}: they do not belong together. Load the launcher's own MPI, or set {Override} to it.\n"
        + "Under Slurm, use srun --mpi=pmix with Open MPI and srun --mpi=pmi2 with MPICH. Intel MPI also needs "
        + "I_MPI_PMI_LIBRARY.\n"
        + "An MPICH built for PMIx, such as Ubuntu 24.04's, fails under its own mpiexec: use Open MPI instead.");

    private IMpi Initialise() => Family == MpiFamily.OpenMpi ? new OpenMpi(this) : new Mpich(this);
}
