namespace ActorGeo.Contracts.Work;

/// <param name="Stage">The stage's number, from 0.</param>
/// <param name="Done">Steps, including those that were <paramref name="Resumed"/> from the store.</param>
internal sealed record JobProgress(int Stage, string Title, int Done, int Total, int Resumed);
