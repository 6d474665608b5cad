using ScottPlot;
using SkiaSharp;

namespace SbmMpi.Cli.Plots;

/// <summary>The size, title and style that all pictures share.</summary>
/// <param name="Size">Null for each kind of picture's own.</param>
/// <param name="Title">Replaces the picture's own.</param>
internal sealed record Canvas((int Width, int Height)? Size, string? Title)
{
    public const float FontSize = 15;

    private const string PreferredFont = "DejaVu Sans";

    /// <summary>Runs work that draws. Nothing outside it loads ScottPlot or Skia.</summary>
    public static void Draw(Action work)
    {
        try
        {
            ChooseFont();
        }
        catch (Exception error) when (error is TypeInitializationException or DllNotFoundException or IOException)
        {
            throw new PlatformException(
                "Pictures need libSkiaSharp.so, which comes with sbm but cannot be loaded here. Build or install sbm "
                    + $"again for this machine. ({error.GetBaseException().Message.Split('\n')[0].Split(". ")[0]})");
        }
        work();
    }

    public Picture Start(string title, string across, string up)
    {
        var plot = new Plot();
        plot.Title(Names.Printable(Title ?? title), FontSize + 2);
        plot.Axes.Title.Label.Bold = false;
        Style(plot.Axes.Bottom, across);
        Style(plot.Axes.Left, up);
        plot.Axes.Left.MinimumSize = 80;
        plot.Axes.Left.Label.OffsetX = 6;
        plot.Axes.Right.MinimumSize = 24;
        plot.Legend.FontSize = FontSize - 1;
        plot.Legend.ShadowColor = Colors.Transparent;
        plot.Legend.OutlineColor = Colors.LightGray;
        return new Picture(plot, Size?.Width ?? 800, Size?.Height ?? 520);
    }

    private static void Style(IAxis axis, string label)
    {
        axis.Label.Text = label;
        axis.Label.FontSize = FontSize + 1;
        axis.Label.Bold = false;
        axis.TickLabelStyle.FontSize = FontSize - 1;
        axis.TickGenerator = new ScottPlot.TickGenerators.NumericAutomatic
        {
            LabelFormatter = value => Ticks.Label(value),
            TickDensity = 0.7,
        };
    }

    /// <summary>Without a font, Skia would draw the picture and leave out its text.</summary>
    private static void ChooseFont()
    {
        string[] families = SKFontManager.Default.GetFontFamilies();
        Fonts.Default = families.OrderBy(family => family != PreferredFont).FirstOrDefault(family =>
                SKFontManager.Default.MatchFamily(family)?.GlyphCount > 0)
            ?? throw new PlatformException(
                "Pictures need a font, and /usr/share/fonts has none. Install one (Debian: fonts-dejavu-core).");
    }
}
