using SkiaSharp;

namespace SbmMpi.Tests.Commands;

/// <summary>A picture, read as a viewer would read it: by its frame and its colours.</summary>
internal sealed class Png
{
    private static readonly SKColor[] Scale =
        [.. Enumerable.Range(0, 256).Select(i => new ScottPlot.Colormaps.Viridis().GetColor(i / 255.0).ToSKColor())];

    private readonly SKColor[] _pixels;

    public Png(string path)
    {
        using SKBitmap bitmap = SKBitmap.Decode(path);
        (Width, Height, _pixels) = (bitmap.Width, bitmap.Height, bitmap.Pixels);

        // The frame's corner is the first place from which dark grey runs far to the right and down.
        int Run(int start, int stride) => Enumerable
            .Range(0, (_pixels.Length - start) / stride)
            .TakeWhile(k => _pixels[start + k * stride] is { Red: < 200 } pixel && pixel.Red == pixel.Blue)
            .Count();
        int corner = Enumerable.Range(0, _pixels.Length).First(i => Run(i, 1) > 100 && Run(i, Width) > 30);
        int height = Enumerable.Range(0, Run(corner, Width)).Last(row => Run(corner + row * Width, 1) > 100);
        Frame = SKRectI.Create(corner % Width, corner / Width, Run(corner, 1) - 1, height);
    }

    public int Width { get; }

    public int Height { get; }

    public SKRectI Frame { get; }

    public SKColor this[int x, int y] => _pixels[y * Width + x];

    /// <summary>At shares of the frame, from its bottom left.</summary>
    public SKColor At(double across, double up) =>
        this[(int)(Frame.Left + across * Frame.Width), (int)(Frame.Bottom - up * Frame.Height)];

    /// <summary>The place on the colour scale, from 0 to 1, of the colour there. It must be on the scale.</summary>
    public double Level(double across, double up)
    {
        SKColor color = At(across, up);
        (int level, int distance) = Scale.Select((entry, i) => (i, Distance(entry, color))).MinBy(pair => pair.Item2);
        Assert.InRange(distance, 0, 6);
        return level / 255.0;
    }

    /// <summary>The pixels inside the frame that have the colour of a chart's line, from left to right.</summary>
    public Point[] Line(int number)
    {
        SKColor color = new ScottPlot.Palettes.Category10().GetColor(number).ToSKColor();
        return
        [
            .. from x in Enumerable.Range(Frame.Left, Frame.Width)
            from y in Enumerable.Range(Frame.Top, Frame.Height)
            where Distance(this[x, y], color) < 10
            select new Point(x, y),
        ];
    }

    private static int Distance(SKColor a, SKColor b) =>
        Math.Abs(a.Red - b.Red) + Math.Abs(a.Green - b.Green) + Math.Abs(a.Blue - b.Blue);
}
