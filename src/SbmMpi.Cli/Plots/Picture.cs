using SbmMpi.Storage;
using ScottPlot;
using SkiaSharp;

namespace SbmMpi.Cli.Plots;

/// <summary>A plot with its size in pixels.</summary>
internal sealed record Picture(Plot Plot, int Width, int Height)
{
    public void Save(string path)
    {
        using var surface = SKSurface.Create(new SKImageInfo(Width, Height, SKColorType.Rgba8888, SKAlphaType.Opaque));
        Plot.Render(surface.Canvas, Width, Height);

        // Flat colours compress best unfiltered.
        using SKPixmap pixels = surface.PeekPixels();
        using SKData png = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.None, 9))!;
        AtomicFile.Write(path, png.SaveTo);
    }

    public void SaveSvg(string path) => File.WriteAllText(path, Plot.GetSvgXml(Width, Height));
}
