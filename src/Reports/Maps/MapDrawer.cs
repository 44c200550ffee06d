using System.Xml.Linq;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Reports.Maps;

/// <summary>What one map shows beside its colours.</summary>
internal sealed record MapExtras
{
    /// <summary>Names the quantity and its unit, above the legend.</summary>
    public string Caption { get; init; } = "";

    /// <summary>For each station, its value or its class, which colours its disc; NaN for none.</summary>
    public double[]? Observed { get; init; }

    public double[] ContourLevels { get; init; } = [];

    public IReadOnlyList<ContourOutline> Outlines { get; init; } = [];

    /// <summary>What pointing tells, beside the map's own value.</summary>
    public IReadOnlyList<Reading> Readings { get; init; } = [];
}

/// <summary>Draws maps that share their frame, their targets and their stations.</summary>
internal sealed class MapDrawer
{
    private const int MostEvents = 12_000;
    private const int MostNamed = 30;

    /// <summary>The contours of a rougher map would hide it.</summary>
    private const int MostContourSegments = 6000;

    private readonly MapFrame _frame;
    private readonly bool[]? _isExtrapolated;
    private readonly XElement[] _beneath;
    private readonly XElement[] _above;
    private readonly XElement[] _labels;
    private readonly XElement[] _axes;

    /// <param name="image">Null for maps of points alone.</param>
    /// <param name="isExtrapolated">For each target that the image shows. Those are grey and hatched, and set no colour scale.</param>
    /// <param name="marks">Further places, which are numbered from 1.</param>
    public MapDrawer(MapGround ground, MapImage? image, MapStations? stations = null, bool[]? isExtrapolated = null, Site[]? marks = null)
    {
        _frame = new(ground, image, stations ?? MapStations.None, marks ?? []);
        _isExtrapolated = isExtrapolated?.Contains(true) == true ? isExtrapolated : null;
        _axes = MapAxes.Of(_frame);
        Basemap? basemap = ground.BasemapOf(_frame.View);
        string coast = _frame.Lines(basemap?.Land ?? []);
        XElement borders = Drawing.Stroke(_frame.Lines(Style.HasBorders ? basemap?.Borders ?? [] : []), "#666", 0.5);
        borders.Add(new XAttribute("stroke-dasharray", "2 1.6"));
        _beneath =
        [
            _frame.Rectangle(basemap is null ? "#f6f6f4" : "#e3edf3"),
            Drawing.Element("path", ("d", coast), ("fill", "#f6f6f4"), ("fill-rule", "evenodd")),
        ];
        _above =
        [
            Drawing.Stroke(_isExtrapolated is null ? "" : _frame.Hatching(_isExtrapolated), Veil.HatchColour, Veil.HatchWidth),
            Drawing.Stroke(coast, "#55656e", 0.5),
            borders,
            Drawing.Stroke(_frame.Lines(ground.Outline), "#263238", 0.7),
            Drawing.Stroke(
                _frame.Lines(ground.Districts.SelectMany(district => district.Rings)),
                "#111",
                ground.Districts.Count > 200 ? 0.25 : 0.7
            ),
        ];
        IEnumerable<District> named = ground.Districts.Count <= MostNamed ? ground.Districts : [];
        _labels = [.. named.SelectMany(Name), .. (marks ?? []).SelectMany(Mark)];
    }

    public MapStyle Style => _frame.Ground.Style;

    private Site[] Stations => Style.HasStations && _frame.Image?.Marks is null ? _frame.Stations.Sites : [];

    /// <summary>The values that are not extrapolated; all of them, if none is left.</summary>
    public double[] Supported(double[] values) =>
        values.Where((value, target) => double.IsFinite(value) && _isExtrapolated?[target] != true).ToArray() is [_, ..] some
            ? some
            : values;

    /// <summary>A map whose colours span its values.</summary>
    public Figure Continuous(string title, double[] values, Palette palette) =>
        Continuous(title, values, new ColourScale(palette, Interval.Of(Supported(values).Where(double.IsFinite))));

    /// <param name="values">For each target that the image shows; NaN for none.</param>
    public Figure Continuous(string title, double[] values, ColourScale scale, MapExtras? extras = null)
    {
        extras ??= new();
        Site[][] contours = ContoursOf(values, extras.ContourLevels);
        (ContourOutline Key, Site[][] Lines)[] outlines =
        [
            .. extras.Outlines.Select(one => (Key: one, Lines: ContoursOf(one.Values, [one.Level]))).Where(one => one.Lines.Length > 0),
        ];
        XElement[] own =
        [
            Drawing.Stroke(_frame.Lines(contours), "#1a1a1a", 0.35),
            .. outlines.Select(outline => Drawing.Stroke(_frame.Lines(outline.Lines), Palette.Hex(outline.Key.Colour), 1.2)),
            .. StationDots(extras.Observed is { } observed ? Array.ConvertAll(observed, scale.ColourOf) : null),
        ];
        Legend legend = Legend
            .Caption(extras.Caption + (scale.IsLogarithmic && extras.Caption.Length > 0 ? ", on a logarithmic scale" : ""))
            .Then(Legend.Of(scale, Interval.Of(values)))
            .Then(Legend.Of(outlines.Select(outline => outline.Key)))
            .Then(Marks(extras, contours.Length == 0 ? null : $"contours: {Levels(extras.ContourLevels, Interval.Of(Supported(values)))}"));
        bool isRead = extras.Readings.Any(reading => reading.Values == values);
        Reading[] ownReading = isRead ? [] : [new(title, values) { IsProbability = scale.IsProbability }];
        return Draw(title, Array.ConvertAll(values, scale.ColourOf), own, legend) with { Readings = [.. ownReading, .. extras.Readings] };
    }

    /// <summary>A map of classes. The legend lists those that occur.</summary>
    /// <param name="classes">For each target that the image shows, an index into <paramref name="names"/>; negative for none.</param>
    /// <param name="colours">For each class.</param>
    public Figure Classes(string title, int[] classes, IReadOnlyList<string> names, int[] colours, MapExtras? extras = null)
    {
        extras ??= new();
        int Colour(int c) => c < 0 ? -1 : colours[c];
        int[]? observed = extras.Observed is { } seen ? Array.ConvertAll(seen, c => double.IsNaN(c) ? -1 : (int)c) : null;
        IEnumerable<int> present = classes.Union(Stations.Length > 0 ? observed ?? [] : []).Where(c => c >= 0).Order();
        Legend legend = Legend
            .Caption(extras.Caption)
            .Then(Legend.Of(present.Select(c => (names[c], colours[c]))))
            .Then(Marks(extras, null));
        var reading = new Reading(title, Array.ConvertAll(classes, c => c < 0 ? double.NaN : c)) { Texts = names };
        XElement[] dots = StationDots(observed is null ? null : Array.ConvertAll(observed, Colour));
        return Draw(title, Array.ConvertAll(classes, Colour), dots, legend) with { Readings = [reading, .. extras.Readings] };
    }

    /// <summary>A map of the stations alone, each in the colour of its value.</summary>
    public Figure AtStations(string title, double[] values, ColourScale scale, string caption)
    {
        Legend legend = Legend.Caption(caption).Then(Legend.Of(scale, Interval.Of(values)));
        return Draw(title, null, Dots(_frame.Stations.Sites, Array.ConvertAll(values, scale.ColourOf), 1.5), legend);
    }

    /// <summary>A map of events, in a colour for each series. Of very many, it shows an even sample, and says so.</summary>
    /// <param name="weight">Scales an event's dot, given its series and its place there.</param>
    public Figure Points(string title, IReadOnlyList<(string Name, Site[] Sites)> series, Func<int, int, double>? weight = null)
    {
        int count = series.Sum(one => one.Sites.Length);
        int every = (count + MostEvents - 1) / MostEvents;
        double radius = Math.Clamp(60 / Math.Sqrt(Math.Min(count, MostEvents)), 0.8, 2.6);
        int[] colours = Palette.Unordered(series.Count);
        IEnumerable<XElement> Layer(Site[] sites, int s) =>
            Enumerable
                .Range(0, sites.Length)
                .Where(i => i % every == 0)
                .GroupBy(i => Math.Round(2 * radius * (weight?.Invoke(s, i) ?? 1), 1), i => sites[i])
                .Select(dots => _frame.Dots(dots, dots.Key, Palette.Hex(colours[s])));
        XElement events = Drawing.Element("g", ("stroke-opacity", 0.8));
        events.Add(series.SelectMany((one, s) => Layer(one.Sites, s)));
        Legend legend = Legend
            .Of(series.Select((one, s) => ($"{one.Name} ({one.Sites.Length:N0})", colours[s])))
            .Then(Legend.Caption(every > 1 ? $"One event in {every} is shown" : ""));
        return Draw(title, null, [events], legend);
    }

    private static string Levels(double[] levels, Interval seen) =>
        levels.Where(seen.Contains).ToArray() is { Length: <= 4 } few
            ? string.Join("; ", few.Select(level => Display.Number(level, 6)))
            : $"{levels.Count(seen.Contains)} levels";

    private Site[][] ContoursOf(double[] values, double[] levels)
    {
        if (levels.Length == 0 || !Style.HasContours || _frame.Image is not { IsField: true } image)
        {
            return [];
        }

        double[] supported = [.. values.Select((value, target) => _isExtrapolated?[target] == true ? double.NaN : value)];
        Site[][] segments = [.. Contours.Of(image.Grid, image.AtPixels(supported, double.NaN), levels).Take(MostContourSegments + 1)];
        return segments.Length > MostContourSegments ? [] : segments;
    }

    private Legend Marks(MapExtras extras, string? contours) =>
        Legend.OfMarks(
            Stations.Length == 0 ? null
                : extras.Observed is null ? "station"
                : "station, as observed",
            contours,
            _isExtrapolated is not null
        );

    /// <param name="colours">Null for plain marks.</param>
    private XElement[] StationDots(int[]? colours) =>
        colours is null ? Dots(Stations, Array.ConvertAll(Stations, _ => 0xFFFFFF), 0.55) : Dots(Stations, colours, 1);

    private XElement[] Dots(Site[] sites, int[] colours, double size)
    {
        double diameter = size * Math.Clamp(50 / Math.Sqrt(sites.Length), 2.2, 5.5);
        int[] shown = [.. Enumerable.Range(0, sites.Length).Where(i => colours[i] >= 0)];
        return
        [
            _frame.Dots(sites.At(shown), diameter + Math.Min(1.3, diameter / 2.5), "#111"),
            .. shown.GroupBy(i => colours[i], i => sites[i]).Select(same => _frame.Dots(same, diameter, Palette.Hex(same.Key))),
        ];
    }

    private XElement[] Name(District district)
    {
        XElement name = Drawing.Text(
            _frame.X(district.Centre.X),
            _frame.Y(district.Centre.Y),
            Display.Shortened(district.Name, 20),
            "middle",
            10,
            "bold"
        );
        name.Add(new XAttribute("dominant-baseline", "central"));
        var halo = new XElement(name);
        halo.Add(new XAttribute("stroke", "#fff"), new XAttribute("stroke-width", 2.4), new XAttribute("stroke-opacity", 0.85));
        return [halo, name];
    }

    private XElement[] Mark(Site site, int index) =>
        [_frame.Dots([site], 17, "#b2182b"), _frame.Dots([site], 14, "#fff"), .. Name(new($"{index + 1}", [], site))];

    /// <summary>The colours of the image's targets, and over them the greys of those that are extrapolated.</summary>
    private XElement[] Pictures(int[] colours)
    {
        if (_frame.Image!.Marks is not null)
        {
            return [];
        }

        int Grey(int colour, bool isExtrapolated) => isExtrapolated && colour >= 0 ? Veil.Over(colour) : -1;
        return _isExtrapolated is null
            ? [_frame.Picture(colours)]
            : [_frame.Picture(colours), _frame.Picture([.. colours.Zip(_isExtrapolated, Grey)])];
    }

    /// <param name="colours">Of the image's targets; null for no picture.</param>
    private Figure Draw(string title, int[]? colours, XElement[] own, Legend legend)
    {
        XElement[] marks = colours is not null && _frame.Image!.Marks is { } sites ? Dots(sites, colours, 1.6) : [];
        XElement map = Drawing.Element("g", ("class", "map"), ("stroke-linecap", "round"), ("stroke-linejoin", "round"));
        map.Add(_beneath, colours is null ? [] : Pictures(colours), _above, marks, own, _labels);
        XElement clip = Drawing.Element("clipPath", ("id", "frame"));
        clip.Add(_frame.Rectangle("#000"));
        XElement clipped = Drawing.Element("g", ("clip-path", "url(#frame)"));
        clipped.Add(map);
        XElement key = Drawing.Shifted(_frame.Bottom + MapAxes.Height, legend.Parts);
        key.Add(new XAttribute("class", "legend"));
        XElement heading = Drawing.Text(
            26,
            21,
            Style.HasTitles ? title : "",
            size: Math.Clamp(800 / Math.Max(title.Length, 1), 9, 14),
            weight: "bold"
        );
        double height = _frame.Bottom + MapAxes.Height + legend.Height + 4;
        return new(title, Drawing.Document(MapFrame.FigureWidth, height, [heading, clip, clipped, .. _axes, key])) { Frame = _frame };
    }
}
