using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Exploration;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Regression;
using MathNet.Numerics.Statistics;
using MessagePack;

namespace ActorGeo.Analyses.Screening;

/// <param name="BoxCox">The best power and the ends of its interval; none where there is no suggestion.</param>
/// <param name="Extremes">The places of the isolated extremes.</param>
/// <param name="Expected">For each of those, its neighbours' median.</param>
[MessagePackObject]
internal sealed record ColumnScreening(
    [property: Key(0)] double[] BoxCox,
    [property: Key(1)] int[] Extremes,
    [property: Key(2)] double[] Expected
)
{
    public BoxCoxProfile? ToProfile() => BoxCox is [double lambda, double low, double high] ? new(lambda, new(low, high)) : null;
}

/// <summary>Units are variables: a value at each place in, a <see cref="ColumnScreening"/> out.</summary>
internal sealed class ScreeningKernel(byte[] stageInput) : IKernel
{
    public const string Name = "explore.screen/1";

    /// <summary>A power is found as well from this many values as from more.</summary>
    private const int MostProfiled = 10_000;

    private const int Neighbours = 8;

    private readonly Site[] _sites = Packing.Unpack<PlacesData>(stageInput).ToSites();

    /// <param name="fold">Takes each column's number and what was found in it.</param>
    public static Stage Stage(Site[] sites, IReadOnlyList<double[]> columns, Action<int, ColumnScreening> fold) =>
        new()
        {
            Title = "Screening",
            Worker = WorkerKind.Tile,
            Kernel = Name,
            Input = Packing.Pack(PlacesData.Of(sites)),
            Units = columns.Count,
            UnitInput = unit => Packing.Pack(columns[unit]),
            Fold = (unit, outputs) => fold(unit, Packing.Unpack<ColumnScreening>(outputs[0])),
        };

    /// <param name="column">NaN where it is missing.</param>
    public static ColumnScreening Screen(Site[] sites, double[] column, CancellationToken cancellation)
    {
        int[] places = [.. Enumerable.Range(0, column.Length).Where(place => !double.IsNaN(column[place]))];
        double[] values = column.At(places);
        BoxCoxProfile? profile = values.All(value => value > 0)
            ? BoxCoxProfile.Of(values.At(Samples.Thin(values.Length, MostProfiled)))
            : null;

        // The long tail of a skewed variable is no error. A power beyond the logarithm might be the work of the very value sought.
        Transform scale = profile is { Suggestion: < 1 } ? Transform.BoxCox(Math.Max(0, profile.Suggestion)) : Transform.Identity;
        (int Place, double Expected)[] extremes = Suspects.IsolatedExtremes(
            sites.At(places),
            Array.ConvertAll(values, scale.Apply),
            cancellation
        );
        (int Place, double Expected)[] found = [.. extremes.Select(extreme => (extreme.Place, scale.Invert(extreme.Expected)))];
        found = [.. found.UnionBy(Masked(sites.At(places), values), extreme => extreme.Place).OrderBy(extreme => extreme.Place)];
        return new(
            profile is null ? [] : [profile.Lambda, profile.Plausible.Low, profile.Plausible.High],
            [.. found.Select(extreme => places[extreme.Place])],
            [.. found.Select(extreme => extreme.Expected)]
        );
    }

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation) =>
        new(Packing.Pack(Screen(_sites, Packing.Unpack<double[]>(input), cancellation)), []);

    /// <summary>Two or three wrong values side by side hide each other as neighbours, but lie far from all the rest.</summary>
    private static (int Place, double Expected)[] Masked(Site[] sites, double[] values)
    {
        int[] detached = Suspects.Detached(values);
        if (detached.Length is not (2 or 3))
        {
            return [];
        }

        var search = new NeighbourSearch(new NeighbourTree(sites), new(Neighbours));
        return [.. detached.Select(place => (place, values.At(search.Around(sites[place], except: place).ToArray()).Median()))];
    }
}
