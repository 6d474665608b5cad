using System.CommandLine;
using SbmMpi.Cases;
using SbmMpi.Cli.Plots;
using SbmMpi.Parallel;
using SbmMpi.Running;
using SbmMpi.Studies;

namespace SbmMpi.Cli.Commands;

internal static class SweepCommand
{
    public static Command Create()
    {
        var vary = new Option<string>("--vary")
        {
            Description = "The key and its values: KEY=0,2,4 or KEY=first:last:step.",
            HelpName = "KEY=VALUES",
            Required = true,
        };
        var command = new Command("sweep", "Solve a case for each value of a key. Run it again to resume.") { vary };
        var wallTime = new WallTimeOption(command);
        var output = new OutputOptions(command, "DIR", "The folder for the runs. [default: results/<case name>]");
        var arguments = new CaseArguments(command);
        command.SetAction(parsed =>
        {
            using var signals = new StopSignals();
            return Job.OnAllRanks(world =>
            {
                var display = new Display(world.IsRoot);
                SweepRange range = world.Together(() => SweepRange.Parse(parsed.GetRequiredValue(vary)));
                RunOptions options = world.Together(() =>
                    new RunOptions(
                        output.Given(parsed) ?? arguments.DefaultFolder(parsed), new WarningsOnly(display.Warn))
                    {
                        Overwrite = output.Overwrites(parsed),
                        Started = wallTime.Started,
                        WallTime = wallTime.Seconds(parsed),
                        Stop = signals.Token,
                    });
                CaseFile Load(string value) => arguments.Load(world, parsed, $"{range.Key}={value}");

                // A key that does not exist is refused before the folder is touched.
                _ = new Setup(world, Load(range.Values[0]));
                CaseFile unvaried = arguments.Load(world, parsed);
                Tabulate(world, new ParameterSweep(world, unvaried, range, options), range, Load, display);
            });
        });
        return command;
    }

    private static void Tabulate(
        Communicator world, ParameterSweep sweep, SweepRange range, Func<string, CaseFile> load, Display display)
    {
        var table = new TextTable(display, [range.Key, "status", "cl", "cd", "cm"]);
        int failures = 0;
        foreach (string value in range.Values)
        {
            SweepPoint point = sweep.Solve(value, () => load(value));
            table.Add([value, point.Status, .. point.Coefficients.Select(Rounded)]);
            failures += point.Status == "failed" ? 1 : 0;
            if (point.Status == "stopped")
            {
                display.Say("Stopped. To go on, run the same command again, without --overwrite.");
                return;
            }
        }

        display.Say($"The table is in {sweep.TablePath}");
        world.OnRoot(() => Canvas.Draw(() =>
        {
            foreach ((string name, Picture? picture) in Polars.Of(sweep.TablePath, new Canvas(null, null)))
                picture?.Save(Path.Combine(Path.GetDirectoryName(sweep.TablePath)!, $"{name}.png"));
        }));
        if (failures > 0)
            throw new AgreedException(SolutionException.Code, $"{failures} of {range.Values.Length} runs failed.");
    }

    private static string Rounded(string number) => number == "" ? "-" : $"{double.Parse(number, null):F6}";
}
