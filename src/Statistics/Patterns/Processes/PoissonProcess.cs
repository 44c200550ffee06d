using ActorGeo.Statistics.Patterns.Windows;
using ActorGeo.Statistics.Randomness;

namespace ActorGeo.Statistics.Patterns.Processes;

/// <summary>The homogeneous Poisson process.</summary>
internal sealed class PoissonProcess(double intensity) : IPointProcess
{
    public Pattern Simulate(Window window, RandomStream random, CancellationToken cancellation) =>
        new(window.Uniform(random.Poisson(intensity * window.Area), random));
}
