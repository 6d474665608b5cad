namespace SbmMpi.Tests.Output;

public class FolderTests : ScratchTests
{
    [Fact]
    public void OnlyOverwriteReplacesResultsAndOnlyTheSolversOwn()
    {
        Trial full = Fixture("square.toml", "output.interval=0.01", "probes.a=[0.5, 0.5]");
        Trial plain = Reference("wave", "time.max_steps=1") with { Folder = full.Folder };
        ResultFiles files = full.Solve();
        string[] theirs = ["flow_best.vtkhdf", "notes.tmp", "notes.txt", "surface_measured.csv"];
        foreach (string name in theirs.Append("flow_0009.vtkhdf.tmp"))
            File.WriteAllText(files[name], "x,cp\n");
        string[] before = files.Names;

        Assert.Contains("--overwrite", plain.Refusal());
        plain.With("scheme.degree=9").Run(options: "--overwrite").Failure(2);
        Assert.Equal(before, files.Names);

        plain.Run(options: "--overwrite").Expect(0);
        string[] ours =
        [
            "checkpoint.h5", "flow.hdf.series", "flow.vtkhdf.series", "flow_0000.vtkhdf", "history.csv", "summary.json",
        ];
        Assert.Equal(ours.Concat(theirs).Order(StringComparer.Ordinal), files.Names);
        files.AssertWholeHistory();
    }

    [Fact]
    public void TheDefaultFolderIsNamedAfterTheCase()
    {
        string path = Trial.Fixture("square.toml");
        Sbm.Execute(Sbm.Command(Launcher.None, 1, "run", path).Under("env", "-C", Scratch.Folder)).Expect(0);
        Assert.Equal("finished", new ResultFiles(Scratch["results/square"]).Status);
    }

    [Fact]
    public void AFileIsNoFolder() =>
        Assert.Contains("is a file", (Reference("wave") with { Folder = Scratch.Write("taken", "") }).Refusal());
}
