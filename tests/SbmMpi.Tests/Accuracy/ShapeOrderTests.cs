using System.Diagnostics;

namespace SbmMpi.Tests.Accuracy;

/// <summary>Shapes without a formula, on meshes with uneven spacing, against the exact circle and sphere.</summary>
public sealed class ShapeOrderTests : IDisposable
{
    private readonly Scratch _scratch = new();

    [Theory]
    [InlineData(2, "type='fitted'")]
    [InlineData(2, "type='points', file='FOLDER/circle.csv'")]
    [InlineData(2, "type='cad', file='FOLDER/body.brep'")]
    [InlineData(3, "type='fitted'")]
    [InlineData(3, "type='cad', file='FOLDER/body.brep'")]
    public void TheSwirlHasTheErrorOfTheExactShape(int dimension, string shape)
    {
        string wall = dimension == 2 ? "rim" : "sphere";
        string script = _scratch.Write("body.geo", $$"""
            SetFactory("OpenCASCADE");
            {{(dimension == 2 ? "Disk" : "Sphere")}}(1) = {0, 0, 0, 1};
            Field[1] = MathEval;
            Field[1].F = "{{(dimension == 2 ? 0.07 : 0.24)}} * (1 + 0.4*Sin(4*x + 3*y + 2*z))";
            Background Field = 1;
            Physical {{(dimension == 2 ? "Curve" : "Surface")}}("{{wall}}") = {1};
            Physical {{(dimension == 2 ? "Surface" : "Volume")}}("fluid") = {1};
            """);
        Sbm.Execute(new ProcessStartInfo("gmsh", ["-0", script, "-o", _scratch["body.brep"]])).Expect(0);
        _scratch.Write("circle.csv", string.Join('\n', Enumerable.Range(0, 80)
            .Select(i => 2 * Math.PI * (i + 0.3 * Math.Sin(i * i)) / 80)
            .Select(angle => $"{Math.Cos(angle)},{Math.Sin(angle)}")));

        double Error(params string[] changes) => Solve.Case(
            dimension == 2 ? "reference/swirl.toml" : "reference/swirl3d.toml",
            [$"mesh.file={script}", $"time.end={(dimension == 2 ? 0.5 : 0.1)}", .. changes]).Error();

        double exact = Error();
        Assert.InRange(exact, 0, dimension == 2 ? 1e-7 : 1e-5);
        Assert.InRange(
            Error($"boundaries.{wall}.shape={{{shape.Replace("FOLDER", _scratch.Folder)}}}") / exact, 0.5, 2);
    }

    public void Dispose() => _scratch.Dispose();
}
