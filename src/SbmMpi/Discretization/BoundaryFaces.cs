using SbmMpi.Elements;
using SbmMpi.Meshes;
using SbmMpi.Simd;

namespace SbmMpi.Discretization;

/// <summary>This rank's boundary faces, as the patches of each batch.</summary>
internal sealed class BoundaryFaces<TSpace> where TSpace : struct, ISpace
{
    private readonly Patch<TSpace>[][] _patches;

    /// <inheritdoc cref="PatchKind{TSpace}" path="/param"/>
    public BoundaryFaces(Domain domain, Problem problem, Quadrature rule, Basis? basis)
    {
        Rule = rule;
        PatchKind<TSpace>?[] kinds = Array.ConvertAll(problem.Boundaries, boundary =>
            boundary.Kind == BoundaryKind.Periodic ? null : new PatchKind<TSpace>(boundary, problem, rule, basis));

        _patches = new Patch<TSpace>[Batch.CountFor(domain.CellCount)][];
        var patches = new List<Patch<TSpace>>();
        for (int batch = 0; batch < _patches.Length; batch++, patches.Clear())
        {
            for (int face = 0; face <= TSpace.Dimension; face++)
            {
                Lanes done = default;
                for (int lane = 0; lane < Lanes.Count; lane++)
                {
                    int cell = Batch.Cell(batch, lane, domain.CellCount);
                    FaceLink link = domain.Link(cell, face);
                    if (link.Kind != FaceKind.Boundary || Lanewise.IsSet(done, lane))
                        continue;
                    (int[] cells, Lanes mask) = LanesLike(domain, cell, face);
                    patches.Add(new Patch<TSpace>(kinds[link.Index]!, domain, cells, mask, face));
                    done |= mask;
                }
            }
            _patches[batch] = patches.Count == 0 ? [] : [.. patches];
        }
    }

    public Quadrature Rule { get; }

    public Patch<TSpace>[] this[int batch] => _patches[batch];

    /// <summary>
    /// Sets each patch's flux, or adds to it, from the batch's modes and its traces as [face][point].
    /// </summary>
    [MethodImpl(AggressiveInlining)]
    public void Accumulate(int batch, Block<TSpace> modes, Block<TSpace> traces, double time, double weight, bool add)
    {
        foreach (Patch<TSpace> patch in _patches[batch])
            patch.Accumulate(modes, traces.From(patch.Face * Rule.Count), time, weight, add);
    }

    [MethodImpl(AggressiveInlining)]
    public void Prefetch(int batch)
    {
        foreach (Patch<TSpace> patch in _patches[batch])
            patch.Prefetch();
    }

    /// <summary>Puts the patches' fluxes in their lanes of the batch's face fluxes.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void Overwrite(int batch, Block<TSpace> fluxes)
    {
        foreach (Patch<TSpace> patch in _patches[batch])
            fluxes.From(patch.Face * Rule.Count).Take(patch.Mask, patch.Flux[0], Rule.Count);
    }

    /// <summary>The lanes of a cell's batch whose face lies on the same boundary as the cell's.</summary>
    private static (int[] Cells, Lanes Mask) LanesLike(Domain domain, int first, int face)
    {
        var cells = new int[Lanes.Count];
        Lanes mask = default;
        for (int lane = 0; lane < Lanes.Count; lane++)
        {
            int cell = Batch.Cell(first / Lanes.Count, lane, domain.CellCount);
            FaceLink link = domain.Link(cell, face);
            bool same = link.Kind == FaceKind.Boundary && link.Index == domain.Link(first, face).Index;
            cells[lane] = same ? cell : first;
            if (same)
                Lanewise.Set(ref mask, lane);
        }
        return (cells, mask);
    }
}
