using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Windows;
using ActorGeo.Statistics.Randomness;

namespace ActorGeo.Statistics.Patterns.Processes;

/// <summary>Complete spatial randomness, with as many events of each type as were observed.</summary>
internal sealed class CompleteRandomness(Pattern observed) : IPointProcess
{
    public Pattern Simulate(Window window, RandomStream random, CancellationToken cancellation) =>
        observed.Map(type => window.Uniform(type.Length, random));
}

/// <summary>Independent Poisson processes, one for each type.</summary>
internal sealed class InhomogeneousPoisson(IReadOnlyList<Surface> intensities, int target = 0) : IPointProcess
{
    public Pattern Simulate(Window window, RandomStream random, CancellationToken cancellation) =>
        new([.. intensities.Select(intensity => intensity.Poisson(window, random))], target);
}

/// <summary>The observed places, with their types permuted.</summary>
internal sealed class RandomLabelling(Pattern observed) : IPointProcess
{
    private readonly Site[] _all = observed.All;

    public Pattern Simulate(Window window, RandomStream random, CancellationToken cancellation)
    {
        Site[] shuffled = Array.ConvertAll(random.Permutation(_all.Length), i => _all[i]);
        int taken = 0;
        return observed.Map(type =>
        {
            Site[] own = shuffled[taken..(taken + type.Length)];
            taken += type.Length;
            return own;
        });
    }
}

/// <summary>The target type moved as a whole round a rectangle whose opposite sides are joined (Lotwick and Silverman 1982).</summary>
internal sealed class ToroidalShift(Pattern observed) : IPointProcess
{
    public Pattern Simulate(Window window, RandomStream random, CancellationToken cancellation)
    {
        static double Wrap(double value, double share, Interval side) => side.Low + (value - side.Low + share * side.Width) % side.Width;
        double east = random.Uniform();
        double north = random.Uniform();
        return observed.Map(type =>
            type != observed.To
                ? type
                : Array.ConvertAll(type, site => new Site(Wrap(site.X, east, window.Bounds.X), Wrap(site.Y, north, window.Bounds.Y)))
        );
    }
}
