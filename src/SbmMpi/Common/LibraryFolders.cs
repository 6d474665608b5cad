namespace SbmMpi.Common;

/// <summary>The folders in which the loaded modules and environments keep their libraries, the latest first.</summary>
internal static class LibraryFolders
{
    private static readonly string[] LibraryPaths = ["LD_LIBRARY_PATH", "CRAY_LD_LIBRARY_PATH"];

    // Spack, Conda and Guix set no library path.
    private static readonly string[] PrefixPaths = ["CMAKE_PREFIX_PATH", "CONDA_PREFIX", "GUIX_ENVIRONMENT"];

    // These are left to the loader, which knows their layout.
    private static readonly string[] SystemPrefixes = ["/", "/usr", "/usr/local"];

    // The last is Intel MPI's.
    private static readonly string[] Subfolders = ["lib", "lib64", "lib/release"];

    public static IEnumerable<string> OfModules() =>
    [
        .. LibraryPaths.SelectMany(Entries),
        .. PrefixPaths.SelectMany(Entries).SelectMany(Under),
        .. Entries("PATH").SelectMany(BesidePrograms),
    ];

    /// <summary>The library folders of the installation that a folder of programs belongs to.</summary>
    public static IEnumerable<string> BesidePrograms(string? folder) =>
        Path.GetFileName(folder) == "bin" ? Under(Path.GetDirectoryName(folder)!) : [];

    private static IEnumerable<string> Under(string prefix) =>
        SystemPrefixes.Contains(prefix) ? [] : Subfolders.Select(name => Path.Combine(prefix, name));

    private static IEnumerable<string> Entries(string variable) =>
        (Environment.GetEnvironmentVariable(variable) ?? "")
            .Split(':', StringSplitOptions.RemoveEmptyEntries)
            .Select(entry => Path.TrimEndingDirectorySeparator(Path.GetFullPath(entry)));
}
