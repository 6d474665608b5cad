namespace SbmMpi.Partitioning;

/// <summary>METIS has failed.</summary>
internal sealed class MetisException(string message) : Exception(message);
