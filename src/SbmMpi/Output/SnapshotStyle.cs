namespace SbmMpi.Output;

/// <summary>The ways to make a snapshot smaller.</summary>
/// <param name="IsSingle">Whether positions and values are in single precision.</param>
/// <param name="Degree">The highest that is written, or null for the solution's.</param>
/// <param name="WallsOnly">Whether the walls' faces are written in place of the cells.</param>
internal sealed record SnapshotStyle(bool IsSingle, int? Degree, bool WallsOnly);
