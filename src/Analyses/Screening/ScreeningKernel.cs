using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Exploration;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Regression;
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
        return new(
            profile is null ? [] : [profile.Lambda, profile.Plausible.Low, profile.Plausible.High],
            [.. extremes.Select(extreme => places[extreme.Place])],
            [.. extremes.Select(extreme => scale.Invert(extreme.Expected))]
        );
    }

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation) =>
        new(Packing.Pack(Screen(_sites, Packing.Unpack<double[]>(input), cancellation)), []);
}
