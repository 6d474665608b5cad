using SbmMpi.Meshes;
using SbmMpi.Simd;

namespace SbmMpi.Discretization;

/// <summary>
/// When each batch's traces are made, and where they are kept. They are made just before the first batch that needs
/// them, and their slot is reused after the last. In Hilbert order only a thin front is alive at once, so traces are
/// written and read in the cache, and never take memory in proportion to the mesh.
/// </summary>
internal sealed class SweepPlan
{
    public SweepPlan(MeshPart part)
    {
        int batches = Batch.CountFor(part.CellCount);
        FirstHaloBatch = batches;
        foreach (int face in part.Halo.Faces)
            FirstHaloBatch = Math.Min(FirstHaloBatch, face / (part.Dimension + 1) / Lanes.Count);

        var needed = new List<int>();
        var lastUser = new int[batches];
        for (int batch = 0; batch < batches; batch++)
        {
            foreach (int other in Needs(part, batch, needed))
                lastUser[other] = batch;
        }

        Order = new int[batches];
        Slots = new int[batches];
        ReadyBefore = new int[batches];
        Array.Fill(Slots, -1);
        var free = new Stack<int>();
        int made = 0;
        int slotCount = 0;
        void Make(int batch)
        {
            if (Slots[batch] >= 0)
                return;
            if (free.Count == 0)
            {
                free.Push(slotCount);
                slotCount++;
            }
            Slots[batch] = free.Pop();
            Order[made] = batch;
            made++;
        }

        for (int batch = FirstHaloBatch; batch < batches; batch++)
            Make(batch);
        for (int batch = 0; batch < batches; batch++)
        {
            Needs(part, batch, needed).ForEach(Make);
            ReadyBefore[batch] = made;
            foreach (int other in needed)
            {
                if (lastUser[other] == batch)
                    free.Push(Slots[other]);
            }
        }
        SlotCount = slotCount;
    }

    /// <summary>The batches from here on have halo faces. Their traces are made first, and they finish last.</summary>
    public int FirstHaloBatch { get; }

    /// <summary>The batches, in the order in which their traces are made.</summary>
    public int[] Order { get; }

    /// <summary>How much of <see cref="Order"/> must be done before each batch can finish.</summary>
    public int[] ReadyBefore { get; }

    public int[] Slots { get; }

    public int SlotCount { get; }

    /// <summary>A batch and its neighbours, each once.</summary>
    private static List<int> Needs(MeshPart part, int batch, List<int> needed)
    {
        needed.Clear();
        needed.Add(batch);
        int links = Lanes.Count * (part.Dimension + 1);
        for (int i = batch * links; i < Math.Min((batch + 1) * links, part.Links.Length); i++)
        {
            FaceLink link = part.Links[i];
            if (link.Kind == FaceKind.Interior && !needed.Contains(link.Index / Lanes.Count))
                needed.Add(link.Index / Lanes.Count);
        }
        return needed;
    }
}
