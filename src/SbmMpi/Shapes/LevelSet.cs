using SbmMpi.Expressions;
using SbmMpi.Meshes;

namespace SbmMpi.Shapes;

/// <summary>The curve or surface on which a smooth function is zero. The function need not be a distance.</summary>
internal sealed class LevelSet : SidedShape<FieldSample>
{
    private readonly Evaluator _evaluator;

    public LevelSet(Expression function, int dimension)
    {
        Expression[] Gradient(Expression f) =>
            [f.Derivative(Variable.X), f.Derivative(Variable.Y), dimension == 3 ? f.Derivative(Variable.Z) : 0];

        Expression[] gradient = Gradient(function);
        _evaluator = new Evaluator([function, .. gradient, .. gradient.SelectMany(Gradient)]);
    }

    protected override IEnumerable<FieldSample> Seeds(Facet facet)
    {
        // The middle of a face can lie beyond a thin body; its corners cannot, but may sit on a sharp edge.
        Point center = facet.Center;
        Point[] starts =
        [
            center,
            center - facet.Size / 4 * facet.Normal,
            .. facet.Corners().Select(corner => corner + (center - corner) / 64),
        ];
        return starts.Select(new ZeroSet(At, facet.Size).Settle).OfType<FieldSample>();
    }

    protected override FieldSample Walk(FieldSample from, Point target, double size) =>
        new ZeroSet(At, size).Walk(from, target);

    private FieldSample At(Point point)
    {
        // The value, the gradient, and the rows of the Hessian.
        Span<double> f = stackalloc double[_evaluator.OutputCount];
        _evaluator.Evaluate(point, 0, f);
        return new FieldSample(point, f[0], Row(f[1..]), (Row(f[4..]), Row(f[7..]), Row(f[10..])));

        static Point Row(Span<double> values) => new(values[0], values[1], values[2]);
    }
}
