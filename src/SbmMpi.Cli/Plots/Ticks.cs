using ScottPlot.TickGenerators;

namespace SbmMpi.Cli.Plots;

/// <summary>Round numbers for axes and colour bars.</summary>
internal static class Ticks
{
    /// <summary>The least of 1, 2 or 5 times a power of ten that is no smaller.</summary>
    public static double RoundUp(double step)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(step)));
        return power * Array.Find([1, 2, 5, 10], (int factor) => factor * power >= step * (1 - 1e-9));
    }

    /// <summary>All the digits that tell a tick from its neighbours, and none of the round-off.</summary>
    public static string Label(double value) =>
        (value == 0 ? "0" : Math.Abs(value) is < 1e-3 or >= 1e7 ? $"{value:0.############e0}" : $"{value:G14}")
            .Replace('-', '−');

    /// <summary>For an axis that shows logarithms to base ten.</summary>
    public static NumericManual Logarithmic(double low, double high)
    {
        var ticks = new NumericManual();
        bool isShort = high - low < 2.5;
        int stride = 1 + (int)(high - low) / 10;
        for (int power = (int)Math.Floor(low); power <= high; power++)
        {
            for (int digit = 1; digit <= (stride == 1 ? 9 : 1); digit++)
            {
                double position = power + Math.Log10(digit);
                if (digit == 1 ? power % stride == 0 : isShort && digit is 2 or 5)
                    ticks.AddMajor(position, isShort ? Label(digit * Math.Pow(10, power)) : Power(power));
                else
                    ticks.AddMinor(position);
            }
        }
        return ticks;
    }

    private static string Power(int power) =>
        "10" + string.Concat($"{power}".Select(c => c == '-' ? '⁻' : "⁰¹²³⁴⁵⁶⁷⁸⁹"[c - '0']));
}
