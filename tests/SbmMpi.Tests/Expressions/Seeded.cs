using CsCheck;

namespace SbmMpi.Tests.Expressions;

internal static class Seeded
{
    /// <summary>The same cases on every run; CsCheck's own seed argument fixes only the first.</summary>
    public static IEnumerable<T> Draw<T>(Gen<T> generator, int count)
    {
        var random = new PCG(1, 2024);
        for (int i = 0; i < count; i++)
            yield return generator.Generate(random, null, out _);
    }
}
