using SbmMpi.Storage;

namespace SbmMpi.Tests.Parallel;

internal static class Serial
{
    /// <summary>The name of the HDF5 library that was built without MPI.</summary>
    public static string Hdf5 =>
        Hdf5Library.Find(null) is { IsParallel: false } library
            ? library.Name
            : throw new InvalidOperationException("The serial HDF5 library is not installed.");
}
