using System.CommandLine;

namespace SbmMpi.Cli.Commands;

/// <summary>An option whose value is a list with commas, such as 1,2,3.</summary>
internal sealed class ListOption : Option<string>
{
    public ListOption(string name, string otherwise, string description) : base(name) =>
        (Description, HelpName, DefaultValueFactory) = (description, "LIST", _ => otherwise);

    public string[] Items(ParseResult parsed) =>
        parsed.GetRequiredValue(this).Split(',', StringSplitOptions.TrimEntries);

    public long[] Numbers(ParseResult parsed, long least, long most) =>
        [
            .. Items(parsed)
                .Select(item =>
                    long.TryParse(item, out long number) && number >= least && number <= most
                        ? number
                        : throw new InputException($"{Name}: \"{item}\" is not a whole number from {least} to {most}."))
                .Distinct()
                .Order(),
        ];
}
