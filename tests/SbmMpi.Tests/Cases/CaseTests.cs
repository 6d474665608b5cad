using static SbmMpi.Tests.Meshes.Samples;

namespace SbmMpi.Tests.Cases;

/// <summary>Tests that edit the case on the square, or its mesh.</summary>
public abstract class CaseTests : ScratchTests
{
    /// <summary>The case after edits written as "old=>new", with its mesh as square.msh beside it.</summary>
    private protected static string CaseText(params string[] edits) =>
        Edited(Trial.Fixture("square.toml"), ["../Meshes/Fixtures/=>", .. edits]);

    private protected static string MeshText(params string[] edits) => Edited("square.msh", edits);

    private protected Trial Square(string? caseText = null, string? meshText = null)
    {
        Scratch.Write("square.msh", meshText ?? MeshText());
        return new Trial(Scratch.Write("case.toml", caseText ?? CaseText()), NewFolder());
    }
}
