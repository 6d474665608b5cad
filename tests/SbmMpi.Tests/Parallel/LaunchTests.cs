using System.Diagnostics;
using System.Runtime.Intrinsics.X86;
using SbmMpi.Output;
using SbmMpi.Parallel;
using SbmMpi.Simd;
using Lanes = System.Numerics.Vector<double>;

namespace SbmMpi.Tests.Parallel;

/// <summary>Other people's launchers and processors, as far as ours can be made to act like them.</summary>
public class LaunchTests : ScratchTests
{
    private static readonly string[] SlurmStep = ["SLURM_STEP_NUM_TASKS=4", "SLURM_PROCID=0"];

    private Trial Short => Reference("wave", "time.max_steps=1", "output.snapshots=false");

    [Fact]
    public void HydraWithAPortGivesOneJob()
    {
        Trial trial = Short;
        ProcessStartInfo command = trial.Command(Launcher.Mpich, 2);
        command.ArgumentList.Insert(0, "-pmi-port");
        Sbm.Execute(command.Under(["env", .. SlurmStep, "SLURM_PTY_PORT=1"])).Expect(0);
        Assert.Equal(2, trial.Files.Number("ranks"));
    }

    [Fact]
    public void ACommandInSlurmsShellIsAloneAndATaskIsNot()
    {
        Trial trial = Short;
        string[] withoutMpi = ["env", .. SlurmStep, "SBM_MPI=absent.so"];
        Sbm.Execute(Sbm.Command(Launcher.None, 1, "check", trial.Case).Under(withoutMpi)).Expect(0);

        // This one is the task itself, started by a further srun from that shell.
        ProcessStartInfo task = trial.Command().Under("sh", "-c", "SLURM_TASK_PID=$$ exec \"$@\"", "-");
        Assert.Contains("SBM_MPI", Sbm.Execute(task.Under([.. withoutMpi, "SLURM_PTY_PORT=1"])).Failure(4));

        Sbm.Execute(trial.Command().Under([.. withoutMpi, "SLURM_PTY_PORT=1", "PMIX_RANK=0"])).Expect(0);
        Assert.Equal(1, trial.Files.Number("ranks"));
    }

    [Fact]
    public void UnderPmixAModulesMpichIsTriedAndThenOpenMpi()
    {
        File.CreateSymbolicLink(Scratch["libmpi.so.12"], MpiLibrary.Find(MpiFamily.Mpich).File.Path);
        Trial trial = Short;
        string[] asSlurm =
        [
            "-u", "OMPI_COMM_WORLD_SIZE", "SLURM_STEP_NUM_TASKS=2", $"LD_LIBRARY_PATH={Scratch.Folder}",
            "LD_DEBUG=files", $"LD_DEBUG_OUTPUT={Scratch["loaded"]}",
        ];
        Sbm.Execute(WithEachRanksEnvironment(trial.Command(Launcher.OpenMpi, 2), asSlurm)).Expect(0);
        Assert.Equal(2, trial.Files.Number("ranks"));
        Assert.Contains(
            Directory.GetFiles(Scratch.Folder, "loaded.*"),
            log => File.ReadAllText(log).Contains(Scratch["libmpi.so.12"]));
    }

    [Fact]
    public void AnMpichWhoseRanksAreWorldsOfOneIsRefusedWithAdvice()
    {
        Trial trial = Short;
        Outcome outcome = Sbm.Execute(WithEachRanksEnvironment(trial.Command(Launcher.Mpich, 2), "-u", "PMI_FD"));
        Assert.Contains("started 2 ranks", outcome.Failure(4));
        Assert.All(["Ubuntu 24.04", "I_MPI_PMI_LIBRARY"], advice => Assert.Contains(advice, outcome.Error));
        Assert.False(Directory.Exists(trial.Folder));
    }

    [Fact]
    public void TwoRunsNeverShareAFolder()
    {
        Trial trial = Short;
        var first = new ResultFolder(trial.Folder);
        var late = new ResultFolder(trial.Folder);
        late.CheckUsable(mayHoldResults: false);
        first.Claim();
        Assert.Contains("Another run is writing", trial.Run(options: "--overwrite").Failure(4));
        first.Release();
        Assert.Empty(trial.Files.Names);

        trial.Solve();
        Assert.Contains("already holds results", Assert.Throws<InputException>(late.Claim).Message);
    }

    [Fact]
    public void InfoTestsTheInstallation()
    {
        string report = Sbm.Run(Launcher.OpenMpi, 3, "info", "--folder", Scratch.Folder).Expect(0).Output;
        Assert.Matches(@"\nRanks +3 on 1 host", report);
        Assert.Matches(@"latency \d+\.\d us, bandwidth \d+\.\d+ GB/s", report);
        Assert.Contains("cells in 3 parts", report);
        Assert.Contains("3 MB written together and read back", report);
        Assert.Empty(Directory.GetFiles(Scratch.Folder));
    }

    [Fact]
    public void TheWidestVectorsAreUsedWhereTheRuntimePrefersNarrowerOnes()
    {
        ProcessStartInfo info = Sbm.Command(Launcher.None, 1, "info");
        string report = Sbm.Execute(info.Under("env", "DOTNET_PreferredVectorBitWidth=256")).Expect(0).Output;
        Assert.Matches($"Vector width +{(Avx512F.IsSupported ? 512 : 64 * Lanes.Count)} bits", report);
    }

    [Fact]
    public void MinAndMaxAreTheSameOnEveryProcessor()
    {
        double[] values = [double.NaN, -0.0, 0, 1, double.NegativeInfinity];
        foreach ((double a, double b) in values.SelectMany(a => values.Select(b => (a, b))))
        {
            AssertBits(a > b ? a : b, Lanewise.Max(new(a), new(b)), Lanewise.PortableMax(new(a), new(b)));
            AssertBits(a < b ? a : b, Lanewise.Min(new(a), new(b)), Lanewise.PortableMin(new(a), new(b)));
        }

        static void AssertBits(double expected, params Lanes[] found) => Assert.All(found, lanes =>
            Assert.Equal(BitConverter.DoubleToInt64Bits(expected), BitConverter.DoubleToInt64Bits(lanes[0])));
    }

    /// <param name="changes">Arguments of env, applied to what the launcher has set.</param>
    private static ProcessStartInfo WithEachRanksEnvironment(ProcessStartInfo command, params string[] changes)
    {
        foreach (string word in changes.Prepend("env"))
            command.ArgumentList.Insert(command.ArgumentList.IndexOf(Sbm.Program), word);
        return command;
    }
}
