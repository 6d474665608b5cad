namespace SbmMpi.Simd;

/// <summary>
/// Replaces the values at points that are mirror images of each other by their sums and differences, in place.
/// Done twice, it multiplies each value by the number of its images.
/// </summary>
internal sealed class Butterfly<TSpace> where TSpace : struct, ISpace
{
    private readonly (int A, int B)[] _pairs;
    private readonly (int A, int B, int C, int D)[] _quads;

    /// <param name="sets">Point sets that follow each other in the block. The mirrors map each onto itself.</param>
    /// <param name="mirrors">Sign changes: one, or three that form a group with the identity.</param>
    public Butterfly(Point[][] sets, Point[] mirrors)
    {
        var pairs = new List<(int, int)>();
        var quads = new List<(int, int, int, int)>();
        int first = 0;
        foreach (Point[] points in sets)
        {
            for (int i = 0; i < points.Length; i++)
            {
                List<int> images = Images(points, i, mirrors);
                if (images.Exists(image => image < i))
                    continue;
                if (images.Count == 2)
                    pairs.Add((first + i, first + images[1]));
                if (images.Count == 4)
                    quads.Add((first + i, first + images[1], first + images[2], first + images[3]));
            }
            first += points.Length;
        }
        (_pairs, _quads) = ([.. pairs], [.. quads]);
    }

    /// <summary>Floating-point operations for one cell.</summary>
    public int Operations => (2 * _pairs.Length + 8 * _quads.Length) * State<TSpace>.Variables;

    [MethodImpl(AggressiveOptimization)]
    public void Apply(Block<TSpace> values)
    {
        foreach ((int i, int j) in _pairs)
        {
            State<TSpace> a = values[i], b = values[j];
            values[i] = a + b;
            values[j] = a - b;
        }
        if (TSpace.Dimension == 3)
            ApplyQuads(values);
    }

    /// <summary>The inverse, on plain numbers.</summary>
    public double[] Undo(double[] values)
    {
        double[] result = [.. values];
        void Mix(int i, int j) => (result[i], result[j]) = ((result[i] + result[j]) / 2, (result[i] - result[j]) / 2);

        foreach ((int a, int b) in _pairs)
            Mix(a, b);
        foreach ((int a, int b, int c, int d) in _quads)
        {
            Mix(a, b);
            Mix(c, d);
            Mix(a, c);
            Mix(b, d);
        }
        return result;
    }

    // One variable at a time, through pointers: four whole states would not fit in the registers.
    [MethodImpl(AggressiveInlining)]
    private static unsafe void Mix(Lanes* a, Lanes* b, Lanes* c, Lanes* d, int variable)
    {
        Lanes w = a[variable], x = b[variable], y = c[variable], z = d[variable];
        (w, x, y, z) = (w + x, w - x, y + z, y - z);
        (a[variable], b[variable], c[variable], d[variable]) = (w + y, x + z, w - y, x - z);
    }

    [MethodImpl(AggressiveOptimization)]
    private unsafe void ApplyQuads(Block<TSpace> values)
    {
        foreach ((int i, int j, int k, int l) in _quads)
        {
            Lanes* a = values.From(i).First,
                b = values.From(j).First,
                c = values.From(k).First,
                d = values.From(l).First;
            Mix(a, b, c, d, 0);
            Mix(a, b, c, d, 1);
            Mix(a, b, c, d, 2);
            Mix(a, b, c, d, 3);
            Mix(a, b, c, d, 4);
        }
    }

    private static List<int> Images(Point[] points, int index, Point[] mirrors)
    {
        List<int> images = [index];
        foreach (Point signs in mirrors)
        {
            var image = new Point(signs.X * points[index].X, signs.Y * points[index].Y, signs.Z * points[index].Z);
            int found = Array.FindIndex(points, point => (point - image).Length < 1e-12);
            if (!images.Contains(found))
                images.Add(found);
        }
        return images;
    }
}
