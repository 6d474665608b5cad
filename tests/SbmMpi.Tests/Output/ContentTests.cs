namespace SbmMpi.Tests.Output;

/// <summary>The tables, the series and the summary, against flows whose values are known.</summary>
public class ContentTests : ScratchTests
{
    [Fact]
    public void SnapshotsFallOnExactTimes()
    {
        // In floating point, three times 0.1 is more than 0.3.
        ResultFiles files = Fixture("clock.toml", "time.end=0.3", "output.interval=0.1").Solve();
        Assert.Equal([0, 0.1, 0.2, 0.3], files.Series.Select(entry => entry.Time));
        Assert.All(files.Series, (entry, i) =>
        {
            Assert.Equal($"flow_{i:D4}.vtkhdf", entry.Name);
            Assert.Equal(entry.Time, files.Attribute<double>("time", entry.Name));
            Assert.All(
                files.Dataset<double>("VTKHDF/PointData/density", entry.Name),
                density => Assert.Equal(1 + entry.Time / 1000, density, 1e-12));
        });
    }

    [Fact]
    public void TheSummaryAndHistoryTellOfAnEvenGainOfMass()
    {
        // More steps than the history holds in memory.
        ResultFiles files = Fixture("clock.toml", "time.max_steps=600", "scheme.degree=1").Solve();
        double time = files.Number("time"), area = files.Attribute<double>("mesh_volume"), density = 1 + time / 1000;
        Assert.Equal("stopped", files.Status);
        string[] counts = ["dimension", "degree", "ranks", "steps", "limited_cells", "dofs"];
        Assert.Equal([2, 1, 1, 600, 0, 3 * files.Number("cells")], counts.Select(key => files.Number(key)));
        Near.Equal([area, 0, 0, 2.5 * area], files.Numbers("totals", "initial"), 1e-12);
        Near.Equal([density * area, 0, 0, 2.5 * area], files.Numbers("totals", "final"), 1e-11);
        Near.Equal([density, 1], [files.Number("minimum", "density"), files.Number("minimum", "pressure")], 1e-11);
        Assert.Equal(1 - Math.Pow(density, -1.4), files.Number("entropy_error"), 1e-11);
        Assert.All(["setup_s", "solve_s", "wait_s", "io_s"], key => Assert.True(files.Number("timing", key) >= 0));

        files.AssertWholeHistory();
        OrderedDictionary<string, double[]> history = files.Table("history.csv");
        Assert.Equal(["step", "time", "residual", "limited_cells"], history.Keys);
        Assert.Equal(time, history["time"][^1]);
        Assert.All([.. history["residual"], files.Number("residual")], rate => Assert.Equal(0.001, rate, 1e-10));
    }

    [Fact]
    public void ProbesFollowATravellingWave()
    {
        ResultFiles files = Reference("wave", "time.end=0.05", "probes.a=[0.3, -0.1]").Solve();
        OrderedDictionary<string, double[]> table = files.Table("probes.csv");
        Assert.Equal(["step", "time", "a.density", "a.velocity_x", "a.velocity_y", "a.pressure"], table.Keys);
        Assert.Equal(("finished", 0.05), (files.Status, table["time"][^1]));
        Near.Equal(table["time"].Select(t => 1 + 0.2 * Math.Sin(2 * (0.2 - 1.5 * t))), table["a.density"], 1e-4);
        Assert.Equal(table["a.density"][^1], files.Number("probes", "a", "density"));
        Near.Equal([1, 0.5], files.Numbers("probes", "a", "velocity"), 1e-10);
        Assert.InRange(files.Numbers("errors", "l2")[0], 1e-7, 1e-4);
        Assert.InRange(files.Numbers("errors", "linf")[0], 1e-6, 1e-3);
    }

    [Fact]
    public void WallsGiveTheirPressureOnTheTrueBoundaryAndTheirForces()
    {
        Trial trial = Reference(
            "quarter",
            "time={ end = 1, max_steps = 3 }",
            "states.free={ density = 1, pressure = 0.5, velocity = [2, 0] }",
            "forces={ boundaries = ['inner'], state = 'free' }");
        trial.Run(Launcher.OpenMpi, 2).Expect(0);

        // The vortex presses evenly on the inner wall, a quarter of the unit circle.
        const double Cp = (1 / 1.4 - 0.5) / 2;
        OrderedDictionary<string, double[]> wall = trial.Files.Table("surface_inner.csv");
        Assert.Equal(["x", "y", "pressure", "cp", "normal_x", "normal_y", "weight"], wall.Keys);
        Assert.Equal(Math.PI / 2, wall["weight"].Sum(), 1e-6);
        Assert.Equal(Twin(trial).Solve().Table("surface_inner.csv")["x"].Order(), wall["x"].Order());
        Assert.All(wall["x"].Zip(wall["y"], double.Hypot), radius => Assert.Equal(1, radius, 1e-12));
        Near.Equal(wall["x"], wall["normal_x"].Select(component => -component), 1e-12);
        Assert.All(wall["pressure"], pressure => Assert.Equal(1 / 1.4, pressure, 2e-3));
        Assert.All(wall["cp"], cp => Assert.Equal(Cp, cp, 1e-3));

        string[] names = ["cl", "cd", "cm"];
        double[] forces = [.. names.Select(name => trial.Files.Number("forces", name))];
        Near.Equal([-Cp, -Cp, 0], forces, 5e-3);
        Assert.Equal(forces, names.Select(name => trial.Files.Table("history.csv")[name][^1]));
    }
}
