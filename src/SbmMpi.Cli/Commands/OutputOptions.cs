using System.CommandLine;

namespace SbmMpi.Cli.Commands;

/// <summary>Where a command writes, and whether it may replace what is there.</summary>
internal sealed class OutputOptions
{
    private readonly Option<string> _output = new("--output");
    private readonly Option<bool> _overwrite = new("--overwrite") { Description = "Replace what is there already." };

    public OutputOptions(Command command, string kind, string description, bool required = false)
    {
        (_output.HelpName, _output.Description, _output.Required) = (kind, description, required);
        command.Add(_output);
        command.Add(_overwrite);
    }

    public static string? NotEmpty(ParseResult parsed, Option<string> option) =>
        parsed.GetValue(option) is ""
            ? throw new InputException($"{option.Name} needs a path.")
            : parsed.GetValue(option);

    public string? Given(ParseResult parsed) => NotEmpty(parsed, _output);

    public bool Overwrites(ParseResult parsed) => parsed.GetValue(_overwrite);

    /// <summary>Refuses a file that may not be written.</summary>
    public void CheckFree(ParseResult parsed, string file)
    {
        if (Directory.Exists(file) || Path.EndsInDirectorySeparator(file))
            throw new InputException($"{file} is a folder. Give --output the name of a file.");
        if (File.Exists(file) && !Overwrites(parsed))
            throw new InputException($"{file} exists already. Give --overwrite to replace it, or another --output.");
    }

    /// <summary>Creates the folder that a file is to go in, and returns it.</summary>
    public static string MakeFolderFor(string file) =>
        Directory.CreateDirectory(Path.GetDirectoryName(Path.GetFullPath(file))!).FullName;
}
