using SbmMpi.Elements;
using SbmMpi.Expressions;
using SbmMpi.Meshes;
using SbmMpi.Parallel;
using SbmMpi.Physics;
using SbmMpi.Simd;

namespace SbmMpi.Discretization;

/// <summary>A problem on this rank's cells at one degree: the tables that every stepper shares.</summary>
internal sealed class Scheme<TSpace> where TSpace : struct, ISpace
{
    private readonly Field<TSpace> _scratch;

    /// <summary>Does not communicate.</summary>
    public Scheme(Communicator world, MeshPart part, Problem problem, int degree)
    {
        (World, Problem, Element) = (world, problem, new Element(TSpace.Dimension, degree));
        bool curved = Array.Exists(problem.Boundaries, CurvedDomain.Bends) && degree > 1;
        Domain = curved ? new CurvedDomain(part, problem.Boundaries, degree) : new Domain(part);
        Metrics = new Metrics<TSpace>(Domain);
        CurvedCells = curved ? new CurvedCells<TSpace>(Domain, Element, problem.Gas) : null;
        Riemann = RiemannSolver<TSpace>.Create(problem.Flux, problem.Gas);
        Boundaries = new BoundaryFaces<TSpace>(Domain, problem, Element.FaceRule, Element);
        Source = problem.Source == null ? null : new Source<TSpace>(this, problem.Source);
        ToFaces = Expansion(Element.Interpolation(Element.FacePoints, degree), Element.FacePoints);
        _scratch = Field<TSpace>.Scratch(Math.Max(
            (TSpace.Dimension + degree + 1) * Element.CellPoints.Length,
            Element.FacePoints.Length + 2 * (Element.FaceRule.Count + 1)));
    }

    public Communicator World { get; }

    public Problem Problem { get; }

    public Gas Gas => Problem.Gas;

    public Element Element { get; }

    public Domain Domain { get; }

    public Metrics<TSpace> Metrics { get; }

    public CurvedCells<TSpace>? CurvedCells { get; }

    public RiemannSolver<TSpace> Riemann { get; }

    public BoundaryFaces<TSpace> Boundaries { get; }

    public Source<TSpace>? Source { get; }

    public Kernel<TSpace> ToFaces { get; }

    /// <summary>
    /// Room for values at points. Every part of a sweep uses the same, which stays in the first cache.
    /// </summary>
    public Block<TSpace> Scratch => _scratch[0];

    public int Cells => Domain.CellCount;

    public int Batches => Batch.CountFor(Cells);

    /// <summary>The number of values that describe the solution in one cell.</summary>
    public int CellLength => Element.Modes * State<TSpace>.Variables;

    public Field<TSpace> NewField() => new(Cells, Element.Modes);

    public Projector<TSpace> Projector(Quadrature rule, Expression[] state) =>
        new(Domain, Metrics, Element, rule, state);

    /// <summary>A matrix whose rows are symmetric sets of points, one after the other.</summary>
    public Kernel<TSpace> Expansion(double[][] matrix, params Point[][] sets) =>
        MirroredMatrix<TSpace>.Expansion(matrix, new Orbits(sets, Element.Reference.Mirrors));

    /// <summary>A matrix whose columns are such sets.</summary>
    public Kernel<TSpace> Contraction(double[][] matrix, bool add, params Point[][] sets) =>
        MirroredMatrix<TSpace>.Contraction(matrix, new Orbits(sets, Element.Reference.Mirrors), add);

    /// <summary>The lanes of a batch that are not spare.</summary>
    [MethodImpl(AggressiveInlining)]
    public Lanes RealLanes(int batch) => Lanewise.Less(Lanes.Indices, new Lanes(Cells - batch * Lanes.Count));

    /// <summary>Volume × value, summed over a batch's cells.</summary>
    [MethodImpl(AggressiveInlining)]
    public double Integral(int batch, Lanes mean) =>
        System.Numerics.Vector.Sum(RealLanes(batch) & (Metrics[batch].Volume * mean));
}
