namespace ActorGeo.Contracts.Work;

/// <summary>The contents of an input file, wherever they are kept.</summary>
/// <param name="Hash">The SHA-256 of the whole file.</param>
/// <param name="Open">Gives a stream that can be read at any offset, for one thread.</param>
internal sealed record InputContent(string Hash, long Length, Func<Stream> Open);
