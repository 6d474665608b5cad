using System.Runtime.InteropServices;

namespace SbmMpi.Shapes;

/// <summary>Gmsh's shared library, loaded and started on first use. It is one for the whole process.</summary>
internal sealed unsafe class GmshLibrary
{
    private const string Override = "SBM_GMSH";

    /// <summary>The minor versions of Gmsh 4 against whose headers the calls were checked.</summary>
    private const int Oldest = 8, Newest = 15;

    private static readonly Lazy<GmshLibrary> Loaded = new(() => new GmshLibrary());

    private readonly nint _handle;
    private readonly string _name;

    private GmshLibrary()
    {
        (_handle, _name) = Open();

        // The version cannot be asked for yet. The fourth argument is a flag from 4.9 on, and before that an optional
        // pointer, so zero suits both.
        int error = 0;
        ((delegate* unmanaged<int, nint*, int, nint, int*, void>)this["gmshInitialize"])(0, null, 0, 0, &error);
        byte* text = null;
        fixed (byte* terminal = "General.Terminal"u8, version = "General.Version"u8)
        {
            ((delegate* unmanaged<byte*, double, int*, void>)this["gmshOptionSetNumber"])(terminal, 0, &error);
            ((delegate* unmanaged<byte*, byte**, int*, void>)this["gmshOptionGetString"])(version, &text, &error);
        }
        Free = (delegate* unmanaged<void*, void>)this["gmshFree"];
        VersionText = TakeText(text);
        Minor = VersionText.Split('.') is ["4", var minor, ..] && int.TryParse(minor, out int number) ? number : 0;
    }

    /// <summary>Gmsh has one current model and no locks of its own, so every call holds this.</summary>
    public static Lock Gate { get; } = new();

    public static GmshLibrary Instance => Loaded.Value.IsSupported
        ? Loaded.Value
        : throw new PlatformException($"CAD shapes need Gmsh 4.{Oldest} to 4.{Newest}, but {Loaded.Value._name} is "
            + $"version {Loaded.Value.VersionText}. Set {Override} to the path of another libgmsh.");

    public int Minor { get; }

    /// <summary>Releases an array or text that Gmsh returned.</summary>
    public delegate* unmanaged<void*, void> Free { get; }

    private string VersionText { get; }

    private bool IsSupported => Minor is >= Oldest and <= Newest;

    /// <summary>The address of a function of the C API.</summary>
    public nint this[string function] => NativeLibrary.TryGetExport(_handle, function, out nint address)
        ? address
        : throw new PlatformException($"{_name} has no function {function}. Set {Override} to the path of a libgmsh "
            + $"of version 4.{Oldest} to 4.{Newest}.");

    /// <summary>The version and file of the library, or null if none can be loaded.</summary>
    public static string? Describe()
    {
        try
        {
            GmshLibrary library = Loaded.Value;
            return $"{library.VersionText} ({library._name}{(library.IsSupported ? "" : ", not supported")})";
        }
        catch (PlatformException)
        {
            return null;
        }
    }

    public string LastError()
    {
        byte* text = null;
        int error;
        ((delegate* unmanaged<byte**, int*, void>)this["gmshLoggerGetLastError"])(&text, &error);
        return TakeText(text);
    }

    private static (nint Handle, string Name) Open()
    {
        var versioned = Enumerable.Range(Oldest, Newest - Oldest + 1).Select(minor => $"libgmsh.so.4.{minor}");
        return NativeLibraries.Find(Override, [.. versioned, "libgmsh.so"]) ?? throw new PlatformException(
            $"CAD shapes need Gmsh's library. Install it (Debian: gmsh), or set {Override} to its path.");
    }

    private string TakeText(byte* text)
    {
        string result = Marshal.PtrToStringUTF8((nint)text) ?? "";
        Free(text);
        return result;
    }
}
