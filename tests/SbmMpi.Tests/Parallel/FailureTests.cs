using SbmMpi.Parallel;
using SbmMpi.Storage;

namespace SbmMpi.Tests.Parallel;

/// <summary>Whichever ranks meet a failure, all end, and it is told once.</summary>
public class FailureTests : ScratchTests
{
    [Theory]
    [InlineData(Launcher.OpenMpi, 3, "scheme.degre=1", "scheme.degre: unknown key. Did you mean \"degree\"?")]
    [InlineData(Launcher.Mpich, 2, "mesh.file=wave.toml", "begins with neither $MeshFormat nor NDIME=")]
    [InlineData(Launcher.Mpich, 2, "probes.far=[9, 9]", "probes.far: the point (9, 9) lies outside the mesh")]
    [InlineData(Launcher.OpenMpi, 3, "states.wave.pressure=x^2 + y^2 - 0.01", "this state is not physical at (")]
    public void BadInputGivesOneMessageAndNoFiles(Launcher launcher, int ranks, string change, string message)
    {
        Trial trial = Reference("wave", change);
        Assert.Contains(message, trial.Run(launcher, ranks).Failure(2));
        Assert.False(Directory.Exists(trial.Folder));
    }

    [Fact]
    public void ABadOptionIsToldOnce() =>
        Assert.Contains("'--overwite'", Reference("wave").Run(Launcher.Mpich, 2, "--overwite").Failure(2));

    [Theory]
    [InlineData(Launcher.OpenMpi, 3)]
    [InlineData(Launcher.Mpich, 2)]
    public void AFailedSolutionLeavesItsPlaceAndLastGoodState(Launcher launcher, int ranks)
    {
        // From t = 0.02, a sink draws all the energy out of one spot.
        Trial trial = Fixture(
            "clock.toml", "flow.source=[0, 0, 0, 'if(t > 0.02, -1e4*exp(-100*((x - 0.5)^2 + y^2)), 0)']");
        string message = trial.Run(launcher, ranks).Failure(3);

        ResultFiles files = trial.Files;
        double[] place = files.Numbers("failure", "position");
        Assert.Equal("failed", files.Status);
        Assert.Equal(message, $"error: {files.Summary["failure"]!["message"]}");
        Assert.Matches(@"not physical at t = 0\.0[23]", message);
        Assert.Contains($"(step {files.Steps + 1}), near ({place[0]:G6}, {place[1]:G6})", message);
        Assert.InRange(double.Hypot(place[0] - 0.5, place[1]), 0, 0.5);
        Twin(trial).With($"time.max_steps={files.Steps}").Solve().AssertSameBits(files);
        files.AssertWholeHistory();
    }

    [Fact]
    public void ASteadyRunOutOfStepsFailsWithACheckpoint()
    {
        Trial trial = Reference("quarter", "steady.method=march", "steady.max_steps=5");
        Assert.Contains("did not converge", trial.Run(Launcher.OpenMpi, 2).Failure(3));
        Assert.Equal(("failed", 5), (trial.Files.Status, trial.Files.Steps));
    }

    [Theory]
    [InlineData(Launcher.OpenMpi, "SBM_MPI=libmpich.so.12", "/libmpich.so.12 sees 1")]
    [InlineData(Launcher.Mpich, "SBM_MPI=libmpi.so.40", "/libmpi.so.40 sees 1")]
    [InlineData(Launcher.Mpich, "SBM_MPI=absent.so", "SBM_MPI names absent.so, which cannot be loaded")]
    [InlineData(Launcher.Mpich, "SBM_HDF5=absent.so", "SBM_HDF5 names absent.so, which cannot be loaded")]
    [InlineData(Launcher.Mpich, "SBM_METIS=absent.so", "SBM_METIS")]
    [InlineData(Launcher.None, "SBM_HDF5=libm.so.6", "libm.so.6 is no HDF5 library")]
    public void AMissingOrWrongLibraryIsNamed(Launcher launcher, string variable, string message)
    {
        Trial trial = Reference("wave");
        Assert.Contains(message, Sbm.Execute(trial.Command(launcher, 2).Under("env", variable)).Failure(4));
        Assert.False(Directory.Exists(trial.Folder));
    }

    [Fact]
    public void AnHdf5ForAnotherMpiOrForNoneIsRefused()
    {
        string Refusal(string library) =>
            Sbm.Execute(Reference("wave").Command(Launcher.Mpich, 2).Under("env", $"SBM_HDF5={library}")).Failure(4);

        Assert.Contains("output.single_writer = true", Refusal(Serial.Hdf5));
        Assert.Contains("was not built for MPICH", Refusal(Hdf5Library.Find(MpiLibrary.Find(MpiFamily.OpenMpi)).Name));
    }
}
