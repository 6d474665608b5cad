namespace SbmMpi.Expressions;

/// <summary>One operation on numbered registers. Operands that it does not have repeat its last one.</summary>
internal readonly record struct Instruction(Operation Operation, int Target, int A, int B, int C);

/// <summary>
/// Expressions as straight-line code, in which equal subexpressions are computed once. The first registers hold the
/// variables, in the order of <see cref="Variable"/>.
/// </summary>
internal sealed class Tape
{
    public Tape(Expression[] outputs)
    {
        var numbers = new Dictionary<Expression, int>();
        List<Value> values = NumberValues(outputs, numbers);
        int[] results = Array.ConvertAll(outputs, output => numbers[output]);
        int[] lastUse = LastUses(values, results);

        // A varying value takes over a register whose last reader has run.
        int[] registers = [.. Enumerable.Range(0, values.Count)];
        var free = new Stack<int>();
        List<Instruction> uniform = [], varying = [];
        RegisterCount = Expression.VariableCount;
        for (int number = Expression.VariableCount; number < values.Count; number++)
        {
            Value value = values[number];
            if (!value.Varies || !free.TryPop(out int target))
            {
                target = RegisterCount;
                RegisterCount++;
            }
            registers[number] = target;
            if (value.Operation == Operation.Constant)
            {
                Constants.Add((target, BitConverter.Int64BitsToDouble(value.Bits)));
                continue;
            }

            (value.Varies ? varying : uniform).Add(
                new Instruction(value.Operation, target, registers[value.A], registers[value.B], registers[value.C]));
            foreach (int operand in value.Operands)
            {
                if (values[operand].Varies && lastUse[operand] == number)
                {
                    free.Push(registers[operand]);
                    lastUse[operand] = -1;
                }
            }
        }
        Uniform = [.. uniform];
        Varying = [.. varying];
        Outputs = Array.ConvertAll(results, number => registers[number]);
    }

    public int RegisterCount { get; }

    public List<(int Register, double Value)> Constants { get; } = [];

    /// <summary>What depends on time alone, and so runs once for all points. Its registers are never reused.</summary>
    public Instruction[] Uniform { get; }

    /// <summary>What differs from point to point.</summary>
    public Instruction[] Varying { get; }

    /// <summary>The register of each output.</summary>
    public int[] Outputs { get; }

    /// <summary>Gives the same number to nodes that do the same to the same operands.</summary>
    private static List<Value> NumberValues(Expression[] outputs, Dictionary<Expression, int> numbers)
    {
        var values = new List<Value>();
        var known = new Dictionary<Value, int>();
        for (Variable variable = Variable.X; variable <= Variable.S; variable++)
        {
            numbers[Expression.Of(variable)] = values.Count;
            values.Add(new Value(Operation.Variable));
        }
        foreach (Expression node in Expression.InOrder(outputs, node => node.Operation == Operation.Variable))
        {
            Value value = Describe(node, numbers);
            if (known.TryAdd(value, values.Count))
                values.Add(value);
            numbers[node] = known[value];
        }
        return values;
    }

    private static Value Describe(Expression node, Dictionary<Expression, int> numbers)
    {
        if (node.Constant is { } constant)
            return new Value(Operation.Constant, Bits: BitConverter.DoubleToInt64Bits(constant));

        var operands = node.Operands;
        bool varies = node.DependsOn(Variable.X) || node.DependsOn(Variable.Y) || node.DependsOn(Variable.Z)
            || node.DependsOn(Variable.S);
        int a = numbers[operands[0]], b = numbers[operands[operands.Length / 2]], c = numbers[operands[^1]];
        return node.Operation is Operation.Add or Operation.Multiply && a > b
            ? new Value(node.Operation, b, a, a, varies)
            : new Value(node.Operation, a, b, c, varies);
    }

    private static int[] LastUses(List<Value> values, int[] results)
    {
        int[] lastUse = new int[values.Count];
        for (int number = 0; number < values.Count; number++)
        {
            foreach (int operand in values[number].Operands)
                lastUse[operand] = number;
        }
        foreach (int result in results)
            lastUse[result] = int.MaxValue;
        return lastUse;
    }

    /// <summary>A distinct result, by the numbers of its operands or the bits of its constant.</summary>
    /// <param name="Varies">Whether it is computed anew for each point.</param>
    private sealed record Value(
        Operation Operation, int A = 0, int B = 0, int C = 0, bool Varies = false, long Bits = 0)
    {
        public int[] Operands => [A, B, C];
    }
}
