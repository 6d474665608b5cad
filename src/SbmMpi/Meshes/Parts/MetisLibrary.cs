using SbmMpi.Partitioning;

namespace SbmMpi.Meshes.Parts;

/// <summary>Finds METIS.</summary>
internal static class MetisLibrary
{
    public static Metis Find()
    {
        // Red Hat's has the number 0. METIS 5.2 calls GKlib, but is often not linked to it.
        var search = new LibrarySearch("SBM_METIS", "libmetis.so.5", "libmetis.so.0", "libmetis.so")
        {
            Companion = new LibrarySearch("SBM_GKLIB", "libGKlib.so.0", "libGKlib.so"),
        };
        SharedLibrary library = search.Find(file => Metis.Functions.All(file.Has) ? null : "is not METIS 5")
            ?? throw search.Failure(
                "METIS, which shares a mesh among ranks, was not found. Load its module or install it (Debian: "
                + "libmetis5)");
        return new Metis(library.Handle, library.Path);
    }
}
