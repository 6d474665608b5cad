using SbmMpi.Meshes;

namespace SbmMpi.Shapes;

/// <summary>Finds the items near a point in logarithmic time, through a balanced tree of bounding boxes.</summary>
internal sealed class BoxTree
{
    /// <summary>The items, ordered so that each node covers a range, and its children the halves of that.</summary>
    private readonly int[] _items;

    /// <summary>By node. The root is 1, and the children of n are 2n and 2n + 1.</summary>
    private readonly Bounds[] _bounds;

    private readonly Func<int, Point, double> _distance;

    /// <param name="boxes">The box round each item; there is at least one.</param>
    /// <param name="distance">The distance from an item to a point.</param>
    public BoxTree(Bounds[] boxes, Func<int, Point, double> distance)
    {
        _distance = distance;
        _items = [.. Enumerable.Range(0, boxes.Length)];
        _bounds = new Bounds[2 * System.Numerics.BitOperations.RoundUpToPowerOf2((uint)boxes.Length)];
        Build(Root, boxes, new double[boxes.Length]);
    }

    private Node Root => new(1, 0, _items.Length);

    public (int Item, double Distance) Nearest(Point point)
    {
        (int Item, double Distance) best = (_items[0], _distance(_items[0], point));
        Visit(Root);
        return best;

        void Visit(Node node)
        {
            if (!(Gap(node, point) < best.Distance))
                return;
            if (node.Count > 1)
            {
                bool leftFirst = Gap(node.Left(), point) <= Gap(node.Right(), point);
                Visit(leftFirst ? node.Left() : node.Right());
                Visit(leftFirst ? node.Right() : node.Left());
                return;
            }
            double found = _distance(_items[node.First], point);
            if (found < best.Distance)
                best = (_items[node.First], found);
        }
    }

    public List<int> Within(Point point, double radius)
    {
        var found = new List<int>();
        Visit(Root);
        return found;

        void Visit(Node node)
        {
            if (!(Gap(node, point) <= radius))
                return;
            if (node.Count > 1)
            {
                Visit(node.Left());
                Visit(node.Right());
            }
            else if (_distance(_items[node.First], point) <= radius)
            {
                found.Add(_items[node.First]);
            }
        }
    }

    private double Gap(Node node, Point point) => _bounds[node.Index].DistanceTo(point);

    private void Build(Node node, Bounds[] boxes, double[] keys)
    {
        Span<int> own = _items.AsSpan(node.First, node.Count);
        Bounds all = boxes[own[0]];
        foreach (int item in own)
            all = all.Join(boxes[item]);
        _bounds[node.Index] = all;
        if (node.Count == 1)
            return;

        Point extent = all.High - all.Low;
        int axis = extent.X >= Math.Max(extent.Y, extent.Z) ? 0 : extent.Y >= extent.Z ? 1 : 2;
        for (int i = 0; i < own.Length; i++)
            keys[i] = boxes[own[i]].Low[axis] + boxes[own[i]].High[axis];
        keys.AsSpan(0, own.Length).Sort(own);
        Build(node.Left(), boxes, keys);
        Build(node.Right(), boxes, keys);
    }

    private readonly record struct Node(int Index, int First, int Count)
    {
        public Node Left() => new(2 * Index, First, Count / 2);

        public Node Right() => new(2 * Index + 1, First + Count / 2, Count - Count / 2);
    }
}
