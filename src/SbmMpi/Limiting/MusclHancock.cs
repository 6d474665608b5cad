using SbmMpi.Discretization;
using SbmMpi.Physics;
using SbmMpi.Simd;
using static SbmMpi.Simd.Lanewise;

namespace SbmMpi.Limiting;

/// <summary>
/// The MUSCL-Hancock scheme inside the cells of a batch: Barth-Jespersen slopes of the primitive variables, a half
/// step, and Riemann fluxes. A first-order lane has no slopes and takes Rusanov's flux, which keeps it positive.
/// </summary>
internal sealed class MusclHancock<TSpace> where TSpace : struct, ISpace
{
    private const double Tiny = 1e-300;

    private readonly Scheme<TSpace> _scheme;
    private readonly SubcellGrid _grid;
    private readonly RiemannSolver<TSpace> _rusanov;
    private readonly double[][] _slopeWeights;
    private readonly Field<TSpace> _primitives, _edges;

    // The sides face only a few directions, so a batch works those out once.
    private readonly List<Point> _directions = [];
    private readonly int[] _directionOf;
    private readonly (Vec<TSpace> Normal, Lanes Scale)[] _sides;

    public MusclHancock(Scheme<TSpace> scheme, SubcellGrid grid)
    {
        (_scheme, _grid, _slopeWeights) = (scheme, grid, grid.SlopeWeights());
        _rusanov = RiemannSolver<TSpace>.Create(FluxKind.Rusanov, scheme.Gas);
        _primitives = Field<TSpace>.Scratch(grid.Count + grid.BorderSides.Length);
        _edges = Field<TSpace>.Scratch(grid.Across.Length);
        _directionOf = new int[grid.Across.Length];
        for (int side = 0; side < _directionOf.Length; side++)
        {
            Point vector = grid.SideVector(side);
            if (!_directions.Exists(Same))
                _directions.Add(vector);
            _directionOf[side] = _directions.FindIndex(Same);

            bool Same(Point other) => (other - vector).Length < 1e-9;
        }
        _sides = new (Vec<TSpace>, Lanes)[_directions.Count];
    }

    private static int Faces => TSpace.Dimension + 1;

    /// <summary>Gives the values on the border, and the result of every flux but the border's.</summary>
    [MethodImpl(AggressiveOptimization)]
    public void StepInside(int batch, SubcellBatch<TSpace> cells, Lanes sloped, Lanes firstOrder, double step)
    {
        FindSides(batch);
        Block<TSpace> edges = _edges[0], result = cells.Result;
        ToPrimitives(cells.Start);
        for (int sub = 0; sub < _grid.Count; sub++)
        {
            Reconstruct(sub);
            HalfStep(sub, cells.Start[sub], sloped, step);
        }
        for (int border = 0; border < _grid.BorderSides.Length; border++)
            cells.InsideEdges.From(border)[0] = edges[_grid.BorderSides[border]];

        result.CopyFrom(cells.Start, _grid.Count);
        for (int side = 0; side < _grid.Across.Length; side++)
        {
            int other = _grid.Across[side];
            if (other > side)
                continue;
            (Vec<TSpace> normal, Lanes scale) = _sides[_directionOf[side]];
            State<TSpace> flux = _scheme.Riemann.Flux(edges[side], edges[other], normal);
            if (Any(firstOrder))
                flux = flux.With(firstOrder, _rusanov.Flux(edges[side], edges[other], normal));
            result[side / Faces] = result[side / Faces].Plus(-step * scale, flux);
            result[other / Faces] = result[other / Faces].Plus(step * scale, flux);
        }
    }

    /// <summary>Face area / cell volume × flux on one face's sub-faces. The neighbour computes the same.</summary>
    /// <param name="firstOrder">The lanes in which either cell is at first order.</param>
    [MethodImpl(AggressiveOptimization)]
    public void BorderFluxes(int batch, int face, SubcellBatch<TSpace> cells, Lanes firstOrder, Block<TSpace> fluxes)
    {
        Vec<TSpace> normal = _scheme.Metrics[batch].Normal(face);
        Lanes scale = _scheme.Metrics[batch].Scale(face);
        for (int i = face * _grid.FaceRule.Count; i < (face + 1) * _grid.FaceRule.Count; i++)
        {
            State<TSpace> flux = _scheme.Riemann.Flux(cells.InsideEdges[i], cells.OutsideEdges[i], normal);
            if (Any(firstOrder))
                flux = flux.With(firstOrder, _rusanov.Flux(cells.InsideMeans[i], cells.OutsideMeans[i], normal));
            fluxes[i] = scale * flux;
        }
    }

    [MethodImpl(AggressiveOptimization)]
    public void StepBorder(SubcellBatch<TSpace> cells, Block<TSpace> fluxes, double step)
    {
        Block<TSpace> result = cells.Result;
        var factor = new Lanes(-step * _grid.Divisions);
        for (int border = 0; border < _grid.BorderSides.Length; border++)
        {
            int sub = _grid.BorderSides[border] / Faces;
            result[sub] = result[sub].Plus(factor, fluxes[border]);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void FindSides(int batch)
    {
        for (int i = 0; i < _sides.Length; i++)
        {
            Vec<TSpace> vector = default;
            for (int axis = 0; axis < TSpace.Dimension; axis++)
                vector = vector.Plus(new Lanes(_directions[i][axis]), _scheme.Metrics[batch].Gradient(axis));
            _sides[i] = (Lanes.One / vector.Length * vector, vector.Length);
        }
    }

    [MethodImpl(AggressiveOptimization)]
    private void ToPrimitives(Block<TSpace> means)
    {
        Block<TSpace> primitives = _primitives[0];
        for (int sub = 0; sub < _primitives.Rows; sub++)
        {
            Flow<TSpace> flow = _scheme.Gas.Flow(means[sub]);
            primitives[sub] = new State<TSpace>(flow.Density, flow.Velocity, flow.Pressure);
        }
    }

    /// <summary>The primitives at a sub-cell's sides, within the range of its neighbours'.</summary>
    [MethodImpl(AggressiveOptimization)]
    private void Reconstruct(int sub)
    {
        int variables = State<TSpace>.Variables;
        Span<Lanes> primitives = _primitives[0].Span(_primitives.Rows), edges = _edges[0].From(sub * Faces).Span(Faces);
        ReadOnlySpan<int> across = _grid.Across.AsSpan(sub * Faces, Faces);
        for (int v = 0; v < variables; v++)
        {
            Lanes center = primitives[sub * variables + v];
            Lanes a = primitives[across[0] / Faces * variables + v] - center;
            Lanes b = primitives[across[1] / Faces * variables + v] - center;
            Lanes c = primitives[across[2] / Faces * variables + v] - center;
            Lanes d = TSpace.Dimension == 3 ? primitives[across[3] / Faces * variables + v] - center : default;
            Lanes highest = new(Tiny), lowest = new(-Tiny);
            for (int face = 0; face < Faces; face++)
            {
                double[] weights = _slopeWeights[sub * Faces + face];
                Lanes rise = edges[face * variables + v] =
                    weights[0] * a + weights[1] * b + weights[2] * c + weights[^1] * d;
                (highest, lowest) = (Max(highest, rise), Min(lowest, rise));
            }

            Lanes above = Max(Max(Max(a, b), Max(c, d)), default), below = Min(Min(Min(a, b), Min(c, d)), default);
            Lanes share = Min(Min(above / highest, below / lowest), Lanes.One);
            for (int face = 0; face < Faces; face++)
                edges[face * variables + v] = MultiplyAdd(share, edges[face * variables + v], center);
        }
    }

    /// <summary>
    /// Turns the sides into conserved states half a step on, or into the mean if one is not physical.
    /// </summary>
    [MethodImpl(AggressiveOptimization)]
    private void HalfStep(int sub, in State<TSpace> mean, Lanes sloped, double step)
    {
        Gas gas = _scheme.Gas;
        Block<TSpace> edges = _edges[0].From(sub * Faces);
        State<TSpace> change = default;
        for (int face = 0; face < Faces; face++)
        {
            State<TSpace> primitive = edges[face];
            State<TSpace> state = edges[face] = gas.Conserved(primitive.Density, primitive.Momentum, primitive.Energy);
            (Vec<TSpace> normal, Lanes scale) = _sides[_directionOf[sub * Faces + face]];
            change = change.Plus(
                -step / 2 * scale, gas.Flow(state).Flux(normal));
        }
        for (int face = 0; face < Faces; face++)
            sloped &= gas.Flow(edges[face] += change).IsPhysical;
        for (int face = 0; face < Faces; face++)
            edges[face] = mean.With(sloped, edges[face]);
    }
}
