namespace SbmMpi.Simd;

/// <summary>
/// A linear map between blocks, compiled to straight-line code with its coefficients inside. It acts on each variable
/// alike. Against a loop over a table, it keeps a whole side of the matrix in registers and skips every zero for free.
/// </summary>
internal sealed unsafe class Kernel<TRow> where TRow : struct, IRow<TRow>
{
    // A program of fewer operations is repeated for all variables in one call. A longer one is called for each.
    private const int ShortProgram = 100;

    private readonly Action<nint, nint, nint> _run;
    private readonly int _calls;

    /// <param name="program">Writes the map for one variable.</param>
    public Kernel(Action<KernelWriter> program)
    {
        int variables = TRow.Width;
        var writer = new KernelWriter(variables);
        program(writer);
        Operations = writer.Operations * variables;
        _calls = writer.Operations < ShortProgram ? 1 : variables;
        for (int variable = 1; _calls == 1 && variable < variables; variable++)
        {
            writer.Variable = variable;
            program(writer);
        }
        _run = writer.Compile();
    }

    /// <summary>Floating-point operations for one cell.</summary>
    public int Operations { get; }

    /// <param name="ahead">
    /// Modes that are needed soon. Fetching them between the sums hides the wait for memory.
    /// </param>
    [MethodImpl(AggressiveInlining)]
    public void Apply(Block<TRow> input, Block<TRow> output, Block<TRow> ahead)
    {
        for (nint variable = 0; variable < _calls; variable++)
            _run((nint)(input.First + variable), (nint)(output.First + variable), (nint)(ahead.First + variable));
    }

    [MethodImpl(AggressiveInlining)]
    public void Apply(Block<TRow> input, Block<TRow> output) => Apply(input, output, input);
}
