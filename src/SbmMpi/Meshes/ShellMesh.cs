namespace SbmMpi.Meshes;

/// <summary>
/// Layers of cells between two concentric circles or spheres. The first is the boundary "wall", and the last "far".
/// </summary>
internal static class ShellMesh
{
    /// <param name="facesRound">The faces round the equator. In 3D, a multiple of 4.</param>
    /// <param name="radii">Of each layer of nodes, from the wall on: rising round a body, falling in a vessel.</param>
    /// <param name="random">Chooses the diagonals that cut the layers into simplices.</param>
    public static Mesh Create(int dimension, int facesRound, double[] radii, Random random)
    {
        (Point[] directions, int[] faces) = dimension == 2 ? Polygon(facesRound) : Polyhedron(facesRound / 4);
        int[] numbers = [.. Enumerable.Range(0, directions.Length)];
        random.Shuffle(numbers);
        var shuffled = new Point[directions.Length];
        for (int node = 0; node < numbers.Length; node++)
            shuffled[numbers[node]] = directions[node];

        Point[] nodes = [.. radii.SelectMany(radius => shuffled.Select(direction => radius * direction))];
        int[] cells = Extrude(dimension, Array.ConvertAll(faces, node => numbers[node]), numbers.Length, radii.Length);
        Mesh mesh = Mesh.Empty(dimension, ["wall", "far"], "the shell").WithCells(nodes, cells);
        foreach (int face in mesh.FacesOn(0))
            mesh.Links[face] = FaceLink.ToBoundary(mesh.FaceNode(face, 0) < numbers.Length ? 0 : 1);
        return mesh;
    }

    /// <summary>
    /// Stacks a prism on each face, in each layer. Its corners are lifted in the order of their numbers, so that
    /// neighbouring prisms cut their shared side alike.
    /// </summary>
    /// <param name="levels">The number of layers of nodes.</param>
    public static int[] Extrude(int dimension, int[] faces, int nodesPerLevel, int levels)
    {
        List<int> cells = [];
        for (int level = 0; level + 1 < levels; level++)
        {
            foreach (int[] face in faces.Chunk(dimension))
            {
                int[] below = [.. face.Order().Select(node => node + level * nodesPerLevel)];
                for (int lifted = 0; lifted < dimension; lifted++)
                {
                    cells.AddRange(below[lifted..]);
                    cells.AddRange(below[..(lifted + 1)].Select(node => node + nodesPerLevel));
                }
            }
        }
        return [.. cells];
    }

    private static (Point[] Directions, int[] Faces) Polygon(int sides)
    {
        var directions = new Point[sides];
        List<int> faces = [];
        for (int node = 0; node < sides; node++)
        {
            directions[node] = new Point(double.CosPi(2.0 * node / sides), double.SinPi(2.0 * node / sides));
            faces.AddRange(node, (node + 1) % sides);
        }
        return (directions, [.. faces]);
    }

    /// <summary>An octahedron whose edges are cut into equal arcs.</summary>
    private static (Point[] Directions, int[] Faces) Polyhedron(int divisions)
    {
        OrderedDictionary<(int, int, int), Point> directions = [];
        List<int> faces = [];
        for (int octant = 0; octant < 8; octant++)
        {
            int Sign(int axis) => 1 - 2 * ((octant >> axis) & 1);
            double Arc(int steps) => double.SinPi(0.5 * steps / divisions);
            int Node(int i, int j)
            {
                (int x, int y, int z) = (Sign(0) * i, Sign(1) * j, Sign(2) * (divisions - i - j));
                directions.TryAdd((x, y, z), new Point(Arc(x), Arc(y), Arc(z)).Unit, out int node);
                return node;
            }

            for (int i = 0; i < divisions; i++)
            {
                for (int j = 0; i + j < divisions; j++)
                {
                    faces.AddRange(Node(i, j), Node(i + 1, j), Node(i, j + 1));
                    if (i + j + 1 < divisions)
                        faces.AddRange(Node(i + 1, j), Node(i, j + 1), Node(i + 1, j + 1));
                }
            }
        }
        return ([.. directions.Values], [.. faces]);
    }
}
