using SbmMpi.Running;

namespace SbmMpi.Studies;

/// <summary>
/// For a study whose table is its only report of progress: passes on each of its runs' warnings once.
/// </summary>
internal sealed class WarningsOnly(Action<string> warn) : IRunObserver
{
    private readonly HashSet<string> _warned = [];

    public void Warn(string line)
    {
        if (_warned.Add(line))
            warn(line);
    }

    public void Say(string line)
    {
    }

    public void Advance(Progress progress)
    {
    }
}
