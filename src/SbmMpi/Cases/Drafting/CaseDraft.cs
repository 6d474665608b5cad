using SbmMpi.Cases.Toml;
using SbmMpi.Discretization;
using SbmMpi.Meshes;
using static SbmMpi.Cases.BoundaryReader;

namespace SbmMpi.Cases.Drafting;

/// <summary>A commented case for a bare mesh, which runs as it is written: a subsonic stream.</summary>
internal sealed class CaseDraft
{
    private const double Mach = 0.3;

    private readonly Mesh _mesh;
    private readonly Point _direction;
    private readonly BoundaryGuess[] _loaded;

    public CaseDraft(Mesh mesh)
    {
        (_mesh, Boundaries) = (mesh, BoundaryGuess.For(mesh));

        // An inlet that wraps round the domain has no direction of its own.
        Point inward = Array.Find(Boundaries, guess => guess.Kind == BoundaryKind.Inflow)?.Inward ?? default;
        _direction = inward.Length > 0.9 ? inward.Unit : new Point(1, 0);
        BoundaryGuess[] bodies = Array.FindAll(Boundaries, guess => guess.IsBody);
        _loaded = bodies.Length > 0 ? bodies : Array.FindAll(Boundaries, guess => guess.IsWall);
    }

    public BoundaryGuess[] Boundaries { get; }

    private bool IsOpen => Array.Exists(Boundaries, guess => !guess.IsWall && guess.Partner == null);

    /// <summary>The flow separates at the corners of a body made of flat sides, and never settles.</summary>
    private bool IsSteady => IsOpen && !Array.Exists(Boundaries, guess => guess.IsBody && !guess.IsFitted);

    /// <summary>Only such a stream can be given by an angle, and has a direction of lift.</summary>
    private bool IsInPlane => Math.Abs(_direction.Z) < 1e-3;

    private Bounds LoadedBounds =>
        Bounds.Of(_loaded.Length == 0 ? _mesh.Nodes : [.. _loaded.SelectMany(wall => wall.Surface.Nodes)]);

    /// <summary>Along the stream, for the walls that have any such extent.</summary>
    private double Length =>
        Enumerable.Range(0, 3).Sum(axis => Math.Abs(_direction[axis]) * LoadedBounds.Extent[axis]) is > 0 and var along
            ? along
            : LoadedBounds.Diagonal;

    /// <param name="meshPath">As the case is to name the mesh.</param>
    public string Text(string meshPath)
    {
        string?[] tables = [Opening(meshPath), Stream(), .. Boundaries.Select(Table), Scheme(), Stepping(), Forces()];
        return string.Join("\n\n", tables.OfType<string>()) + "\n";
    }

    private static string Opening(string meshPath) => $"""
        # A starting case, written by sbm new. The boundary conditions are guesses: read them over.
        # sbm check validates this file, sbm run solves it, and sbm plot draws the results.

        [mesh]
        file = {Literal(meshPath)}
        refine = 0    # each level halves every edge

        [flow]
        gamma = 1.4
        initial = "free"
        """;

    private string Stream()
    {
        double angle = Math.Round(double.RadiansToDegrees(Math.Atan2(_direction.Y, _direction.X)), 3) + 0;
        string motion = !IsOpen && _loaded.Length > 0 ? "mach = 0    # at rest, as nothing flows in or out"
            : IsInPlane ? $"mach = {Mach}\nangle = {angle}    # in degrees, from the x axis towards y"
            : $"velocity = {Vector(Mach * _direction)}    # into the inlet";
        return $"""
            # With this density and pressure the speed of sound is 1. Any value may be an expression of x, y, z and t.
            [states.free]
            {motion}
            density = 1
            pressure = "1/gamma"

            # Types: slip-wall, characteristic (a far field), inflow, pressure-outflow, outflow (supersonic),
            # dirichlet, periodic. A curved boundary needs a shape to keep the scheme's order: fitted, points, cad,
            # level-set, {(_mesh.Dimension == 2 ? "curve or circle" : "cylinder or sphere")}.
            """;
    }

    private static string Table(BoundaryGuess guess) =>
        $"[boundaries.{Quoted(guess.Name)}]    # {guess.Surface.FaceCount} faces\n"
        + $"type = \"{Setting.Spell(guess.Kind)}\"    # {guess.Reason}"
        + (guess.Partner != null ? $"\npartner = {Literal(guess.Partner)}"
            : guess.IsFitted ? "\nshape = { type = \"fitted\" }    # it looks curved: a smooth shape through its nodes"
            : guess.IsWall ? ""
            : "\nstate = \"free\"");

    private string Scheme() => $"""
        [scheme]
        degree = 2    # 0 to {Elements.Element.HighestDegree(_mesh.Dimension)}; the order of accuracy is one more
        flux = "rusanov"    # or hllc, roe
        """;

    private string Stepping() => IsSteady
        ? """
            # For shocks, replace this table by [time] with an end, and add limiter = "subcell" to [scheme].
            [steady]
            tolerance = 1e-8
            """
        : $"""
            # {(IsOpen ? "The flow separates at a body's corners" : "The domain is closed")}, so this runs in time.
            # For shocks, add limiter = "subcell" to [scheme].
            [time]
            end = {200 * MeshQuality.Of(_mesh).SmallestSize:G2}    # a trial of some thousand steps
            """;

    private string? Forces()
    {
        if (!IsOpen || !IsInPlane || _loaded.Length == 0)
            return null;
        double span = LoadedBounds.Extent.Z > 0 ? LoadedBounds.Extent.Z : Length;
        return $"""
            [forces]
            boundaries = [{string.Join(", ", _loaded.Select(wall => Literal(wall.Name)))}]
            state = "free"
            length = {Length:G6}    # the walls' extent along the stream
            moment_center = {Vector(LoadedBounds.Center - Length / 4 * _direction)}    # a quarter of the way along
            """ + (_mesh.Dimension == 2 ? "" : $"\narea = {Length * span:G6}    # that length times their extent in z");
    }

    private string Vector(Point point)
    {
        string Number(int axis) => Math.Abs(point[axis]) < 1e-6 * point.Length ? "0" : $"{point[axis]:G6}";
        return $"[{string.Join(", ", Enumerable.Range(0, _mesh.Dimension).Select(Number))}]";
    }
}
