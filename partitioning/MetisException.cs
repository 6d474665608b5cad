namespace SbmMpi.Partitioning;

/// <summary>The METIS library is missing, or has failed.</summary>
internal sealed class MetisException(string message) : Exception(message);
