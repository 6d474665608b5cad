using static SbmMpi.Shapes.Fitting.Triangulation;

namespace SbmMpi.Shapes.Fitting;

/// <summary>Tells the ridges of a triangulation from the bends with which it follows a smooth surface.</summary>
internal sealed class Ridges
{
    /// <summary>No rounded nose bends by more than this at one edge.</summary>
    private const double SharpestNose = 75 * Math.PI / 180;

    private const int MaxCrossings = 8;

    private readonly Triangulation _mesh;
    private readonly bool[] _marks;

    public Ridges(Triangulation mesh, double? cornerAngle)
    {
        _mesh = mesh;
        _marks = new bool[mesh.SideCount];
        double smallest = cornerAngle ?? Corners.SmallestKink;
        int[] bent = [.. mesh.InnerSides.Where(side => side < mesh.Twin(side) && IsBentBy(side, smallest))];
        foreach (int side in bent.Where(side => cornerAngle is not null || StandsOut(side)))
            Mark(side);
        if (cornerAngle is null)
            CloseGaps(bent);
    }

    public bool Contains(int side) => _marks[side];

    private void Mark(int side, bool isRidge = true)
    {
        _marks[side] = isRidge;
        _marks[_mesh.Twin(side)] = isRidge;
    }

    /// <summary>High-order nodes clear an edge at which the curved faces meet far more smoothly than flat.</summary>
    private bool IsBentBy(int side, double angle)
    {
        double bend = Math.Abs(_mesh.Bend(side));
        return bend > angle && (_mesh.Surface.CurvedNodes[side / 3].Length == 0
            || Geometry.Angle(CurvedNormal(side), CurvedNormal(_mesh.Twin(side))) > bend / 3);
    }

    private Point CurvedNormal(int side)
    {
        var facet = _mesh.Surface.Facet(side / 3);
        Point[] nodes = [.. facet.Corners(), .. _mesh.Surface.CurvedNodes[side / 3]];
        var frame = Frame.Around(facet.Center, facet.Normal, nodes);
        return LocalFit.Quadric(frame, nodes).At(_mesh.Position(side) + _mesh.Along(side) / 2).Gradient;
    }

    /// <summary>Whether the surface bends much more at this edge than it does on either side of it.</summary>
    private bool StandsOut(int side)
    {
        int twin = _mesh.Twin(side);
        double bend = _mesh.Bend(side);
        double reach = 2 * Math.Max(_mesh.Height(side), _mesh.Height(twin));
        if (Math.Abs(bend) > SharpestNose)
            return true;
        if (Math.Abs(bend) > Corners.SharpTurn)
            return Math.Min(BendBeside(side, reach) / bend, BendBeside(twin, reach) / bend) < 1.0 / 3;
        return Math.Abs(bend) > 2 * Math.Max(Math.Abs(BendBeside(side, reach)), Math.Abs(BendBeside(twin, reach)));
    }

    /// <summary>
    /// Walks away from the middle of a side, square to it, and gives the largest total bend on the way. The walk ends
    /// at the rim, at a sharp edge, or once it has gone the distance.
    /// </summary>
    private double BendBeside(int start, double reach)
    {
        Point axis = _mesh.Along(start).Unit, middle = _mesh.Position(start) + _mesh.Along(start) / 2;
        double total = 0, largest = 0;
        for (int crossings = 0, entry = start; crossings < MaxCrossings; crossings++)
        {
            double Offset(int corner) => (_mesh.Position(corner) - middle).Dot(axis);
            int apex = Next(Next(entry));
            int exit = (Offset(apex) < 0) == (Offset(entry) < 0) ? Next(entry) : apex;
            double fraction = Offset(exit) / (Offset(exit) - Offset(Next(exit)));
            Point crossing = _mesh.Position(exit) + fraction * _mesh.Along(exit);
            if (_mesh.Twin(exit) == None || Math.Abs(_mesh.Bend(exit)) > SharpestNose)
                break;
            if (crossings > 1 && !((crossing - middle).Length < reach))
                break;
            if (Math.Abs(_mesh.Bend(exit)) > Corners.SharpTurn && Math.Abs(_mesh.Bend(start)) > Corners.SharpTurn)
                break;

            total += _mesh.Bend(exit) * Math.Abs(_mesh.Along(exit).Unit.Dot(axis));
            largest = Math.Abs(total) > Math.Abs(largest) ? total : largest;
            entry = _mesh.Twin(exit);
        }
        return largest;
    }

    /// <summary>
    /// A fit would leak through any gap in a ridge, so a loose end is continued along an edge that runs on in its
    /// direction and bends about as much. Ridges too short to be more than the mesh's irregularity are then dropped.
    /// </summary>
    private void CloseGaps(int[] bent)
    {
        ILookup<int, int> leaving = bent.Concat(bent.Select(_mesh.Twin)).ToLookup(_mesh.Node);
        int RidgesAt(int corner) => leaving[_mesh.Node(corner)].Count(Contains);
        HashSet<int> rim =
            [.. Enumerable.Range(0, _mesh.SideCount).Where(s => _mesh.Twin(s) == None).Select(_mesh.Node)];
        bool IsLoose(int corner) => RidgesAt(corner) == 1 && !rim.Contains(_mesh.Node(corner));

        foreach (int side in bent.Where(side => Contains(side) && IsLoose(side) && IsLoose(Next(side))))
            Mark(side, isRidge: Math.Abs(_mesh.Bend(side)) > SharpestNose);

        var ends = new Queue<int>(bent.Where(Contains).SelectMany(side => new[] { side, _mesh.Twin(side) })
            .Where(side => IsLoose(Next(side))));
        while (ends.TryDequeue(out int end))
        {
            int onward = leaving[_mesh.Node(Next(end))].FirstOrDefault(side => Continues(end, side), None);
            if (onward == None || Contains(onward))
                continue;
            Mark(onward);
            if (IsLoose(Next(onward)))
                ends.Enqueue(onward);
        }
    }

    private bool Continues(int side, int onward) =>
        Geometry.Angle(_mesh.Along(side), _mesh.Along(onward)) < Math.PI / 6
        && _mesh.Bend(onward) / _mesh.Bend(side) > 0.7;
}
