using SbmMpi.Expressions;
using SbmMpi.Simd;

namespace SbmMpi.Discretization;

/// <summary>The modes of the source term. One that does not depend on time is projected once.</summary>
internal sealed class Source<TSpace> where TSpace : struct, ISpace
{
    private readonly Projector<TSpace> _projector;
    private readonly Field<TSpace> _modes;

    public Source(Scheme<TSpace> scheme, Expression[] source)
    {
        IsSteady = !Array.Exists(source, term => term.DependsOn(Variable.T));
        _projector = scheme.Projector(scheme.Element.CellRule, source);
        _modes = IsSteady ? scheme.NewField() : Field<TSpace>.Scratch(scheme.Element.Modes);
        for (int batch = 0; IsSteady && batch < scheme.Batches; batch++)
            _projector.Project(batch, 0, _modes[batch]);
    }

    public bool IsSteady { get; }

    /// <summary>The modes, which last until the next call.</summary>
    public Block<TSpace> At(int batch, double time)
    {
        if (IsSteady)
            return _modes[batch];
        _projector.Project(batch, time, _modes[0]);
        return _modes[0];
    }
}
