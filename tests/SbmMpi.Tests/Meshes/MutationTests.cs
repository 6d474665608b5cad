using System.Text;
using CsCheck;
using SbmMpi.Meshes;
using SbmMpi.Meshes.Parts;
using static SbmMpi.Tests.Meshes.Samples;

namespace SbmMpi.Tests.Meshes;

public class MutationTests
{
    private static readonly string[] Words =
    [
        "", " ", "\n", "0", "-1", "4", "9", "1e308", "nan", "2147483647", "-2147483648", "9223372036854775807",
        "-9223372036854775808", "$Nodes", "$EndElements", "\"", "NPOIN=", "\0\0\0\0", "ÿÿÿÿ", "ÿÿÿ\u007F",
    ];

    private static readonly Gen<(double Place, int Removed, string Word)[]> Mutations =
        Gen.Select(Gen.Double.Unit, Gen.Int[-3, 3], Gen.Int[0, Words.Length - 1].Select(i => Words[i]))
            .Array[1, 3];

    [Theory]
    [InlineData("square.msh")]
    [InlineData("square.su2")]
    [InlineData("-format msh22 -bin")]
    [InlineData("-format msh40")]
    [InlineData("-format msh41 -order 2")]
    [InlineData("-format msh41 -bin")]
    public void ADamagedFileGivesAMeshOrARefusal(string sample)
    {
        string original = sample.StartsWith('-')
            ? Encoding.Latin1.GetString(Gmsh(Edited("cube.geo", "0.5=>2"), sample))
            : Edited(sample);
        var random = new PCG(stream: 1, seed: 2026);
        int refused = 0;
        const int Trials = 500;
        for (int trial = 0; trial < Trials; trial++)
        {
            string text = Mutations.Generate(random, null, out _).Aggregate(original, Mutate);
            try
            {
                Mesh mesh = Read(Encoding.Latin1.GetBytes(text));
                MeshPart part = MeshSplitter.Split(mesh.Refined(), 1, 0).Single();
                Assert.Equal(mesh.CellCount << mesh.Dimension, part.CellCount);
                Assert.All(mesh.Boundaries.Index(), boundary => Assert.NotEmpty(mesh.Surface(boundary.Index).Faces));
            }
            catch (InputException error)
            {
                Assert.Contains("mesh", error.Message);
                refused++;
            }
        }
        Assert.InRange(refused, Trials / 4, Trials - 1);
    }

    /// <summary>A negative count overwrites in place, which keeps a binary file aligned.</summary>
    private static string Mutate(string text, (double Place, int Removed, string Word) change)
    {
        int start = (int)(change.Place * text.Length);
        int removed = change.Removed < 0 ? change.Word.Length : change.Removed;
        return text[..start] + change.Word + text[Math.Min(text.Length, start + removed)..];
    }
}
