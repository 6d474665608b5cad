namespace SbmMpi.Tests.Cases;

/// <summary>A bad case is refused before anything is written, and the message says where and what to change.</summary>
public class MistakeTests : CaseTests
{
    [Theory]
    [InlineData(":18: scheme.degre: unknown key. Did you mean \"degree\"?", "degree=>degre")]
    [InlineData(":17: schema: unknown key. Did you mean \"scheme\"?", "[scheme]=>[schema]")]
    [InlineData(":9: states.stream.Density: unknown key. Did you mean \"density\"?", "density=>Density")]
    [InlineData(":13: boundaries.floor.type: there is no \"slipwall\". Did you mean \"slip-wall\"?", "slip-=>slip")]
    [InlineData(":7: flow.initial: there is no \"steam\". Did you mean \"stream\"?", "l = \"stream=>l = \"steam")]
    [InlineData(":18: scheme.degree: must be a whole number from 0 to 6, not 2.5", "= 2|=>= 2.5|")]
    [InlineData(":20: time.end: must be a finite number", "0.05=>inf")]
    [InlineData(":20: this is not valid TOML", "0.05=>0,05")]
    [InlineData(":20: this is not valid TOML: Unexpected token `no-break space`", " 0.05=>\u00A00.05")]
    [InlineData(":19: this is not valid TOML", "degree = 2=>degree = 2|degree = 3")]
    [InlineData(":8: states.stream.pressure is missing", "pressure = 1=>")]
    [InlineData(":10: states.stream.velocity: the mesh is 2D, so this needs 2 components", "0.5, 0=>0.5, 0, 1")]
    [InlineData(":9: states.stream.density: ", "+ ripple=>+ riple")]
    [InlineData(": give either a table [time] with an end, or a table [steady]", "[time]=>[steady]|[time]")]
    [InlineData(":11: states.stream.pressure: must be positive", "pressure = 1=>pressure = -1")]
    [InlineData(":16: boundaries.far field.state: this state is not physical at (", "+ ripple=>- 2*y")]
    [InlineData(":8: states.stream: this state is not physical at (", "1 + ripple=>(x - 0.5)^2 + (y - 0.5)^2 - 0.1")]
    [InlineData(":12: boundaries.flor: the mesh has no boundary \"flor\". Did you mean \"floor\"?", "s.floor=>s.flor")]
    public void NamesTheFileLineAndKey(string message, string edit) =>
        Assert.Contains("case.toml" + message, Refusal(Square(CaseText(edit))));

    [Theory]
    [InlineData(
        "no condition is given for \"floor\". Add a table such as [boundaries.floor] with a type. "
            + "The mesh's boundaries are \"floor\", \"far field\".",
        "[boundaries.floor]|type = \"slip-wall\"=>")]
    [InlineData("Its boundaries are \"floor\", \"far field\".", "[scheme]=>[boundaries.roof]|[scheme]")]
    [InlineData("the same boundary as boundaries.floor", "[scheme]=>[boundaries.FLOOR]|[scheme]")]
    [InlineData("ripple -> echo -> ripple", "\"sin(x)/10\"=>\"echo\"|echo = \"ripple\"")]
    [InlineData(
        "floor.shape: this is not the boundary's shape: at (0.5, 0) it is 2 away",
        "wall\"=>wall\"|shape = { type = \"circle\", center = [0.5, -3], radius = 1 }")]
    [InlineData(
        "square.msh: cannot make 'floor' periodic with 'far field'",
        "\"slip-wall\"=>'periodic'|partner = 'far field'",
        "[boundaries.\"far field\"]|type = \"dirichlet\"|state = \"stream\"=>")]
    [InlineData("absent.msh: there is no such mesh", "square.msh=>absent.msh")]
    [InlineData("of memory on this node", "[def=>refine = 13|[def", "[time]|end = 0.05=>[steady]|method = 'newton'")]
    public void SaysWhatIsWrong(string message, params string[] edits) =>
        Assert.Contains(message, Refusal(Square(CaseText(edits))));

    [Theory]
    [InlineData("scheme.flux=hlc", "--set: scheme.flux: there is no \"hlc\". Did you mean \"hllc\"?")]
    [InlineData("scheme.degree", "write it as section.key=value")]
    [InlineData("scheme.degree.x=1", "scheme.degree: must be a table")]
    [InlineData("output.checkpoint_interval=soon", "this is not a positive duration")]
    [InlineData("output.interval=1e-9", "more than 100000 snapshots")]
    public void NamesTheChangeOnTheCommandLine(string change, string message) =>
        Assert.Contains(message, Refusal(Square().With(change)));

    [Theory]
    [InlineData("a = ", "[", "]")]
    [InlineData("a = ", "{ b = ", " }")]
    [InlineData("a", ".a", "")]
    public void DeepNestingDoesNotOverflowTheStack(string start, string opening, string closing)
    {
        static string Many(string text) => string.Concat(Enumerable.Repeat(text, 50_000));

        string line = start + Many(opening) + (closing == "" ? " = 1" : "1" + Many(closing));
        Assert.Contains("nested more than 16 deep", Refusal(Square(line)));
        Assert.Contains("nested more than 16 deep", Refusal(Square().With(line)));
    }

    private static string Refusal(Trial trial)
    {
        string message = trial.Refusal();
        Assert.False(Directory.Exists(trial.Folder));
        return message;
    }
}
