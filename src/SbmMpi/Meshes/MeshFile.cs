using System.Text;
using SbmMpi.Meshes.Formats;

namespace SbmMpi.Meshes;

/// <summary>Reads a Gmsh or SU2 mesh, known by its content, or meshes a Gmsh script.</summary>
internal static class MeshFile
{
    // Such a file becomes one string.
    private const int LongestWideFile = 2_000_000_000;

    /// <param name="scale">The factor on every coordinate.</param>
    public static Mesh Read(string path, double scale = 1)
    {
        if (!(scale > 0 && double.IsFinite(scale)))
            throw new InputException($"{path}: mesh.scale must be a positive number, not {scale}.");
        return MeshBuilder.Build(ReadDraft(path), scale);
    }

    private static MeshDraft ReadDraft(string path)
    {
        using var bytes = FileBytes.Open(path, "mesh file");
        if (TextFile.WideEncoding(bytes.Slice(0)) is null)
            return ReadDraft(path, bytes);
        if (bytes.Length > LongestWideFile)
            throw new InputException($"{path}: so large a file cannot be read as UTF-16 or UTF-32. Use UTF-8.");
        using var narrow = new FileBytes(Encoding.UTF8.GetBytes(TextFile.Decode(bytes.Slice(0))));
        return ReadDraft(path, narrow);
    }

    private static MeshDraft ReadDraft(string path, FileBytes bytes)
    {
        var scanner = new MeshScanner(path, bytes);
        scanner.SkipComments();
        if (scanner.Sees("$"u8))
            return GmshReader.Read(scanner);
        if (Su2Reader.Recognises(scanner))
            return Su2Reader.Read(scanner);

        // A script can run other programs, so only a file that is named as one is handed to Gmsh.
        if (path.EndsWith(".geo", StringComparison.OrdinalIgnoreCase))
            return GmshProgram.Mesh(path);
        throw new InputException($"{path}: {Describe(scanner)}");
    }

    private static string Describe(MeshScanner scanner)
    {
        const string Formats = "Give a Gmsh mesh (.msh), an SU2 mesh (.su2) or a Gmsh script (.geo).";
        if (scanner.AtEnd)
            return $"the file is empty. {Formats}";
        if (scanner.Sees([0x1F, 0x8B]) || scanner.Sees("PK"u8))
            return "the file is compressed. Unpack it first.";
        if (scanner.Sees("version https://git-lfs"u8))
            return "this is a Git LFS pointer, not the mesh itself. Fetch the mesh with git lfs pull.";
        if (scanner.Sees("SBMPARTS"u8))
            return $"this mesh is already partitioned, and the whole one is needed here. {Formats}";
        return scanner.Sees("("u8)
            ? $"this looks like a Fluent mesh, which cannot be read. {Formats}"
            : $"the file begins with neither $MeshFormat nor NDIME=. {Formats}";
    }
}
