namespace SbmMpi.Tests.Support;

/// <summary>Tests that each have a temporary folder for their runs.</summary>
public abstract class ScratchTests : IDisposable
{
    private int _trials;

    private protected Scratch Scratch { get; } = new();

    public void Dispose()
    {
        Scratch.Dispose();
        GC.SuppressFinalize(this);
    }

    private protected string NewFolder() => Scratch[$"run{_trials++}"];

    private protected Trial Reference(string name, params string[] changes) =>
        new(Trial.Reference(name), NewFolder(), changes);

    private protected Trial Fixture(string name, params string[] changes) =>
        new(Trial.Fixture(name), NewFolder(), changes);

    /// <summary>The same run, into another folder.</summary>
    private protected Trial Twin(Trial trial) => trial with { Folder = NewFolder() };
}
