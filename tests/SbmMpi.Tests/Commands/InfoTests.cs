using System.Diagnostics;

namespace SbmMpi.Tests.Commands;

public sealed class InfoTests
{
    [Fact]
    public void TheLibrariesAreListed()
    {
        string report = Sbm.Run("info").Expect(0).Output;
        Assert.Matches(@"^sbm +\d+\.\d+\.\d+\n", report);
        Assert.Matches("Vector width +(128|256|512) bits", report);
        Assert.Matches(@"\nOpen MPI +Open MPI v\d", report);
        Assert.Matches(@"HDF5 for MPICH +1\.\d+\.\d+, parallel", report);
        Assert.Matches("METIS +/.*/libmetis", report);
    }

    [Theory]
    [InlineData("/no/such/library.so")]
    [InlineData("libm.so.6")]
    public void AMissingOrWrongLibraryIsReported(string library)
    {
        ProcessStartInfo command = Sbm.Command(Launcher.None, 1, "info");
        foreach (string variable in (string[])["SBM_MPI", "SBM_HDF5", "SBM_METIS", "SBM_GMSH"])
            command.Environment[variable] = library;
        string report = Sbm.Execute(command).Expect(0).Output;
        Assert.All(
            ["HDF5", "Open MPI", "MPICH", "METIS", "Gmsh library"],
            name => Assert.Matches($"\n{name} +not found: SBM_.* names {library}", report));
    }
}
