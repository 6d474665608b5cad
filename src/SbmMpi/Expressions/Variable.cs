namespace SbmMpi.Expressions;

/// <summary>What an expression may depend on: position, time, and the parameter of a curve.</summary>
internal enum Variable { X, Y, Z, T, S }
