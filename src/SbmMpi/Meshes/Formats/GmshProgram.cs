using System.ComponentModel;
using System.Diagnostics;

namespace SbmMpi.Meshes.Formats;

/// <summary>Meshes a .geo script by starting Gmsh.</summary>
internal static class GmshProgram
{
    // Gmsh may be linked with MPI, and would take these to mean that it is a rank of our own job.
    private static readonly string[] LauncherPrefixes = ["OMPI_", "PMI_", "PMIX_", "SLURM_"];

    /// <summary>The bytes of the MSH file that the script gives.</summary>
    public static byte[] Mesh(string script, string program = "gmsh")
    {
        DirectoryInfo? folder = null;
        try
        {
            folder = Directory.CreateTempSubdirectory("sbm-gmsh-");
            string output = Path.Combine(folder.FullName, "mesh.msh");
            Run(program, script, output);
            return File.Exists(output)
                ? File.ReadAllBytes(output)
                : throw new InputException($"{script}: Gmsh wrote no mesh. Remove any Exit or Abort from the script.");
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

    private static void Run(string program, string script, string output)
    {
        // With -3, a script that has no volumes is meshed in 2D. Verbosity 1 prints errors alone.
        string[] arguments = [Path.GetFullPath(script), "-3", "-format", "msh41", "-bin", "-v", "1", "-nopopup"];
        var start = new ProcessStartInfo(program, [.. arguments, "-o", output])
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

        string? error = Array.Find(log, line => line.StartsWith("Error", StringComparison.Ordinal));
        if (error is not null)
            throw new InputException($"{script}: Gmsh could not mesh it: {error.Split(':', 2)[^1].Trim()}");
        if (gmsh.ExitCode != 0)
            throw new PlatformException($"{script}: Gmsh stopped with exit code {gmsh.ExitCode}. {log[0]}".TrimEnd());
    }
}
