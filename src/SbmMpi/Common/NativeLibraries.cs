using System.Runtime.InteropServices;

namespace SbmMpi.Common;

/// <summary>Finds the C libraries that are loaded at run time, such as MPI and HDF5.</summary>
internal static class NativeLibraries
{
    /// <summary>Loads the library that a variable names, or else the first of the usual names that exists.</summary>
    public static (nint Handle, string Name)? Find(string variable, string[] names)
    {
        if (Environment.GetEnvironmentVariable(variable) is { Length: > 0 } chosen)
        {
            return NativeLibrary.TryLoad(chosen, out nint handle)
                ? (handle, chosen)
                : throw new PlatformException($"{variable} names {chosen}, which cannot be loaded.");
        }

        foreach (string name in names)
        {
            if (NativeLibrary.TryLoad(name, out nint handle))
                return (handle, name);
        }
        return null;
    }
}
