using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Analyses.Targets;
using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses.Surfaces;

/// <summary>
/// What the maps of a job's measurements share: their ground, stations and colour scales, and what pointing at them tells.
/// </summary>
internal sealed class SurfaceDrawer
{
    /// <summary>More names than this would make the report large.</summary>
    private const int MostNames = 20_000;

    private readonly SurfaceMap _map;
    private readonly int[] _marked;
    private readonly Reading[] _names;

    /// <summary>Draws what the job has mapped.</summary>
    public SurfaceDrawer(SurfaceMap map)
    {
        _map = map;
        _marked = Cartography.Marked(map.Data, map.Map.Targets.Times?.Values[0]);
        Maps = Over(map.Drawn.Image, map.Drawn.IsExtrapolated);
        IReadOnlyList<int> shown = map.Drawn.Image.Shown;
        _names =
            !map.IsInterpolated && map.Map.Targets is ListedTargets { Frame.Names: { Headers: [_, ..] } names } && shown.Count <= MostNames
                ? [new("", [.. shown.Select((_, i) => (double)i)]) { Texts = [.. shown.Select(row => names.List([row]))] }]
                : [];
    }

    public MapDrawer Maps { get; }

    public static bool IsLogged(FormulaResponse response) => response.Formula.Transform is { IsLinear: false, IsLogit: false, Power: 0 };

    /// <summary>A drawer for another image of the same targets.</summary>
    /// <param name="marks">Further places, which are numbered.</param>
    public MapDrawer Over(MapImage image, bool[]? isExtrapolated = null, Site[]? marks = null)
    {
        string Observed(int place) =>
            ": " + string.Join(", ", _map.Responses.Select(one => $"{one.Name} {Display.Number(_map.Data.Numbers[one.Name][place], 4)}"));
        MapGround ground = _map.Ground with { Districts = [.. _map.Ground.Districts, .. _map.Zones] };
        return new(ground, image, Cartography.Stations(_map.Data, _marked, Observed), isExtrapolated, marks);
    }

    public double[] Summary(int response, Statistic statistic) => _map.Drawn.Layer(_map.Row.ColumnOf(response, statistic));

    /// <summary>At each station that is marked.</summary>
    public double[] Observed(FormulaResponse response)
    {
        // Only a value at the time of the map can be compared with it.
        double[] values = response.Mapped(_map.Data);
        double time = _map.Map.Targets.Times?.Values[0] ?? (_map.Data.Names.Times is null ? 0 : double.NaN);
        return Array.ConvertAll(_marked, place => _map.Data.Sites[place].T == time ? values[place] : double.NaN);
    }

    public string Label(FormulaResponse response) => Cartography.Label(_map.Inputs, response.Name) ?? response.MappedName;

    /// <summary>
    /// The scale of a response's own values. It spends no colours beyond the data's span, and is logarithmic if its formula is.
    /// </summary>
    public ColourScale Scale(FormulaResponse response, params double[][] layers)
    {
        Interval mapped = ColourScale.Bulk(layers.SelectMany(Maps.Supported), IsLogged(response));
        Interval seen = Interval.Of(response.Mapped(_map.Data));
        var shared = new Interval(Math.Max(mapped.Low, seen.Low), Math.Min(mapped.High, seen.High));
        shared = response.IsLinked ? mapped : shared;
        Interval span = Cartography.Limits(_map.Inputs, response.Name) ?? (shared.Width > 0 ? shared : mapped);
        return new(_map.Ground.Style.Values, span, IsLogged(response));
    }

    /// <summary>Pointing gives a target's name, a response's median and interval, and the probabilities of its classes.</summary>
    public MapExtras Extras(int j)
    {
        FormulaResponse response = _map.Responses[j];
        var median = new Reading(Label(response), Summary(j, Statistic.Q500))
        {
            Interval = (Summary(j, Statistic.Q025), Summary(j, Statistic.Q975)),
        };
        return new() { Readings = [.. _names, median, .. Probabilities(response.Classes?.Names ?? [], _map.Row.Classes[j])] };
    }

    /// <summary>Those of the classes that reach a hundredth somewhere.</summary>
    public IEnumerable<Reading> Probabilities(string[] names, Columns columns) =>
        names
            .Index()
            .Where(one => _map.Drawn.Range(columns[one.Index]).High >= 0.005)
            .Select(one => new Reading(one.Item, _map.Drawn.Layer(columns[one.Index])) { IsProbability = true });
}
