namespace SbmMpi.Running;

/// <summary>Passes on what a run says, and keeps its warnings for the summary. Each is given once.</summary>
internal sealed class WarningLog(IRunObserver observer) : IRunObserver
{
    public List<string> Warnings { get; } = [];

    public void Say(string line) => observer.Say(line);

    public void Advance(Progress progress) => observer.Advance(progress);

    public void Warn(string line)
    {
        if (Warnings.Contains(line))
            return;
        Warnings.Add(line);
        observer.Warn(line);
    }
}
