using System.Runtime.InteropServices;
using SbmMpi.Storage;

namespace SbmMpi.Output;

/// <summary>The tables of a VTKHDF file, each of which is filled from a list, a slab of rows at a time.</summary>
internal sealed class SnapshotColumns(SharedFile file, bool isSingle)
{
    private readonly List<Action> _flushes = [];

    /// <param name="rows">Those of the ranks before this one, and those of all.</param>
    public void Add<T>(string name, List<T> items, (long Before, long Total) rows) where T : unmanaged =>
        Add(name, items, rows, width: 1, item => item);

    /// <summary>A table in the file's precision.</summary>
    /// <param name="width">The numbers in a row.</param>
    public void AddReals(string name, List<double> items, (long Before, long Total) rows, int width = 1)
    {
        if (isSingle)
            Add(name, items, rows, width, item => (float)item);
        else
            Add(name, items, rows, width, item => item);
    }

    /// <summary>Moves each list's items to the end of this rank's rows. Collective.</summary>
    public void Flush() => _flushes.ForEach(flush => flush());

    private void Add<TItem, TStored>(
        string name, List<TItem> items, (long Before, long Total) rows, int width, Converter<TItem, TStored> convert)
        where TStored : unmanaged
    {
        long table = file.CreateTable<TStored>($"VTKHDF/{name}", width == 1 ? [rows.Total] : [rows.Total, width]);
        long next = rows.Before;
        List<TStored> stored = [];
        _flushes.Add(() =>
        {
            foreach (TItem item in items)
                stored.Add(convert(item));
            file.WriteRows<TStored>(table, next, CollectionsMarshal.AsSpan(stored));
            next += items.Count / width;
            items.Clear();
            stored.Clear();
        });
    }
}
