namespace SbmMpi.Meshes.Topology;

/// <summary>Joins sides of a mesh that are translated copies of each other.</summary>
internal static class Periodicity
{
    private const string Remedy = "Mesh one side as a translated copy of the other (in Gmsh: Periodic Curve or "
        + "Periodic Surface, with Translate).";

    /// <summary>
    /// Turns the faces of two boundaries into interior ones, and moves the partner's nodes onto the exact translation
    /// so that both sides of a face have the same normal. A boundary is its own partner when it holds both sides.
    /// </summary>
    public static Mesh Join(Mesh mesh, int boundary, int partner)
    {
        List<int> faces = mesh.FacesOn(boundary), partnerFaces = mesh.FacesOn(partner);
        if (faces.Count == 0 || partnerFaces.Count == 0)
            throw Refusal($"'{mesh.Boundaries[faces.Count == 0 ? boundary : partner]}' already has a partner.");
        if (boundary == partner && mesh.Periods.Length == 0)
        {
            throw Refusal("the file does not say which of its faces pair up. Put each side in a group of its own, "
                + "and name one as the partner of the other.");
        }

        Mesh joined = mesh with { Nodes = (Point[])mesh.Nodes.Clone(), Links = (FaceLink[])mesh.Links.Clone() };
        var locator = new FaceLocator(mesh, partnerFaces);
        foreach (Point period in mesh.Periods)
        {
            Connect(joined, faces, locator, period);
            Connect(joined, faces, locator, -period);
        }
        if (boundary != partner && faces.TrueForAll(face => IsOpen(joined, face)))
            Connect(joined, faces, locator, Middle(mesh, partner) - Middle(mesh, boundary));

        int alone = faces.Concat(partnerFaces).FirstOrDefault(face => IsOpen(joined, face), -1);
        if (alone < 0)
            return joined;
        string place = $"the face of '{mesh.Boundaries[mesh.Links[alone].Index]}' at "
            + $"{mesh.Facet(alone).Center.Describe(mesh.Dimension)} has no counterpart";
        double turn = (MeanNormal(mesh, faces) + MeanNormal(mesh, partnerFaces)).Length;
        if (boundary != partner && turn > FaceLocator.Tolerance)
        {
            throw Refusal($"{place}, as the sides are not parallel. Rotational periodicity is not supported: "
                + "turned periodic sides cannot be run yet. Mesh the whole ring instead.");
        }
        string counts = faces.Count == partnerFaces.Count ? "" : $" ({faces.Count} faces against {partnerFaces.Count})";
        throw Refusal($"{place}{counts}. {Remedy}");

        InputException Refusal(string reason) => new(
            $"{mesh.Source}: cannot make '{mesh.Boundaries[boundary]}' periodic with "
            + $"{(boundary == partner ? "itself" : $"'{mesh.Boundaries[partner]}'")}: {reason}");
    }

    /// <summary>
    /// Translations are taken one at a time, each moving a whole side. The edges and corners that a later one moves
    /// are then copies of nodes that the earlier ones have already made exact.
    /// </summary>
    private static void Connect(Mesh mesh, List<int> faces, FaceLocator locator, Point shift)
    {
        foreach (int face in faces)
        {
            int other = IsOpen(mesh, face) ? locator.Find(face, shift) : -1;
            if (other < 0 || !IsOpen(mesh, other))
                continue;
            int orientation = locator.Orientation(face, other, shift);
            mesh.Links[face] = FaceLink.ToFace(other, mesh.CellCorners, orientation);
            mesh.Links[other] = FaceLink.ToFace(face, mesh.CellCorners, Inverse(orientation));
            int[] theirs = FaceLink.Permutations(mesh.Dimension)[orientation];
            for (int corner = 0; corner < theirs.Length; corner++)
                mesh.Nodes[mesh.FaceNode(other, theirs[corner])] = mesh.Nodes[mesh.FaceNode(face, corner)] + shift;
        }
    }

    /// <summary>The two rotations of a triangle undo each other, and every other permutation undoes itself.</summary>
    private static int Inverse(int orientation) => orientation switch { 3 => 4, 4 => 3, _ => orientation };

    private static bool IsOpen(Mesh mesh, int face) => mesh.Links[face].Kind == FaceKind.Boundary;

    /// <summary>Unlike a centroid, this is not moved by a stray node, so a refusal points at that node.</summary>
    private static Point Middle(Mesh mesh, int boundary) => Bounds.Of(mesh.Surface(boundary).Nodes).Center;

    private static Point MeanNormal(Mesh mesh, List<int> faces)
    {
        Facet[] facets = [.. faces.Select(face => mesh.Facet(face))];
        Point sum = facets.Aggregate(default(Point), (partial, facet) => partial + facet.Area * facet.Normal);
        return sum / facets.Sum(facet => facet.Area);
    }
}
