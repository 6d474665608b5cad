using System.Diagnostics;
using System.Text.Json;
using Arrays = System.Collections.Generic.Dictionary<string, double[]>;

namespace SbmMpi.Tests.Output;

/// <summary>
/// Snapshots, as VTK's own reader and probe see them. The flows start with one velocity everywhere, so the pressure is
/// a polynomial like the density, and VTK's interpolation of both must be exact.
/// </summary>
public class VtkTests : ScratchTests
{
    private const double RoundOff = 1e-9;

    [Theory]
    [InlineData("swirl", 2, 69)]
    [InlineData("swirl3d", 3, 71)]
    public void ProbingGivesTheSolversValuesAtEveryDegree(string name, int dimension, int cellType)
    {
        double[][] points = Points(dimension);
        string velocity = $"states.swirl.velocity=[0.1, -0.2{(dimension == 3 ? ", 0.3" : "")}]";
        Trial[] trials =
        [
            .. Enumerable.Range(1, 4).Select(degree =>
                Reference(name, $"scheme.degree={degree}", "time.end=0", velocity).With(Probes(points))),
        ];
        Array.ForEach(trials, trial => trial.Solve());
        Trial shared = Twin(trials[2]);
        shared.Run(Launcher.OpenMpi, 2).Expect(0);

        foreach ((Trial trial, Arrays seen) in Read(points, [.. trials, shared]))
        {
            AssertValues(trial.Files, seen);
            Assert.Equal(Enumerable.Repeat((double)cellType, (int)trial.Files.Number("cells")), seen["types"]);
            Assert.Equal(trial.Files.Number("ranks"), seen["rank"].Distinct().Count());
        }
    }

    [Fact]
    public void LimitedCellsAreShownByTheirSubcells()
    {
        double[][] points = Points(2);
        Trial trial = Fixture("format1/burst.toml", "time.end=0").With(Probes(points));
        trial.Run(Launcher.OpenMpi, 2).Expect(0);
        Arrays seen = Read(points, trial).Single().Seen;

        double limited = trial.Files.Number("limited_cells"), cells = trial.Files.Number("cells");
        Assert.InRange(limited, 1, cells - 1);
        Assert.Equal(25 * limited, seen["limited"].Sum());
        Assert.Equal(cells - limited, seen["limited"].Count(flag => flag == 0));
        AssertValues(trial.Files, seen);
    }

    private static double[][] Points(int dimension)
    {
        var random = new Random(1);
        double Coordinate(int axis) => axis < dimension ? random.NextDouble() - 0.5 : 0;
        return [.. Enumerable.Range(0, 30).Select(_ => new[] { Coordinate(0), Coordinate(1), Coordinate(2) })];
    }

    private static string[] Probes(double[][] points) =>
        [.. points.Select((point, i) => $"probes.p{i}={JsonSerializer.Serialize(point)}")];

    private static IEnumerable<(Trial Trial, Arrays Seen)> Read(double[][] points, params Trial[] trials)
    {
        string[] arguments =
        [
            Repository.File("tests/SbmMpi.Tests/Output/read_vtk.py"),
            JsonSerializer.Serialize(points),
            .. trials.Select(trial => trial.Files["flow_0000.vtkhdf"]),
        ];
        Outcome outcome = Sbm.Execute(new ProcessStartInfo("/usr/bin/python3", arguments)).Expect(0);
        Assert.Empty(outcome.Error);
        return trials.Zip(JsonSerializer.Deserialize<Arrays[]>(outcome.Output)!);
    }

    private static void AssertValues(ResultFiles files, Arrays seen)
    {
        Assert.True(seen["sizes"].Min() > 0);
        Assert.Equal(files.Attribute<double>("mesh_volume"), seen["sizes"].Sum(), RoundOff);
        for (int i = 0; i < seen["density"].Length; i++)
        {
            Assert.Equal(files.Number("probes", $"p{i}", "density"), seen["density"][i], RoundOff);
            Assert.Equal(files.Number("probes", $"p{i}", "pressure"), seen["pressure"][i], RoundOff);
            double[] velocity = files.Numbers("probes", $"p{i}", "velocity");
            Near.Equal(velocity, seen["velocity"].Skip(3 * i).Take(velocity.Length), RoundOff);
        }

        // The other fields are no polynomials, and are exact only at the nodes.
        double[] Nodal(string name) => files.Dataset<double>($"VTKHDF/PointData/{name}", "flow_0000.vtkhdf");
        double[] densities = Nodal("density"), pressures = Nodal("pressure");
        double speed = Math.Sqrt(seen["velocity"][..3].Sum(component => component * component));
        Near.Equal(densities.Zip(pressures, (rho, p) => speed / Math.Sqrt(1.4 * p / rho)), Nodal("mach"), RoundOff);
        Near.Equal(densities.Zip(pressures, (rho, p) => p / Math.Pow(rho, 1.4)), Nodal("entropy"), RoundOff);
    }
}
