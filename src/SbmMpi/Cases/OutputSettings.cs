using SbmMpi.Cases.Toml;

namespace SbmMpi.Cases;

/// <summary>The table [output].</summary>
/// <param name="SnapshotInterval">In flow time. Without one there is a single snapshot, at the end.</param>
/// <param name="CheckpointSeconds">Of wall time.</param>
internal sealed record OutputSettings(double? SnapshotInterval, double CheckpointSeconds, bool SingleWriter)
{
    private const int MostSnapshots = 100_000;
    private const double DefaultCheckpointSeconds = 900;

    /// <param name="time">Null in a steady case.</param>
    public static OutputSettings Read(CaseFile file, TimeSettings? time)
    {
        Setting table = file.Root.Section("output", "interval", "checkpoint_interval", "single_writer");
        double? interval = file.Positive(table["interval"]);
        if (interval != null && !(time?.End / interval <= MostSnapshots))
        {
            throw table["interval"]!.Error(
                time == null
                    ? "a steady run has no flow time. Remove this key."
                    : $"this asks for more than {MostSnapshots} snapshots.");
        }
        return new OutputSettings(
            interval,
            table["checkpoint_interval"] is { } given ? Seconds(file, given) : DefaultCheckpointSeconds,
            table["single_writer"]?.Flag ?? false);
    }

    private static double Seconds(CaseFile file, Setting duration)
    {
        try
        {
            return Duration.Parse(duration.Text) ?? file.Positive(duration)!.Value;
        }
        catch (InputException)
        {
            throw duration.Error($"this is not a positive duration. {Duration.Forms}");
        }
    }
}
