using SbmMpi.Expressions;

namespace SbmMpi.Shapes;

/// <summary>The curve (x(s), y(s)) over a range of s. It may be open or closed, and may have corners.</summary>
internal sealed class ParametricCurve(Expression x, Expression y, double from, double to)
    : ArcShape([Cover(x, y, from, to)])
{
    /// <summary>A prime, so that the first samples do not fall in step with a periodic formula.</summary>
    private const int Parts = 509;

    private static List<Arc> Cover(Expression x, Expression y, double from, double to)
    {
        if (from == to || !double.IsFinite(to - from))
            throw new InputException("the curve's range must be two different finite numbers.");
        var evaluator = new Evaluator(x, y, x.Derivative(Variable.S), y.Derivative(Variable.S));
        return Arc.Cover(At, from, to, Parts);

        (Point, Point) At(double s)
        {
            Span<double> values = stackalloc double[4];
            evaluator.Evaluate(s, values);
            return (new Point(values[0], values[1]), new Point(values[2], values[3]));
        }
    }
}
