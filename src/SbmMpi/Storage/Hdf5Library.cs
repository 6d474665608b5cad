using System.Runtime.InteropServices;
using SbmMpi.Parallel;

namespace SbmMpi.Storage;

/// <summary>
/// The HDF5 C library that matches the MPI in use. Every argument of the calls used here is an integer or a pointer,
/// which 64-bit Linux passes in full-width slots, so one signature serves them all.
/// </summary>
internal sealed unsafe class Hdf5Library
{
    private const string Override = "SBM_HDF5";

    private static readonly string[] Versions = [".103", ".310", ".200", ".320", ""];
    private static Hdf5Library? _loaded;

    private readonly nint _handle;

    private Hdf5Library(nint handle, string name)
    {
        _handle = handle;
        Name = name;

        // Locks fail on many cluster file systems, and files are only ever written under a temporary name.
        Libc.SetDefault("HDF5_USE_FILE_LOCKING", "FALSE");

        // The library's own clean-up at exit crashes on a file that a full disk kept from closing.
        Call("H5dont_atexit");
        Call("H5open");
        Call("H5Eset_auto2");
    }

    /// <summary>The library is not built for threads.</summary>
    public static Lock Gate { get; } = new();

    public string Name { get; }

    public bool IsParallel => NativeLibrary.TryGetExport(_handle, "H5Pset_fapl_mpio", out _);

    public Version Version
    {
        get
        {
            int major, minor, release;
            Call("H5get_libversion", (long)&major, (long)&minor, (long)&release);
            return new Version(major, minor, release);
        }
    }

    public static Hdf5Library For(Communicator world)
    {
        lock (Gate)
        {
            _loaded ??= Find(world.Mpi?.Family);
            return _loaded ?? throw new PlatformException(
                $"No HDF5 library was found{(world.Mpi is { } mpi ? $" for {MpiLibrary.Title(mpi.Family)}" : "")}. "
                + $"Load its module, or install libhdf5-{Flavour(world.Mpi?.Family)}-dev, "
                + $"or set {Override} to its path.");
        }
    }

    /// <param name="family">Null for a process that is alone, which can use any build.</param>
    public static Hdf5Library? Find(MpiFamily? family)
    {
        string[] stems = family == null
            ? ["libhdf5_serial", "libhdf5", "libhdf5_openmpi", "libhdf5_mpich"]
            : [$"libhdf5_{Flavour(family)}", "libhdf5", "libhdf5_serial"];
        string[] names = [.. stems.SelectMany(stem => Versions.Select(version => $"{stem}.so{version}"))];
        if (NativeLibraries.Find(Override, names) is not var (handle, name))
            return null;

        var library = new Hdf5Library(handle, name);
        if (library.Version < new Version(1, 10, 2))
            throw new PlatformException(
                $"{name} is HDF5 {library.Version}, and 1.10.2 or later is needed. Set {Override} to one.");

        // Symbols are looked up in a library's dependencies too, which tells the MPI that it was built for.
        if (family != null
            && library.IsParallel
            && NativeLibrary.TryGetExport(handle, OpenMpi.WorldSymbol, out _) != (family == MpiFamily.OpenMpi))
            throw new PlatformException(
                $"{name} was not built for {MpiLibrary.Title(family.Value)}. Set {Override} to a build that was.");
        return library;
    }

    /// <summary>The identifier in one of the library's variables, such as a type.</summary>
    public long Global(string name) => *(long*)NativeLibrary.GetExport(_handle, name);

    /// <summary>Calls a function that returns an identifier or a count.</summary>
    public long Get(string function, params ReadOnlySpan<long> arguments)
    {
        long* a = stackalloc long[7];
        arguments.CopyTo(new Span<long>(a, 7));
        var entry = (delegate* unmanaged<long, long, long, long, long, long, long, long>)
            NativeLibrary.GetExport(_handle, function);
        lock (Gate)
            return entry(a[0], a[1], a[2], a[3], a[4], a[5], a[6]);
    }

    /// <summary>Calls a function that returns a C int, which is negative on failure.</summary>
    public int Call(string function, params ReadOnlySpan<long> arguments) => (int)Get(function, arguments);

    private static string Flavour(MpiFamily? family) => family switch
    {
        MpiFamily.OpenMpi => "openmpi",
        MpiFamily.Mpich => "mpich",
        _ => "serial",
    };
}
