using System.CommandLine;
using System.Runtime.InteropServices;
using SbmMpi.Cases;
using SbmMpi.Parallel;
using SbmMpi.Partitioning;
using SbmMpi.Running;
using SbmMpi.Shapes;
using SbmMpi.Storage;

namespace SbmMpi.Cli.Commands;

internal static class InfoCommand
{
    public static Command Create()
    {
        var command = new Command("info", "Show the version, the vector width, and the libraries that were found.");

        // MPI is not started: this must work when that is what is broken.
        command.SetAction(_ => Report(new Display(MpiLibrary.LauncherRank == 0)));
        return command;
    }

    private static void Report(Display display)
    {
        void Line(string name, string text) => display.Say($"{name,-19}{text}");

        void Library(string name, string need, Func<string?> describe)
        {
            string? found;
            try
            {
                found = describe();
            }
            catch (Exception error) when (error is PlatformException or MetisException or EntryPointNotFoundException)
            {
                found = $"unusable: {error.Message}";
            }
            Line(name, found ?? $"not found; needed for {need}");
        }

        Line("sbm", typeof(InfoCommand).Assembly.GetName().Version!.ToString(3));
        Line("Runtime", $"{RuntimeInformation.FrameworkDescription}, {RuntimeInformation.RuntimeIdentifier}");
        Line("Machine", $"{Environment.ProcessorCount} cores, {Memory.Describe(Memory.Available)} of memory");
        Line("Vector width", $"{VectorWidth.Bits} bits, {VectorWidth.Bits / 64} cells at a time");
        Library("HDF5", "results (Debian: libhdf5-dev, or set SBM_HDF5)", () => Describe(Hdf5Library.Find(null)));
        foreach (MpiFamily family in Enum.GetValues<MpiFamily>())
        {
            string title = MpiLibrary.Title(family);
            Library(title, "runs under its launcher (or set SBM_MPI)", () => MpiLibrary.Describe(family));
            Library($"HDF5 for {title}", $"results under {title}", () => Describe(Hdf5Library.Find(family)));
        }
        Library("METIS", "several ranks (Debian: libmetis5, or set SBM_METIS)", Metis.Describe);
        Library("Gmsh library", "cad shapes (Debian: gmsh, or set SBM_GMSH)", GmshLibrary.Describe);
    }

    private static string? Describe(Hdf5Library? library) =>
        library == null ? null : $"{library.Version}, {(library.IsParallel ? "parallel" : "serial")} ({library.Name})";
}
