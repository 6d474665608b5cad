using System.Reflection;
using System.Runtime.CompilerServices;
using SbmMpi.Cases.Toml;

namespace SbmMpi.Tests;

/// <summary>
/// The compiler's ToString prints every public member of a record. One that leads back to the record's own type
/// overflows the stack, in a debugger or a failing test. That ends the process, so the types are examined instead.
/// </summary>
public class RecordTests
{
    private const BindingFlags PublicInstance = BindingFlags.Public | BindingFlags.Instance;

    [Fact]
    public void NoRecordPrintsItsOwnType()
    {
        Type[] ofEachAssembly = [typeof(Point), typeof(Cli.Job), typeof(Partitioning.Metis)];
        IEnumerable<Type> types = ofEachAssembly.SelectMany(type => type.Assembly.GetTypes());
        Assert.All(types, type => Assert.False(PrintsItself(type)));
    }

    [Fact]
    public void SuchARecordWouldBeFound() => Assert.True(PrintsItself(typeof(Endless)));

    [Fact]
    public void APointPrintsItsCoordinates() => Assert.Equal("(1, 0.1, -3)", new Point(1, 0.1, -3).ToString());

    [Fact]
    public void ASettingPrintsItsPlace() =>
        Assert.Equal("a.toml:3: mesh.refine", new Setting("a.toml:3", "mesh.refine", 1.0).ToString());

    private static bool PrintsItself(Type record)
    {
        HashSet<Type> seen = [];
        var pending = new Stack<Type>(Printed(record));
        while (pending.TryPop(out Type? type))
        {
            if (seen.Add(type))
                Array.ForEach(Printed(type), pending.Push);
        }
        return seen.Contains(record);
    }

    /// <summary>The types whose ToString is called by that of a record, a tuple or a nullable.</summary>
    private static Type[] Printed(Type type)
    {
        if (type.IsAssignableTo(typeof(ITuple)) || Nullable.GetUnderlyingType(type) != null)
            return type.GetGenericArguments();
        if (type.GetMethod(nameof(ToString), [])?.IsDefined(typeof(CompilerGeneratedAttribute)) != true)
            return [];
        return
        [
            .. type.GetFields(PublicInstance).Select(field => field.FieldType),
            .. type.GetProperties(PublicInstance)
                .Where(property => property.GetIndexParameters().Length == 0)
                .Select(property => property.PropertyType),
        ];
    }

    private readonly record struct Endless(int Value)
    {
        public (int, Endless?) Next => (Value, this);
    }
}
