namespace SbmMpi.Meshes.Topology;

/// <summary>The numbers below a count, grouped by a small key in linear time, and ascending in each group.</summary>
internal sealed class Buckets
{
    // The group of key k runs from _items[_starts[k]] up to the start of the next.
    private readonly int[] _starts, _items;

    public Buckets(int itemCount, int keyCount, Func<int, int> keyOf)
    {
        _starts = new int[keyCount + 1];
        _items = new int[itemCount];
        for (int item = 0; item < itemCount; item++)
            _starts[keyOf(item)]++;
        Largest = _starts.Max();
        for (int key = 0; key < keyCount; key++)
            _starts[key + 1] += _starts[key];

        // Each group is filled from its end, which leaves its entry pointing at its start.
        for (int item = itemCount - 1; item >= 0; item--)
        {
            int key = keyOf(item);
            _starts[key]--;
            _items[_starts[key]] = item;
        }
    }

    /// <summary>The size of the largest group.</summary>
    public int Largest { get; }

    public ReadOnlySpan<int> this[int key] => _items.AsSpan(_starts[key], _starts[key + 1] - _starts[key]);
}
