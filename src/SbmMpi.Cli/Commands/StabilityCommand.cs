using System.CommandLine;
using SbmMpi.Elements;
using SbmMpi.Parallel;
using SbmMpi.Studies;

namespace SbmMpi.Cli.Commands;

internal static class StabilityCommand
{
    public static Command Create() => new("stability", "Measure the scheme's limits of stability.") { Cfl() };

    private static Command Cfl()
    {
        var dimensions = new ListOption("--dimensions", "2", "The dimensions of the generated mesh.");
        var degrees = new ListOption("--degrees", "all", "The degrees to try.");
        var methods = new ListOption("--methods", "ader", "The time methods.");
        var steps = new Option<int>("--steps")
        {
            Description = "For how many steps noise must not grow.",
            DefaultValueFactory = _ => 2000,
        };
        var csv = new Option<bool>("--csv") { Description = "Print comma-separated values." };
        var command = new Command("cfl", "Find the largest stable CFL number, on a periodic mesh of regular cells.")
        {
            dimensions, degrees, methods, steps, csv,
        };
        command.SetAction(parsed => Job.OnAllRanks(world =>
        {
            world.Agree(parsed.GetValue(steps) > 0 ? null : new InputException("--steps must be positive."));
            IEnumerable<long> Degrees(int highest) => degrees.Items(parsed) is ["all"]
                ? Enumerable.Sequence(0L, highest, 1)
                : degrees.Numbers(parsed, 0, highest);

            // Listed first, so that a bad number is refused before the long work.
            var studies = world.Together(() => (
                from dimension in dimensions.Numbers(parsed, 2, 3)
                from method in methods.Items(parsed)
                from degree in Degrees(Element.HighestDegree((int)dimension))
                select ((int)dimension, method, (int)degree)).ToList());
            var table = new TextTable(
                new Display(world.IsRoot), ["dimension", "method", "degree", "limit"], parsed.GetValue(csv));
            foreach ((int dimension, string method, int degree) in studies)
            {
                double limit = new CflLimit(world, dimension, method, parsed.GetValue(steps)).Find(degree);
                table.Add([$"{dimension}", method, $"{degree}", $"{limit:F2}"]);
            }
        }));
        return command;
    }
}
