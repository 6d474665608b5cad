using SbmMpi.Meshes;

namespace SbmMpi.Stepping.Implicit;

/// <summary>Which of a rank's cells touch, and the orders that the implicit solver derives from that.</summary>
internal sealed class CellGraph(MeshPart part)
{
    /// <summary>Each cell's other cells on this rank, each once.</summary>
    public int[][] Neighbours { get; } =
    [
        .. part
            .Links.Chunk(part.Dimension + 1)
            .Select(
                (links, cell) =>
                    links
                        .Where(link => link.Kind == FaceKind.Interior && link.Index != cell)
                        .Select(link => link.Index)
                        .Distinct()
                        .ToArray()),
    ];

    /// <summary>Where a cell stands in its neighbour's list.</summary>
    public int PlaceIn(int neighbour, int cell) => Array.IndexOf(Neighbours[neighbour], cell);

    /// <summary>
    /// Sets of cells of which no two touch or share a neighbour, so all of a set can be perturbed at once.
    /// </summary>
    public List<List<int>> Colours()
    {
        var colours = new List<List<int>>();
        var takenNear = new int[Neighbours.Length];
        for (int cell = 0; cell < Neighbours.Length; cell++)
        {
            int taken = takenNear[cell];
            foreach (int other in Neighbours[cell])
                taken |= takenNear[other];
            int colour = int.TrailingZeroCount(~taken);
            if (colour == colours.Count)
                colours.Add([]);
            colours[colour].Add(cell);
            takenNear[cell] |= 1 << colour;
            foreach (int other in Neighbours[cell])
                takenNear[other] |= 1 << colour;
        }
        return colours;
    }

    /// <summary>
    /// The elimination order that greedily discards the least fill (Persson and Peraire, 2008). It follows the flow
    /// where there is one to follow.
    /// </summary>
    /// <param name="coupling">[cell][neighbour]: the size of that block relative to the cell's diagonal one.</param>
    [MethodImpl(AggressiveOptimization)]
    public int[] LeastFillOrder(float[][] coupling)
    {
        var order = new List<int>(Neighbours.Length);
        var done = new bool[Neighbours.Length];
        var fills = new float[Neighbours.Length];
        var queue = new PriorityQueue<int, float>();
        void Weigh(int cell)
        {
            float fill = 0;
            int[] around = Neighbours[cell];
            for (int i = 0; i < around.Length; i++)
            {
                for (int j = 0; j < around.Length && !done[around[i]]; j++)
                {
                    float dropped =
                        i == j || done[around[j]]
                            ? 0
                            : coupling[around[i]][PlaceIn(around[i], cell)] * coupling[cell][j];
                    fill += dropped * dropped;
                }
            }
            queue.Enqueue(cell, fills[cell] = fill);
        }

        for (int cell = 0; cell < Neighbours.Length; cell++)
            Weigh(cell);
        while (queue.TryDequeue(out int cell, out float fill))
        {
            if (done[cell] || !fill.Equals(fills[cell]))
                continue;
            done[cell] = true;
            order.Add(cell);
            foreach (int other in Neighbours[cell])
                Weigh(other);
        }
        return [.. order];
    }
}
