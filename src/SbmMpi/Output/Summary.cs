using System.Text.Json;

namespace SbmMpi.Output;

internal enum Status
{
    Finished,
    Converged,
    Stopped,
    Failed,
}

/// <summary>
/// Seconds of wall time: before the first step, in steps, waiting for other ranks within those, and in output.
/// </summary>
internal readonly record struct Timing(double Setup, double Solve, double Wait, double Output);

/// <summary>The outcome of a run, as summary.json gives it.</summary>
internal sealed record Summary(Status Status, int Dimension, long Cells, int Degree, int Ranks, string Method)
{
    public required long Steps { get; init; }

    public required double Time { get; init; }

    public required double? Residual { get; init; }

    public required double[] InitialTotals { get; init; }

    public required double[] FinalTotals { get; init; }

    public required Measures Measures { get; init; }

    public required Readings Readings { get; init; }

    public required Timing Timing { get; init; }

    public SolverException? Failure { get; init; }

    public Point? FailedAt { get; init; }

    public long Dofs => Cells * Elements.Basis.CountOf(Dimension, Degree);

    public void Write(Stream stream)
    {
        using var json = new Utf8JsonWriter(stream, new JsonWriterOptions { Indented = true });
        WriteValue(
            json,
            Fields(
                ("status", Status.ToString().ToLowerInvariant()),
                (
                    "failure",
                    Failure == null
                        ? null
                        : Fields(
                            ("message", Failure.Message),
                            ("position", FailedAt is var (x, y, z) ? new[] { x, y, z }[..Dimension] : null))),
                ("dimension", (long)Dimension),
                ("cells", Cells),
                ("degree", (long)Degree),
                ("dofs", Dofs),
                ("ranks", (long)Ranks),
                ("method", Method),
                ("steps", Steps),
                ("time", Time),
                ("residual", Residual ?? double.NaN),
                ("errors", Measures.L2 == null ? null : Fields(("l2", Measures.L2), ("linf", Measures.LInfinity))),
                ("totals", Fields(("initial", InitialTotals), ("final", FinalTotals))),
                ("minimum", Fields(("density", Measures.MinimumDensity), ("pressure", Measures.MinimumPressure))),
                ("entropy_error", Measures.EntropyError),
                ("forces", Readings.Forces is { } total ? ForceFields(total, Readings.Walls) : null),
                (
                    "probes",
                    Fields([
                        .. Readings.Probes.Select(probe =>
                            (
                                probe.Name,
                                (object?)Fields(
                                    ("density", probe.Values[0]),
                                    ("velocity", probe.Values[1..^1]),
                                    ("pressure", probe.Values[^1])))),
                    ])),
                ("limited_cells", Readings.LimitedCells),
                (
                    "timing",
                    Fields(
                        ("setup_s", Timing.Setup),
                        ("solve_s", Timing.Solve),
                        ("wait_s", Timing.Wait),
                        ("io_s", Timing.Output)))));
    }

    private static (string Key, object? Value)[] ForceFields(ForceCoefficients total, WallForces[] walls) =>
    [
        .. CoefficientFields(total),
        ("boundaries", Fields([.. walls.Select(wall => (wall.Name, (object?)CoefficientFields(wall.Coefficients)))])),
    ];

    private static (string Key, object? Value)[] CoefficientFields(ForceCoefficients load) => Fields(
        ("cl", load.Cl),
        ("cd", load.Cd),
        ("cm", load.Cm),
        ("cs", load.Cs),
        ("force", new[] { load.Force.X, load.Force.Y, load.Force.Z }),
        ("moment", new[] { load.Moment.X, load.Moment.Y, load.Moment.Z }));

    private static (string Key, object? Value)[] Fields(params (string Key, object? Value)[] fields) => fields;

    /// <summary>A field with no value is left out. JSON has no NaN, so that becomes null.</summary>
    private static void WriteValue(Utf8JsonWriter json, object value)
    {
        switch (value)
        {
            case ValueTuple<string, object?>[] fields:
                json.WriteStartObject();
                foreach ((string key, object? field) in Array.FindAll(fields, field => field.Item2 != null))
                {
                    json.WritePropertyName(key);
                    WriteValue(json, field!);
                }
                json.WriteEndObject();
                break;
            case double[] numbers:
                json.WriteStartArray();
                Array.ForEach(numbers, number => WriteValue(json, number));
                json.WriteEndArray();
                break;
            case string text:
                json.WriteStringValue(text);
                break;
            case long count:
                json.WriteNumberValue(count);
                break;
            case double number when double.IsFinite(number):
                json.WriteNumberValue(number);
                break;
            default:
                json.WriteNullValue();
                break;
        }
    }
}
