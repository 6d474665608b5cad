using SkiaSharp;

namespace SbmMpi.Tests.Commands;

public sealed class PlotTests : CommandTests
{
    private static readonly double[] Shares = [0.07, 0.2, 0.36, 0.55, 0.71, 0.93];

    [Fact]
    public void ACubicOnFourCellsIsDrawnAtFullDegree()
    {
        Start(Square, "1 + x^3 - 2*x*y^2 + y", "floor", "\"far field\"");
        Png picture = Plot("--field", "density", "--range", "0.5,2.5", "--size", "700x500");

        Assert.Equal((700, 500), (picture.Width, picture.Height));
        Assert.Equal(picture.Frame.Height, picture.Frame.Width, 1.0);
        AssertShows(picture, (x, y) => (0.5 + x * x * x - 2 * x * y * y + y) / 2);

        Png zoom = Plot("--field", "density", "--range", "0.5,2.5", "--box", "0,2,0,0.5", "--mesh");
        Assert.Equal(4.0, (double)zoom.Frame.Width / zoom.Frame.Height, 0.05);
        Assert.Equal(SKColors.White, zoom.At(0.6, 0.5));
        int DarkestNear(double x, double y) =>
            Enumerable.Range(-2, 5).Min(k => zoom.At(x / 2, 2 * y + k * 0.005).Green);
        Assert.True(DarkestNear(0.3, 0.15) < 0.7 * DarkestNear(0.3, 0.2), "An edge is not drawn.");
    }

    [Fact]
    public void ASliceShowsTheFieldOnItsPlane()
    {
        Start(Shipped("reference/ball.msh"), "7 + x + 4*y^3 - z", "sphere");
        Png picture = Plot("--field", "density", "--slice", "x=0.25", "--box", "-0.5,0.5,-0.5,0.5", "--range", "6,8.5");
        AssertShows(picture, (u, v) => (1.25 + 4 * Math.Pow(u - 0.5, 3) - (v - 0.5)) / 2.5);

        Png middle = Plot("--field", "density", "--range", "5,9");
        Assert.Equal(0.5, middle.Level(0.5, 0.5), 0.04);
        Assert.Equal(SKColors.White, middle.At(0.05, 0.05));
        AssertRefused(Run("plot", "out", "--slice", "z=2"), "--slice misses the mesh");
    }

    [Fact]
    public void CurvedCellsAreDrawnWhereTheyLie()
    {
        string[] changes = Sbm.Set("scheme.correction=curved", "time.end=0");
        Run(["run", Shipped("reference/swirl.toml"), "--output", "out", .. changes]).Expect(0);
        Png picture = Plot("--field", "density", "--range", "0.9,1.1", "--box", "-1.1,1.1,-1.1,1.1");
        for (double angle = 0; angle < Math.Tau; angle += 0.1)
        {
            (double y, double x) = Math.SinCos(angle);
            Assert.Equal((1 + Math.Sin(x + y)) / 2, picture.Level(0.5 + 0.992 * x / 2.2, 0.5 + 0.992 * y / 2.2), 0.04);
        }
    }

    [Fact]
    public void ATinyEntropyErrorFillsTheScale()
    {
        Start(Square, "1 - 1e-9*x", "floor", "\"far field\"");
        Png picture = Plot("--field", "entropy");
        Assert.All(Shares, x => Assert.Equal(x, picture.Level(x, 0.4), 0.06));
    }

    [Fact]
    public void ASnapshotIsChosenByTimeAndShowsItsLimitedCells()
    {
        string[] changes = Sbm.Set("scheme.degree=1", "output.interval=0.1");
        Run(["run", Shipped("sod/sod.toml"), "--output", "out", .. changes]).Expect(0);

        // The shock moves at 1.752: at t = 0.1 it is at x = 0.675, and at the end at 0.85.
        Png early = Plot("--field", "pressure", "--range", "0,1", "--time", "0.1", "--limited");
        Assert.Equal(0.3, early.Level(0.54, 0.5), 0.04);
        Assert.Equal(0.1, early.Level(0.78, 0.5), 0.04);
        Assert.Contains(Shares, up => early.At(0.675, up) is { Red: > 170, Green: < 90 });
        Assert.Equal(0.3, Plot("--field", "pressure", "--range", "0,1").Level(0.78, 0.5), 0.04);
        AssertRefused(Run("plot", "out", "--time", "0.13"), "The nearest is number 1, at t = 0.1");
    }

    [Fact]
    public void ASteadyRunGivesEveryPicture()
    {
        Run("run", Shipped("cylinder/cylinder.toml"), "--output", "out", "--set", "scheme.degree=1").Expect(0);
        Assert.Contains("near the body", Run("plot", "out").Expect(0).Output);
        string[] files = Directory.GetFiles(Here["out"], "*.png");
        Assert.Equal(
            ["density", "entropy", "forces", "mach", "pressure", "residual", "surface", "viscosity"],
            files.Select(file => Path.GetFileNameWithoutExtension(file).Split('_')[0]).Order());
        Assert.All(files, file => Assert.InRange(new FileInfo(file).Length, 5_000, 100_000));

        var mach = new Png(Here["out/mach.png"]);
        Assert.Equal(SKColors.White, mach.At(0.5, 0.5));
        Assert.True(mach.Level(0.5, 0.68) > 0.85 && mach.Level(0.32, 0.5) < 0.15);
        Point[] residual = new Png(Here["out/residual.png"]).Line(0);
        Assert.True(residual[^1].Y > residual[0].Y + 250);

        // Suction is drawn upwards, and is strongest half-way along.
        Point[] cp = new Png(files.Single(file => file.Contains("surface"))).Line(0);
        Assert.Equal((cp[0].X + cp[^1].X) / 2, cp.MinBy(point => point.Y).X, 40.0);
    }

    [Fact]
    public void BadRequestsAreRefusedAndDrawNothing()
    {
        AssertRefused(Run("plot", "."), "holds no results");
        Start(Square, "1", "floor", "\"far field\"");
        AssertRefused(Run("plot", "out", "--field", "mahc"), "Did you mean \"mach\"?");
        AssertRefused(Run("plot", "out", "--field", "forces"), "no data for --field forces");
        AssertRefused(Run("plot", "out", "--range", "2,1"), "--range 2,1");
        AssertRefused(Run("plot", "out", "--box", "5,6,5,6"), "No cell of the mesh is in view");
        AssertRefused(Run("plot", "out", "--output", "one.png"), "names one file");
        File.WriteAllText(Here["out/flow_0000.vtkhdf"], "not HDF5");
        AssertRefused(Run("plot", "out"), "damaged");
        Assert.Empty(Directory.GetFiles(Here.Folder, "*.png", SearchOption.AllDirectories));
    }

    [Fact]
    public void WithoutSkiaTheEnvironmentIsBlamed()
    {
        Directory.CreateDirectory(Here["bare"]);
        foreach (string file in Directory.GetFiles(Path.GetDirectoryName(Sbm.Program)!))
        {
            if (!file.EndsWith("libSkiaSharp.so", StringComparison.Ordinal))
                File.Copy(file, Here[$"bare/{Path.GetFileName(file)}"]);
        }
        Assert.Contains("libSkiaSharp.so", Sbm.Execute(new(Here["bare/sbm"], ["plot", Here.Folder])).Expect(4).Error);
    }

    private static void AssertShows(Png picture, Func<double, double, double> level)
    {
        foreach (double across in Shares)
            Assert.All(Shares, up => Assert.Equal(level(across, up), picture.Level(across, up), 0.035));
    }

    /// <summary>Leaves a snapshot of a gas at rest with the given density.</summary>
    private void Start(string mesh, string density, params string[] boundaries)
    {
        string velocity = mesh == Square ? "[0, 0]" : "[0, 0, 0]";
        string text = $$"""
            mesh.file = "{{mesh}}"
            flow.initial = "gas"
            states.gas = { density = "{{density}}", velocity = {{velocity}}, pressure = 1 }
            scheme.degree = 3
            time.end = 0
            {{string.Join('\n', boundaries.Select(name => $"boundaries.{name}.type = \"slip-wall\""))}}
            """;
        Run("run", Here.Write("case.toml", text), "--output", "out").Expect(0);
    }

    private Png Plot(params string[] options)
    {
        Run(["plot", "out", "--output", "picture.png", .. options]).Expect(0);
        return new Png(Here["picture.png"]);
    }
}
