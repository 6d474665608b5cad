using System.Text.RegularExpressions;
using SbmMpi.Discretization;
using SbmMpi.Meshes;
using SbmMpi.Parallel;

namespace SbmMpi.Cases.Drafting;

/// <summary>A likely condition for one boundary of a bare mesh, from its name or else from its geometry.</summary>
/// <param name="Reason">Why, as a comment in the case gives it.</param>
internal sealed partial record BoundaryGuess(string Name, BoundarySurface Surface, BoundaryKind Kind, string Reason)
{
    // The first match wins: "inlet_wall" is a wall, and "outer_wall" no outlet.
    private static readonly (BoundaryKind Kind, string Meaning, string[] Stems, string[] Words)[] Vocabulary =
    [
        (BoundaryKind.SlipWall, "a wall", ["wall", "foil", "wing", "body", "blade", "symm", "slip", "bump"], ["sym"]),
        (BoundaryKind.Characteristic, "a far field", ["farfield", "stream", "infinity"], ["far", "free", "inf"]),
        (BoundaryKind.Inflow, "an inlet", ["inlet", "inflow"], ["in"]),
        (BoundaryKind.PressureOutflow, "an outlet", ["outlet", "outflow", "exit"], ["out"]),
    ];

    /// <summary>The other side of a periodic boundary.</summary>
    public string? Partner { get; private init; }

    public bool IsWall => Kind == BoundaryKind.SlipWall;

    public bool IsFitted => IsWall && Curvature.LooksCurved(Surface);

    public bool IsBody => IsWall && BulgesIntoFluid(Surface);

    /// <summary>The mean of the normals that point into the fluid, by area.</summary>
    public Point Inward => -Mean(Surface, facet => facet.Normal);

    public static BoundaryGuess[] For(Mesh mesh)
    {
        BoundarySurface[] surfaces = [.. Enumerable.Range(0, mesh.Boundaries.Length).Select(mesh.Surface)];
        BoundaryGuess?[] named = [.. mesh.Boundaries.Zip(surfaces, FromName)];
        PairPeriodicSides(mesh, surfaces, named);

        bool Has(BoundaryKind kind) => Array.Exists(named, guess => guess?.Kind == kind);
        bool isDuct = Has(BoundaryKind.Inflow) && Has(BoundaryKind.PressureOutflow);
        double body = surfaces.Where(BulgesIntoFluid).Select(Size).DefaultIfEmpty(0).Max();
        return [.. named.Select((guess, i) => guess ?? FromGeometry(mesh.Boundaries[i], surfaces[i], isDuct, body))];
    }

    private static BoundaryGuess? FromName(string name, BoundarySurface surface)
    {
        string[] words = [.. Word().Matches(name).Select(word => word.Value.ToLowerInvariant())];
        return Vocabulary
            .Where(entry =>
                entry.Words.Intersect(words).Any()
                || words.Any(word => entry.Stems.Any(stem => word.Contains(stem, StringComparison.Ordinal))))
            .Select(entry => new BoundaryGuess(name, surface, entry.Kind, $"its name suggests {entry.Meaning}"))
            .FirstOrDefault();
    }

    /// <param name="body">The size of the largest body in the flow.</param>
    private static BoundaryGuess FromGeometry(string name, BoundarySurface surface, bool isDuct, double body) =>
        BulgesIntoFluid(surface) ? new(name, surface, BoundaryKind.SlipWall, "it stands in the flow like a body")
        : isDuct ? new(name, surface, BoundaryKind.SlipWall, "it is the side of a duct with an inlet and an outlet")
        : Size(surface) < 2 * body && Curvature.LooksCurved(surface)
            ? new(name, surface, BoundaryKind.SlipWall, "it curves round a body too closely to be a far field")
        : new(name, surface, BoundaryKind.Characteristic, "it bounds the domain from outside");

    /// <summary>Of the boundaries that are called periodic, pairs those that a run would be able to join.</summary>
    private static void PairPeriodicSides(Mesh mesh, BoundarySurface[] surfaces, BoundaryGuess?[] guesses)
    {
        string[] names = mesh.Boundaries;
        int[] sides = [.. Enumerable.Range(0, names.Length).Where(side => PeriodicName().IsMatch(names[side]))];
        foreach ((int side, int other) in sides.SelectMany(_ => sides, (side, other) => (side, other)))
        {
            if (other < side || Agreement.Attempt(() => mesh = Periodicity.Join(mesh, side, other)) != null)
                continue;
            foreach ((int own, int partner) in new[] { (side, other), (other, side) })
            {
                guesses[own] = new(names[own], surfaces[own], BoundaryKind.Periodic, "its name and faces say so")
                {
                    Partner = names[partner],
                };
            }
        }
    }

    /// <summary>By the divergence theorem: a body or a bump encloses a negative volume, and a flat side none.</summary>
    private static bool BulgesIntoFluid(BoundarySurface surface)
    {
        Point center = Mean(surface, facet => facet.Center);
        double depth = Mean(surface, facet => new Point((facet.Center - center).Dot(facet.Normal), 0)).X;
        return depth < -1e-5 * Size(surface);
    }

    private static double Size(BoundarySurface surface) => Bounds.Of(surface.Nodes).Diagonal;

    private static Point Mean(BoundarySurface surface, Func<Facet, Point> value)
    {
        Facet[] facets = [.. Enumerable.Range(0, surface.FaceCount).Select(surface.Facet)];
        return facets.Aggregate(default(Point), (sum, facet) => sum + facet.Area * value(facet))
            / facets.Sum(facet => facet.Area);
    }

    [GeneratedRegex("[A-Z]?[a-z]+|[A-Z]+(?![a-z])")]
    private static partial Regex Word();

    [GeneratedRegex("period|cyclic", RegexOptions.IgnoreCase)]
    private static partial Regex PeriodicName();
}
