using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics;

/// <summary>Checks and copies what the public types are given: the kernels behind them trust their input.</summary>
internal static class Arguments
{
    /// <summary>Sizes whose squares, and the products of those, neither overflow nor vanish.</summary>
    public static Interval Positive { get; } = new(1e-60, 1e60);

    private static Interval Finite { get; } = new(-Positive.High, Positive.High);

    public static double Within(double value, Interval limits, [CallerArgumentExpression(nameof(value))] string name = "") =>
        limits.Contains(value)
            ? value
            : throw new ArgumentOutOfRangeException(name, value, $"Give a number from {limits.Low:G3} to {limits.High:G3}.");

    public static Site[] Sites(IReadOnlyList<Location> places, int least, [CallerArgumentExpression(nameof(places))] string name = "")
    {
        ArgumentNullException.ThrowIfNull(places, name);
        return places.Count >= least
            ? [.. places.Select(place => new Site(Within(place.X, Finite, name), Within(place.Y, Finite, name)))]
            : throw new ArgumentException($"Give at least {least}.", name);
    }

    public static double[] Values(IReadOnlyList<double> values, int sites)
    {
        ArgumentNullException.ThrowIfNull(values);
        return values.Count == sites
            ? [.. values.Select(value => Within(value, Finite, nameof(values)))]
            : throw new ArgumentException($"There are {values.Count} values for {sites} sites.", nameof(values));
    }

    public static StructureFamily Family(string family) =>
        StructureFamily.Find(family) is { Kind: StructureKind.Bounded } found
            ? found
            : throw new ArgumentException($"'{family}' is not one of: {string.Join(", ", VariogramModel.Families)}.", nameof(family));
}
