using System.CommandLine;
using System.Diagnostics;
using SbmMpi.Cases;

namespace SbmMpi.Cli.Commands;

/// <summary>How long a command may take, counted from the program's start.</summary>
internal sealed class WallTimeOption
{
    private readonly Option<string> _option = new("--wall-time")
    {
        Description = "Stop with a checkpoint after this long, such as 90m or 1:30:00.",
        HelpName = "DURATION",
    };

    public WallTimeOption(Command command) => command.Add(_option);

    public long Started { get; } = Stopwatch.GetTimestamp();

    public double Seconds(ParseResult parsed) =>
        parsed.GetValue(_option) is not { } text
            ? double.PositiveInfinity
            : Duration.Parse(text)
                ?? throw new InputException($"--wall-time {text}: this is not a positive duration. {Duration.Forms}");
}
