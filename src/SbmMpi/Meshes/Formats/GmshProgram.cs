using System.ComponentModel;
using System.Diagnostics;

namespace SbmMpi.Meshes.Formats;

/// <summary>Meshes a .geo script by starting Gmsh.</summary>
internal static class GmshProgram
{
    // Gmsh may be linked with MPI, and would take these to mean that it is a rank of our own job.
    private static readonly string[] LauncherPrefixes = ["OMPI_", "PMI_", "PMIX_", "SLURM_"];

    // Commands that name files relative to the script, and so do not work in a copy of it.
    private static readonly string[] FileCommands = ["Include", "Merge", "FromFile"];

    public static MeshDraft Mesh(string script, string program = "gmsh")
    {
        DirectoryInfo? folder = null;
        try
        {
            folder = Directory.CreateTempSubdirectory("sbm-gmsh-");
            string output = Path.Combine(folder.FullName, "mesh.msh");
            Run(program, script, Readable(script, folder), output);
            if (!File.Exists(output))
                throw new InputException($"{script}: Gmsh wrote no mesh. Remove any Exit or Abort from the script.");
            using var bytes = FileBytes.Open(output, "mesh file");
            return GmshReader.Read(new MeshScanner(script, bytes));
        }
        catch (Win32Exception)
        {
            throw new PlatformException(
                $"{script}: meshing a .geo file needs the program '{program}', which could not be started. "
                + "Install it (Debian: gmsh), or mesh the script elsewhere and give the .msh file.");
        }
        catch (Exception error) when (error is IOException or UnauthorizedAccessException)
        {
            throw new PlatformException($"{script}: cannot keep Gmsh's mesh in a temporary folder: {error.Message}");
        }
        finally
        {
            folder?.Delete(recursive: true);
        }
    }

    /// <summary>The script, or a copy of it where Gmsh would not understand its encoding or line ends.</summary>
    private static string Readable(string script, DirectoryInfo folder)
    {
        ReadOnlySpan<byte> bytes = TextFile.ReadBytes(script, "Gmsh script");
        if (TextFile.WideEncoding(bytes) is null && (bytes.Contains((byte)'\n') || !bytes.Contains((byte)'\r')))
            return Path.GetFullPath(script);
        string text = TextFile.Read(script, "Gmsh script");
        string copy = Path.Combine(folder.FullName, "script.geo");
        if (Array.Exists(FileCommands, text.Contains))
            throw new InputException($"{script}: Gmsh cannot read this script. Save it as UTF-8, with LF or CRLF.");
        File.WriteAllText(copy, text);
        return copy;
    }

    private static void Run(string program, string script, string input, string output)
    {
        // With -3, a script that has no volumes is meshed in 2D. Verbosity 1 prints errors alone.
        string[] arguments = [input, "-3", "-format", "msh41", "-bin", "-v", "1", "-nopopup", "-o", output];
        var start = new ProcessStartInfo(program, arguments)
        {
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            RedirectStandardError = true,
        };
        foreach (string name in start.Environment.Keys.ToArray())
        {
            if (Array.Exists(LauncherPrefixes, prefix => name.StartsWith(prefix, StringComparison.Ordinal)))
                start.Environment.Remove(name);
        }

        using Process gmsh = Process.Start(start)!;
        gmsh.StandardInput.Close();
        gmsh.BeginOutputReadLine();
        string[] log = gmsh.StandardError.ReadToEnd().Split('\n', StringSplitOptions.TrimEntries);
        gmsh.WaitForExit();

        string? firstError = Array.Find(log, line => line.StartsWith("Error", StringComparison.Ordinal));
        if (firstError?.Split(':', 2)[^1].Trim() is { } fault)
            throw new InputException($"{script}: Gmsh could not mesh it: {fault.Replace($"'{input}', ", "")}");
        if (gmsh.ExitCode != 0)
            throw new PlatformException($"{script}: Gmsh stopped with exit code {gmsh.ExitCode}. {log[0]}".TrimEnd());
    }
}
