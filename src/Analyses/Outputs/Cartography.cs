using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geography;
using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses.Outputs;

/// <summary>What a job's maps are drawn on, and what its <c>figures</c> say of them.</summary>
internal static class Cartography
{
    /// <summary>Among more stations only some are marked, since they would hide the map.</summary>
    public const int MostStations = 1000;

    /// <summary>Over a shorter diagonal, in metres, the coasts and borders are too coarse to draw.</summary>
    public const double LeastDiagonal = 30_000;

    public static MapGround Ground(JobInputs inputs, Workspace workspace) =>
        Ground(inputs, workspace.System, workspace.Window?.Rings ?? []);

    public static MapGround Ground(JobInputs inputs, CoordinateSystem system, IReadOnlyList<Site[]> outline)
    {
        FiguresSpec spec = Spec(inputs);
        double? metres = system.IsPlanar ? null : system.Definition?.Unit ?? 1;
        Dictionary<Box, Basemap?> known = [];
        Basemap? BasemapOf(Box view) =>
            known.TryGetValue(view, out Basemap? basemap) ? basemap
            : system.IsConvertible && view.Diagonal * metres >= LeastDiagonal
                ? known[view] = new(Earth.Shores(system, view), Earth.Borders(system, view))
            : null;
        return new()
        {
            // The coast is drawn anyway, and the rest of that window's edge means nothing.
            Outline = inputs.Document.Spec is not EventJobSpec and { Window.Shape: "land" } ? [] : outline,
            BasemapOf = BasemapOf,
            ToDegrees = system.IsConvertible ? system.To(CoordinateSystem.LonLat) : null,
            HasDegreeAxes = system.LocalCentre is not null,
            IsWorld = system.IsWorld,
            Metres = metres,
            SystemName =
                system.IsPlanar ? ""
                : system.IsWorld ? "Equal Earth"
                : system.LocalCentre is null ? system.Name
                : "Lambert azimuthal equal-area",
            Style = new()
            {
                Values = Palette.Named(spec.Palette),
                HasTitles = spec.Titles != false,
                HasContours = spec.Contours != false,
                HasBorders = spec.Borders != false,
                HasStations = spec.Stations != false,
            },
        };
    }

    /// <summary>The places of the stations that maps mark.</summary>
    /// <param name="time">Of a station's series, the row that is nearest to this stands for it.</param>
    public static int[] Marked(Frame data, double? time = null)
    {
        if (data.Names.Times is null)
        {
            return Samples.Thin(data.Count, MostStations);
        }

        IEnumerable<int> byTime = Enumerable.Range(0, data.Count).OrderBy(place => Math.Abs(data.Sites[place].T - (time ?? 0)));
        int[] stations = [.. byTime.DistinctBy(place => data.Sites[place].Place()).Order()];
        return stations.At(Samples.Thin(stations.Length, MostStations));
    }

    /// <param name="places">Of the data.</param>
    /// <param name="tell">Takes a place, and gives what follows the station's name.</param>
    public static MapStations Stations(Frame data, int[] places, Func<int, string> tell) =>
        new(data.Sites.At(places), station => $"{data.Names.List([data.Rows[places[station]]])}{tell(places[station])}");

    /// <summary>Refuses limits and labels of anything that the job does not map.</summary>
    public static void Check(JobInputs inputs, string[] mapped)
    {
        FiguresSpec spec = Spec(inputs);
        foreach (
            (string key, IEnumerable<string>? names) in new[]
            {
                ("limits", spec.Limits?.Keys.AsEnumerable()),
                ("labels", spec.Labels?.Keys),
            }
        )
        {
            if (names?.Except(mapped).FirstOrDefault() is { } unknown)
            {
                throw inputs.Error(
                    $"figures.{key}",
                    $"the job does not map '{unknown}'. {Spelling.Suggest(unknown, mapped, "quantities")}"
                );
            }
        }

        bool isOdd = spec.Limits?.Values.Any(ends => ends is not [double low, double high] || low >= high) == true;
        inputs.Refuse(("figures.limits", isOdd, "give each quantity [lowest, highest], with the first below the second."));
    }

    public static Interval? Limits(JobInputs inputs, string name) =>
        Spec(inputs).Limits?.GetValueOrDefault(name) is [double low, double high] ? new(low, high) : null;

    public static string? Label(JobInputs inputs, string name) => Spec(inputs).Labels?.GetValueOrDefault(name);

    private static FiguresSpec Spec(JobInputs inputs) => inputs.Document.Spec.Figures ?? new();
}
