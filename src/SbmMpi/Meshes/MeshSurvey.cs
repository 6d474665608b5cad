namespace SbmMpi.Meshes;

/// <summary>The counts and extremes of a mesh, gathered from the whole of it or from one part after another.</summary>
internal sealed class MeshSurvey
{
    private readonly Dictionary<int, long> _faces = [];
    private readonly List<MeshQuality> _qualities = [];
    private readonly List<Point> _corners = [];

    public int Dimension { get; private set; }

    public long Cells { get; private set; }

    public Bounds Bounds => Bounds.Of([.. _corners]);

    public MeshQuality Quality
    {
        get
        {
            MeshQuality finest = _qualities.MinBy(part => part.SmallestSize)!;
            MeshQuality worst = _qualities.MaxBy(part => part.WorstShape)!;
            return new MeshQuality(
                _qualities.Sum(part => part.Volume),
                finest.SmallestSize,
                finest.SmallestAt,
                _qualities.Max(part => part.LargestSize),
                worst.WorstShape,
                worst.WorstAt);
        }
    }

    public long FacesOn(int boundary) => _faces.GetValueOrDefault(boundary);

    public void Add(Grid grid)
    {
        if (grid.CellCount == 0)
            return;
        Dimension = grid.Dimension;
        Cells += grid.CellCount;
        (Point low, Point high) = Bounds.Of(grid.Nodes);
        _corners.AddRange(low, high);
        _qualities.Add(MeshQuality.Of(grid));
        foreach (FaceLink link in grid.Links.Where(link => link.Kind == FaceKind.Boundary))
            _faces[link.Index] = FacesOn(link.Index) + 1;
    }
}
