namespace SbmMpi.Partitioning;

/// <summary>
/// The faces that one rank shares with others. Both ranks of a pair list their shared faces in the same order,
/// so a message needs no labels.
/// </summary>
/// <param name="Ranks">The neighbouring ranks, ascending.</param>
/// <param name="Starts">Where each neighbour's halo faces begin, and last where they all end.</param>
/// <param name="Faces">The rank's own number for each halo face.</param>
internal sealed record HaloPlan(int[] Ranks, int[] Starts, int[] Faces)
{
    public static HaloPlan Create(IReadOnlyList<SharedFace> shared)
    {
        long[] order = new long[shared.Count];
        int[] faces = new int[shared.Count];
        for (int i = 0; i < faces.Length; i++)
            (order[i], faces[i]) = (((long)shared[i].Rank << 32) + shared[i].Key, shared[i].Face);
        Array.Sort(order, faces);

        List<int> ranks = [], starts = [];
        for (int i = 0; i < faces.Length; i++)
        {
            int rank = (int)(order[i] >> 32);
            if (i > 0 && rank == ranks[^1])
                continue;
            ranks.Add(rank);
            starts.Add(i);
        }
        starts.Add(faces.Length);
        return new HaloPlan(ranks.ToArray(), starts.ToArray(), faces);
    }
}

/// <summary>A face of one rank's own, with <paramref name="Rank"/> on its other side.</summary>
/// <param name="Key">A number, not negative, that both ranks give to this face and to no other.</param>
internal sealed record SharedFace(int Face, int Rank, int Key);
