using System.CommandLine;
using SbmMpi.Cli.Plots;
using SbmMpi.Output;

namespace SbmMpi.Cli.Commands;

internal static class PlotCommand
{
    public static Command Create()
    {
        var folder = new Argument<string>("DIR") { Description = "A folder of results." };
        var command = new Command("plot", "Draw a result's fields, history and surface pressure.") { folder };
        var options = new PlotOptions(command);
        command.SetAction(parsed => Job.OnFirstRank(() =>
        {
            string path = parsed.GetRequiredValue(folder);
            if (!Directory.Exists(path))
                throw new InputException($"{path}: there is no such folder. Name the one that sbm run wrote.");
            var display = new Display(true);
            var gallery = new Gallery(
                new ResultFolder(path), options.View(parsed), options.Style(parsed), options.Canvas(parsed), display);
            Canvas.Draw(() => Save(gallery.Draw(options.Fields(parsed)), options.Output(parsed) ?? path, display));
        }));
        return command;
    }

    private static void Save(List<(string Name, Picture Picture)> pictures, string output, Display display)
    {
        bool isFile = output.EndsWith(".png", StringComparison.OrdinalIgnoreCase) && !Directory.Exists(output);
        if (isFile && pictures.Count > 1)
        {
            throw new InputException(
                $"--output names one file, but there are {pictures.Count} pictures. Name a folder, or one --field.");
        }
        if (!isFile && (File.Exists(output) || Path.GetExtension(output) is ".pdf" or ".svg" or ".jpg" or ".jpeg"))
            throw new InputException($"--output {output}: give a folder, or a file whose name ends in .png.");

        foreach ((string name, Picture picture) in pictures)
        {
            string file = isFile ? output : Path.Combine(output, $"{name}.png");
            OutputOptions.MakeFolderFor(file);
            picture.Save(file);
            display.Say($"Wrote {file}");
        }
    }
}
