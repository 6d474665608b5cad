namespace SbmMpi.Meshes.Parts;

/// <summary>One cell on its way to another rank, with its number and its nodes' numbers in the whole mesh.</summary>
internal struct CellRecord
{
    public int Id;

    /// <summary>The rank that it goes to.</summary>
    public int Rank;

    public Corners<int> NodeIds;
    public Corners<Point> Positions;

    /// <summary>The boundary of each face, or -1.</summary>
    public Corners<int> Boundaries;

    /// <summary>A triangle leaves the last unused.</summary>
    [InlineArray(4)]
    public struct Corners<T>
    {
        private T _first;
    }
}
