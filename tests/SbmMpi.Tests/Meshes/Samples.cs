using System.Diagnostics;
using System.Text;
using SbmMpi.Meshes;
using SbmMpi.Meshes.Refining;
using SbmMpi.Meshes.Topology;

namespace SbmMpi.Tests.Meshes;

/// <summary>Small mesh files, and ways to change and read them.</summary>
internal static class Samples
{
    public static string Fixture(string name) =>
        Path.Combine(Repository.File("tests/SbmMpi.Tests/Meshes/Fixtures"), name);

    public static Mesh Reference(string name) => MeshFile.Read(Repository.File($"cases/reference/{name}.msh"));

    /// <summary>A fixture's text after some edits, each written as "old=>new" with | for a line's end.</summary>
    public static string Edited(string name, params string[] edits)
    {
        string text = File.ReadAllText(Fixture(name));
        foreach (string[] edit in edits.Select(edit => edit.Replace('|', '\n').Split("=>")))
        {
            Assert.Contains(edit[0], text, StringComparison.Ordinal);
            text = text.Replace(edit[0], edit[1], StringComparison.Ordinal);
        }
        return text;
    }

    public static Mesh Read(string text, string name = "mesh") => Read(Encoding.UTF8.GetBytes(text), name);

    public static Mesh Read(byte[] bytes, string name = "mesh")
    {
        using var scratch = new Scratch();
        File.WriteAllBytes(scratch[name], bytes);
        return MeshFile.Read(scratch[name]);
    }

    /// <summary>The file that Gmsh writes for a script, given further options.</summary>
    public static byte[] Gmsh(string script, string options)
    {
        using var scratch = new Scratch();
        string[] arguments = [scratch.Write("script.geo", script), "-3", "-v", "0", "-o", scratch["mesh.msh"]];
        using var gmsh = Process.Start("gmsh", [.. arguments, .. options.Split(' ')]);
        gmsh.WaitForExit();
        return File.ReadAllBytes(scratch["mesh.msh"]);
    }

    public static Mesh Moved(this Mesh mesh, Func<Point, Point> move) =>
        mesh with { Nodes = [.. mesh.Nodes.Select(move)] };

    /// <summary>The mesh with its nodes numbered at random, so that periodic faces meet in every orientation.</summary>
    public static Mesh Renumbered(this Mesh mesh)
    {
        int[] numbers = [.. Enumerable.Range(0, mesh.Nodes.Length)];
        new Random(1).Shuffle(numbers);
        Mesh renumbered = mesh with
        {
            Nodes = [.. mesh.Nodes.Index().OrderBy(node => numbers[node.Index]).Select(node => node.Item)],
            Cells = [.. mesh.Cells.Select(node => numbers[node]).Chunk(mesh.CellCorners).SelectMany(Enumerable.Order)],
            Links = new FaceLink[mesh.Links.Length],
        };
        new FaceTable(renumbered).LinkCells();
        foreach (int face in renumbered.FacesOn(0))
        {
            int opposite = Array.IndexOf(numbers, renumbered.Cells[face]);
            renumbered.Links[face] = mesh.Links[Array.IndexOf(mesh.Cells, opposite, face - face % mesh.CellCorners)];
        }
        return renumbered;
    }

    public static Mesh Refined(this Mesh mesh) => Refinement.Split(mesh);

    public static Mesh Refined(this Mesh mesh, Func<int, Snap?> snapOf) =>
        new Snapping(mesh.Refined(), [.. Enumerable.Range(0, mesh.Boundaries.Length).Select(snapOf)]).SnapAllOrRefuse();

    public static string Refusal(Func<object> action) => Assert.Throws<InputException>(action).Message;
}
