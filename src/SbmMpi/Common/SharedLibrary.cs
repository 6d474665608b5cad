using System.Runtime.InteropServices;

namespace SbmMpi.Common;

/// <summary>A loaded C library. It goes through dlopen, since .NET's loader has no say over symbols.</summary>
/// <param name="Path">The file that the loader took.</param>
internal sealed unsafe partial record SharedLibrary(nint Handle, string Path)
{
    private const string Loader = "libdl.so.2";

    // From dlfcn.h.
    private const int Lazy = 1, Now = 2, Global = 0x100, LinkMap = 2;

    /// <param name="reason">The loader's own words, where it fails.</param>
    public static SharedLibrary? Load(string name, bool bindNow, out string reason)
    {
        // UCX, which an MPI may bring along, would take over the signals that the .NET runtime needs.
        Libc.SetDefault("UCX_ERROR_SIGNALS", "");

        // Binding this function clears the error that it reports, so that must happen beforehand.
        _ = LastError();
        nint handle = Open(name, bindNow ? Now : Lazy);
        reason = handle == 0 ? Marshal.PtrToStringUTF8(LastError()) ?? "" : "";
        if (handle == 0)
            return null;

        // The second field of a link map is the file's name.
        nint* map;
        return new SharedLibrary(handle, Ask(handle, LinkMap, &map) == 0 ? Marshal.PtrToStringUTF8(map[1])! : name);
    }

    /// <summary>The address of a symbol of this library or of one that it is linked to, or zero.</summary>
    public nint AddressOf(string symbol) => NativeLibrary.TryGetExport(Handle, symbol, out nint address) ? address : 0;

    public bool Has(string symbol) => AddressOf(symbol) != 0;

    /// <summary>Lets the libraries that are loaded later call this one.</summary>
    public void ShareSymbols() => _ = Open(Path, Lazy | Global);

    public void Unload() => NativeLibrary.Free(Handle);

    [LibraryImport(Loader, EntryPoint = "dlopen", StringMarshalling = StringMarshalling.Utf8)]
    private static partial nint Open(string name, int flags);

    [LibraryImport(Loader, EntryPoint = "dlerror")]
    private static partial nint LastError();

    [LibraryImport(Loader, EntryPoint = "dlinfo")]
    private static partial int Ask(nint handle, int request, void* answer);
}
