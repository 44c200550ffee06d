using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Windows;
using ActorGeo.Statistics.Randomness;

namespace ActorGeo.Statistics.Patterns.Processes;

/// <summary>Keeps each event independently, with a chance that may vary from place to place.</summary>
internal sealed class Thinned(IPointProcess process, double chance, Surface? factor = null) : IPointProcess
{
    public Pattern Simulate(Window window, RandomStream random, CancellationToken cancellation) =>
        process
            .Simulate(window, random, cancellation)
            .Map(type => Array.FindAll(type, site => random.Uniform() < chance * (factor?[site] ?? 1)));
}

/// <summary>Independent patterns laid over each other. Their first types are joined, then their second, and so on.</summary>
internal sealed class Superposed(IReadOnlyList<IPointProcess> parts) : IPointProcess
{
    public Pattern Simulate(Window window, RandomStream random, CancellationToken cancellation)
    {
        Pattern[] patterns = [.. parts.Select(part => part.Simulate(window, random, cancellation))];
        return new(
            [
                .. Enumerable
                    .Range(0, patterns.Max(pattern => pattern.Types.Count))
                    .Select(type => patterns.SelectMany(pattern => pattern.Types.ElementAtOrDefault(type) ?? []).ToArray()),
            ],
            patterns.Max(pattern => pattern.Target)
        );
    }
}
