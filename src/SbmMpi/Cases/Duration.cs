using System.Globalization;

namespace SbmMpi.Cases;

/// <summary>Reads a span of wall time.</summary>
internal static class Duration
{
    public const string Forms = "Write seconds, or 90s, 15m, 1h30m, 2d, or as Slurm does: 30:00, 1:30:00, 2-12:00:00.";

    /// <returns>Seconds, or null where the text is no positive duration.</returns>
    public static double? Parse(string text)
    {
        text = text.Replace(" ", "");
        double seconds =
            text.Contains(':') || (text.Contains('-') && !text.Contains('e')) ? Clock(text) : WithUnits(text);
        return seconds > 0 && double.IsFinite(seconds) ? seconds : null;
    }

    private static double Clock(string text)
    {
        string[] halves = text.Split('-');
        double[] parts = Array.ConvertAll(halves[^1].Split(':'), Number);
        if (halves.Length > 2 || parts.Length > 3)
            return double.NaN;
        double clock = parts.Aggregate((sum, part) => 60 * sum + part);

        // After days, the first field is always hours.
        return halves.Length == 1 ? clock : 86400 * Number(halves[0]) + clock * Math.Pow(60, 3 - parts.Length);
    }

    private static double WithUnits(string text)
    {
        double seconds = 0;
        text = text.Replace("min", "m");
        foreach ((char unit, int length) in new[] { ('d', 86400), ('h', 3600), ('m', 60), ('s', 1) })
        {
            if (text.Split(unit, 2) is [string count, string rest])
                (seconds, text) = (seconds + length * Number(count), rest);
        }
        return text.Length == 0 ? seconds : seconds == 0 ? Number(text) : double.NaN;
    }

    private static double Number(string text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && value >= 0
            ? value
            : double.NaN;
}
