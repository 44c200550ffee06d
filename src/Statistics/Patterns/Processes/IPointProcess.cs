using ActorGeo.Statistics.Patterns.Windows;
using ActorGeo.Statistics.Randomness;

namespace ActorGeo.Statistics.Patterns.Processes;

/// <summary>A way to draw patterns in a window. Threads may share one.</summary>
internal interface IPointProcess
{
    Pattern Simulate(Window window, RandomStream random, CancellationToken cancellation);
}
