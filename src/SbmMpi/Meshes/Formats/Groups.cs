using System.Globalization;

namespace SbmMpi.Meshes.Formats;

/// <summary>A file's groups of elements. A label is a small number that stands for one set of groups' tags.</summary>
internal sealed class Groups
{
    /// <summary>The label of an element that is in no group.</summary>
    public const int None = 0;

    // Tags are held as text, which is also the name of a group that has no other.
    private readonly List<string[]> _tagSets = [[]];
    private readonly Dictionary<string, int> _labels = new() { [""] = None };
    private readonly Dictionary<(long Dimension, string Tag), string> _names = [];

    public int LabelCount => _tagSets.Count;

    public void Name(long dimension, long tag, string name)
    {
        if (name.Length > 0)
            _names[(dimension, Text(tag))] = name;
    }

    /// <summary>The label of the group with this tag alone. Tag 0 is no group.</summary>
    public int Label(long tag) => tag == 0 ? None : Intern([Text(tag)]);

    public int Union(int label, int other) =>
        label == None || label == other ? other : other == None ? label : Intern(Merged(label, other));

    /// <summary>The distinct names of a label's groups, among elements of one dimension.</summary>
    public List<string> Names(int dimension, int label) =>
        [.. _tagSets[label].Select(tag => _names.GetValueOrDefault((dimension, tag), tag)).Distinct()];

    /// <summary>The names that the file gives to groups of one dimension, whether or not they hold anything.</summary>
    public IEnumerable<string> Declared(int dimension) =>
        _names.Where(entry => entry.Key.Dimension == dimension).Select(entry => entry.Value);

    /// <summary>Orders labels by their lowest tag, with <see cref="None"/> last.</summary>
    public int Compare(int label, int other)
    {
        if (label == None || other == None)
            return other.CompareTo(label);
        int order = CompareTags(_tagSets[label][0], _tagSets[other][0]);
        return order != 0 ? order : label.CompareTo(other);
    }

    // Gmsh gives a tag a minus sign where the group holds an entity reversed.
    private static string Text(long tag) => tag.ToString(CultureInfo.InvariantCulture).TrimStart('-');

    private static int CompareTags(string tag, string other) =>
        tag.Length != other.Length ? tag.Length - other.Length : string.CompareOrdinal(tag, other);

    private string[] Merged(int label, int other) =>
        [.. _tagSets[label].Union(_tagSets[other]).Order(Comparer<string>.Create(CompareTags))];

    private int Intern(string[] tags)
    {
        string key = string.Join(' ', tags);
        if (_labels.TryAdd(key, _tagSets.Count))
            _tagSets.Add(tags);
        return _labels[key];
    }
}
