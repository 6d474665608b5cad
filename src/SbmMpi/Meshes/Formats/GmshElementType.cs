namespace SbmMpi.Meshes.Formats;

/// <summary>One of Gmsh's simplex elements, of order 1 to 10.</summary>
internal sealed record GmshElementType(int Dimension, int Order, int NodeCount)
{
    /// <summary>The nodes of a tetrahedron of order 10.</summary>
    public const int MaxNodes = 286;

    // Gmsh's codes by dimension, from order 1; and from order 3, for the types that have nodes only on their edges.
    private static readonly int[][] Complete =
    [
        [15],
        [1, 8, 26, 27, 28, 62, 63, 64, 65, 66],
        [2, 9, 21, 23, 25, 42, 43, 44, 45, 46],
        [4, 11, 29, 30, 31, 71, 72, 73, 74, 75],
    ];

    private static readonly int[][] Incomplete =
        [[], [], [20, 22, 24, 52, 53, 54, 55, 56], [137, 32, 33, 79, 80, 81, 82, 83]];

    public static GmshElementType? Find(long code)
    {
        for (int dimension = 0; dimension <= 3 && code == (int)code; dimension++)
        {
            int corners = dimension + 1;
            int edges = dimension * corners / 2;
            if (Array.IndexOf(Complete[dimension], (int)code) + 1 is > 0 and int order)
                return new GmshElementType(dimension, order, LatticePoints(dimension, order));
            if (Array.IndexOf(Incomplete[dimension], (int)code) + 3 is > 2 and int edgeOrder)
                return new GmshElementType(dimension, edgeOrder, corners + edges * (edgeOrder - 1));
        }
        return null;
    }

    /// <summary>Why an element of a type that is not found cannot be used.</summary>
    public static string Refusal(long code, long element) => MeshDraft.NotSimplex(element, code switch
    {
        3 or 10 or 16 or (>= 36 and <= 41) or (>= 47 and <= 51) or (>= 57 and <= 61) => "quadrilateral",
        5 or 12 or 17 or (>= 92 and <= 105) => "hexahedron",
        6 or 13 or 18 or 90 or 91 or (>= 106 and <= 117) => "prism",
        7 or 14 or 19 or (>= 118 and <= 131) => "pyramid",
        _ => $"shape of unknown type {code}",
    });

    private static int LatticePoints(int dimension, int order) =>
        dimension == 0 ? 1 : LatticePoints(dimension - 1, order) * (order + dimension) / dimension;
}
