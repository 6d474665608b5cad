using System.Diagnostics;
using System.Text;
using SbmMpi.Meshes.Parts;
using SbmMpi.Parallel;
using SbmMpi.Storage;

namespace SbmMpi.Tests.Parallel;

/// <summary>Mock modules, made of copies of the system's libraries, which stay in place as their rivals.</summary>
public class ModuleTests : ScratchTests
{
    private static MpiLibrary SystemMpich => MpiLibrary.Find(MpiFamily.Mpich);

    [Theory]
    [InlineData("LD_LIBRARY_PATH", "/lib", "libmpi.so.12", "libhdf5.so")]
    [InlineData("CMAKE_PREFIX_PATH", "", "libmpi.so.12", "libhdf5.so.310")]
    [InlineData("PATH", "/bin", "libmpi.so.12", "libhdf5.so")]
    [InlineData("CRAY_LD_LIBRARY_PATH", "/lib", "libmpi_gnu_123.so.12", "libhdf5_parallel_gnu.so.200")]
    public void AModulesLibrariesComeBeforeTheSystems(string variable, string below, string mpiName, string hdf5Name)
    {
        string mpi = Install(SystemMpich.File.Path, $"mpi/lib/{mpiName}");
        string hdf5 = Install(Hdf5Library.Find(SystemMpich).Name, $"hdf5/lib/{hdf5Name}");
        string metis = Install(MetisLibrary.Find().Describe().Split(' ')[0], "metis/lib/libmetis.so.0");
        Install(Serial.Hdf5, "serial/lib/libhdf5.so.103");
        string[] modules = Array.ConvertAll(["serial", "hdf5", "metis", "mpi"], name => Scratch[name] + below);

        string path = $"{variable}={string.Join(':', modules)}:{Environment.GetEnvironmentVariable(variable)}";
        string report = Sbm.Execute(Info().Under("env", path)).Expect(0).Output;
        Assert.All([mpi, hdf5, metis, "written together and read back"], text => Assert.Contains(text, report));
    }

    [Fact]
    public void TheLaunchersOwnMpiComesFirstAndAnHdf5OfAnotherCopyIsRefused()
    {
        string own = Install(SystemMpich.File.Path, "own/lib/libmpi.so.12");
        Install(SystemMpich.File.Path, "other/lib/libmpi.so.12");
        Install("/usr/bin/hydra_pmi_proxy", "own/bin/hydra_pmi_proxy");
        ProcessStartInfo command = Info();
        command.FileName = Install("/usr/bin/mpiexec.hydra", "own/bin/mpiexec");

        Outcome outcome = Sbm.Execute(command.Under("env", $"LD_LIBRARY_PATH={Scratch["other/lib"]}"));
        Assert.Contains("is a serial HDF5", outcome.Failure(4));
        Assert.Contains($"was not built for MPICH at {own}", outcome.Error);
    }

    [Fact]
    public void AMetisThatIsNotLinkedToGklibGetsItOrSaysWhatItLacks()
    {
        string folder = Directory.CreateDirectory(Scratch["lib"]).FullName;
        Compile("lib/libmetis.so", """
            void gk_fill(int *, int);
            int METIS_SetDefaultOptions(int *options) { gk_fill(options, 40); return 1; }
            int METIS_PartGraphRecursive(void) { return 1; }
            """);
        string Report(string variable) =>
            Sbm.Execute(Sbm.Command(Launcher.None, 1, "info").Under("env", variable, $"CONDA_PREFIX={Scratch.Folder}"))
                .Expect(0).Output;

        Assert.Contains("undefined symbol: gk_fill", Report($"SBM_METIS={folder}/libmetis.so"));
        Compile("lib/libGKlib.so", "void gk_fill(int *values, int count) { while (count--) values[count] = -1; }");
        Assert.Contains($"{folder}/libmetis.so (32-bit indices)", Report("SBM_METIS="));
    }

    [Fact]
    public void AFailedSearchTellsWhereItLookedAndWhyEachFileFailed()
    {
        string broken = Scratch.Write("libsbmtest.so.1", "This is text, and far too short to be a library.");
        var search = new LibrarySearch("SBM_TEST", "libsbmtest.so.1") { FirstFolders = [Scratch.Folder] };
        Assert.Null(search.Find(_ => null));
        string message = search.Failure("It is missing").Message;
        Assert.Contains($"Sought libsbmtest in {Scratch.Folder}, ", message);
        Assert.Contains($"{broken}: file too short", message);
    }

    private ProcessStartInfo Info() => Sbm.Command(Launcher.Mpich, 2, "info", "--folder", Scratch.Folder);

    /// <summary>In the copy, MPICH has the name that most builds give it, so the loader takes it for another.</summary>
    private string Install(string original, string place)
    {
        byte[] bytes = File.ReadAllBytes(original);
        byte[] name = Encoding.ASCII.GetBytes("libmpich.so.12\0");
        for (int at = bytes.AsSpan().IndexOf(name); at >= 0; at = bytes.AsSpan().IndexOf(name))
            "libmpi.so.12\0\0\0"u8.CopyTo(bytes.AsSpan(at));
        Directory.CreateDirectory(Path.GetDirectoryName(Scratch[place])!);
        File.Copy(original, Scratch[place]);
        File.WriteAllBytes(Scratch[place], bytes);
        return Scratch[place];
    }

    private void Compile(string library, string source) => Sbm.Execute(
        new ProcessStartInfo("cc", ["-shared", "-fPIC", "-o", Scratch[library], Scratch.Write("mock.c", source)]))
        .Expect(0);
}
