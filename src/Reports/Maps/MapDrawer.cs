using System.Globalization;
using System.Text;
using System.Xml.Linq;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Reports.Maps;

/// <summary>Draws maps that share their targets, outline, stations and scale bar.</summary>
internal sealed class MapDrawer
{
    private const double Width = 480,
        Margin = 12,
        Top = 32,
        MaxHeight = 440;
    private const int MaxPoints = 12_000;

    private readonly MapImage? _image;
    private readonly Box _view;
    private readonly double _scale;
    private readonly XElement[] _overlay;

    /// <param name="image">Null for maps of points alone.</param>
    /// <param name="metres">Whether the coordinates are known to be metres.</param>
    /// <param name="marks">Further places, which are numbered from 1.</param>
    public MapDrawer(MapImage? image, IReadOnlyList<Site[]> outline, Site[] stations, bool metres, Site[]? marks = null)
    {
        _image = image;
        Site[] corners = image?.Grid is { } grid
            ? [new(grid.Left, grid.Top), new(grid.Left + grid.Columns * grid.CellWidth, grid.Top - grid.Rows * grid.CellHeight)]
            : [];
        Box content = Box.Around([.. corners, .. stations, .. marks ?? [], .. outline.SelectMany(ring => ring)]);
        _view = content.Grow(0.015 * content.Diagonal);
        _scale = Math.Min((Width - 2 * Margin) / _view.X.Width, MaxHeight / _view.Y.Width);
        _overlay =
        [
            Outline(outline),
            Stations(stations),
            .. (marks ?? []).SelectMany(Mark),
            .. ScaleBar(metres, stations.Length > 0 ? "• station" : ""),
        ];
    }

    private double Bottom => Top + _view.Y.Width * _scale;

    /// <param name="values">For each target that the image shows; NaN for none.</param>
    public Figure Continuous(string title, IReadOnlyList<double> values, Palette palette, Interval? range = null)
    {
        Interval span = range ?? Interval.Of(values.Where(double.IsFinite));
        span =
            span.Width > 1e-9 * Math.Abs(span.High) ? span
            : span.Width >= 0 ? new(span.Low - 0.5, span.High + 0.5)
            : new(0, 1);
        const int Last = IndexedPng.MostColours - 1;
        int[] ramp = [.. Enumerable.Range(0, Last + 1).Select(step => palette.At((double)step / Last))];
        int[] colours =
        [
            .. values.Select(value =>
                double.IsNaN(value) ? -1 : ramp[(int)(0.5 + Last * Math.Clamp((value - span.Low) / span.Width, 0, 1))]
            ),
        ];
        double highest = Interval.Of(values).High;
        XElement beyond = Svg.Text(
            0.62 * Width,
            Bottom + 17,
            highest > span.High + 1e-6 * span.Width ? $"highest: {Display.Number(highest)}" : "",
            "middle",
            12
        );
        return Draw(title, colours, Ramp(palette, span).Append(beyond), 44);
    }

    /// <summary>The values' span, less their top hundredth if that would take most of the colours.</summary>
    public static Interval Bulk(IEnumerable<double> values)
    {
        double[] sorted = [.. values.Where(double.IsFinite)];
        Array.Sort(sorted);
        Interval all = Interval.Of(sorted);
        return sorted.Length >= 100 && sorted[^(sorted.Length / 100)] is var top && top > all.Low && top < all.Middle
            ? all with
            {
                High = top,
            }
            : all;
    }

    /// <summary>A map of ordered classes. The legend lists those that occur.</summary>
    /// <param name="classes">For each target that the image shows, an index into <paramref name="names"/>; negative for none.</param>
    /// <param name="colours">For each class. By default those that occur share a ramp.</param>
    public Figure Classes(string title, IReadOnlyList<int> classes, IReadOnlyList<string> names, int[]? colours = null)
    {
        int[] present = [.. classes.Where(c => c >= 0).Distinct().Order()];
        int Colour(int c) =>
            c < 0
                ? -1
                : colours?[c] ?? Palette.Values.At(present.Length == 1 ? 0.5 : 1 - 0.9 * Array.IndexOf(present, c) / (present.Length - 1));
        (XElement[] legend, double height) = Legend([.. present.Select(c => (names[c], Colour(c)))]);
        return Draw(title, [.. classes.Select(Colour)], legend, Math.Max(44, height));
    }

    /// <param name="layers">Probabilities at each target that the image shows.</param>
    public MapProbe Probe(IReadOnlyList<(string Name, double[] Values)> layers)
    {
        Grid grid = _image!.Grid;
        double[] frame = [X(grid.Left), Y(grid.Top), grid.Columns * grid.CellWidth * _scale, grid.Rows * grid.CellHeight * _scale];
        return new(
            [.. layers.Select(layer => layer.Name)],
            [.. frame.Select(length => Math.Round(length / Width, 5)), grid.Columns, grid.Rows],
            _image.Percents(layers.Select(layer => layer.Values))
        );
    }

    /// <summary>A map of events, in a colour for each series. Of very many, it shows an even sample, and says so.</summary>
    /// <param name="weight">Scales an event's dot, given its series and its place there.</param>
    public Figure Points(string title, IReadOnlyList<(string Name, Site[] Sites)> series, Func<int, int, double>? weight = null)
    {
        int count = series.Sum(one => one.Sites.Length),
            every = (count + MaxPoints - 1) / MaxPoints;
        double radius = Math.Clamp(60 / Math.Sqrt(Math.Min(count, MaxPoints)), 0.8, 2.6);
        int Colour(int s) => Palette.Series[s % Palette.Series.Count];
        XElement Layer(Site[] sites, int s)
        {
            XElement group = Svg.Element(
                "g",
                ("fill", "none"),
                ("stroke", Palette.Hex(Colour(s))),
                ("stroke-linecap", "round"),
                ("stroke-opacity", 0.8)
            );
            group.Add(
                Enumerable
                    .Range(0, sites.Length)
                    .Where(i => i % every == 0)
                    .GroupBy(i => Math.Round(2 * radius * (weight?.Invoke(s, i) ?? 1), 1))
                    .Select(dots =>
                        Svg.Element(
                            "path",
                            ("stroke-width", dots.Key),
                            (
                                "d",
                                string.Concat(dots.Select(i => FormattableString.Invariant($"M{X(sites[i].X):0.#} {Y(sites[i].Y):0.#}h0")))
                            )
                        )
                    )
            );
            return group;
        }

        (XElement[] legend, double height) = Legend([.. series.Select((one, s) => ($"{one.Name} ({one.Sites.Length:N0})", Colour(s)))]);
        XElement sample = Svg.Text(Width - Margin, Bottom + 17, every > 1 ? $"one event in {every} is shown" : "", "end", 12);
        return Draw(title, null, [.. series.Select((one, s) => Layer(one.Sites, s)), sample, .. legend], height);
    }

    private (XElement[] Items, double Height) Legend(IReadOnlyList<(string Name, int Colour)> keys)
    {
        int columns = Math.Clamp(
            (int)((Width - 2 * Margin) / (28 + 6.8 * keys.Select(key => key.Name.Length).DefaultIfEmpty().Max())),
            1,
            4
        );
        IEnumerable<XElement> items = keys.SelectMany(
            (key, i) =>
            {
                double x = Margin + i % columns * (Width - 2 * Margin) / columns,
                    y = Bottom + 30 + i / columns * 19;
                return new[] { Svg.Rectangle(x, y, 13, 13, Palette.Hex(key.Colour)), Svg.Text(x + 18, y + 11, key.Name) };
            }
        );
        return ([.. items], 12 + 19 * Math.Ceiling((double)keys.Count / columns));
    }

    private Figure Draw(string title, int[]? colours, IEnumerable<XElement> legend, double legendHeight)
    {
        XElement[] picture = colours is null || _image is null ? [] : [Picture(_image, colours)];
        XElement heading = Svg.Text(Margin, 21, title, size: Math.Clamp(820 / Math.Max(title.Length, 1), 9, 15), weight: "bold");
        XElement ground = Svg.Rectangle(Margin, Top, Width - 2 * Margin, Bottom - Top, colours is null ? "#f8f9fa" : "#eceff1");
        return new Figure(title, Svg.Document(Width, Bottom + 24 + legendHeight, [heading, ground, .. picture, .. _overlay, .. legend]));
    }

    private XElement Picture(MapImage image, int[] colours) =>
        Svg.Element(
            "image",
            ("x", X(image.Grid.Left)),
            ("y", Y(image.Grid.Top)),
            ("width", image.Grid.Columns * image.Grid.CellWidth * _scale),
            ("height", image.Grid.Rows * image.Grid.CellHeight * _scale),
            ("preserveAspectRatio", "none"),
            ("style", "image-rendering:pixelated"),
            ("href", "data:image/png;base64," + Convert.ToBase64String(image.Png(colours)))
        );

    private IEnumerable<XElement> Ramp(Palette palette, Interval span)
    {
        const int Swatches = 64;
        const double Left = Margin + 16,
            Length = Width - 2 * Left;
        for (int i = 0; i < Swatches; i++)
        {
            yield return Svg.Rectangle(
                Left + i * Length / Swatches,
                Bottom + 30,
                Length / Swatches + 0.6,
                12,
                Palette.Hex(palette.At((i + 0.5) / Swatches))
            );
        }

        double step = Display.RoundDown(span.Width / 3.2);
        for (double tick = Math.Ceiling(span.Low / step - 1e-9); tick <= span.High / step + 1e-9; tick++)
        {
            double x = Left + Length * (tick * step - span.Low) / span.Width;
            yield return Svg.Rectangle(x - 0.5, Bottom + 42, 1, 4, "#444");
            yield return Svg.Text(x, Bottom + 59, Display.Number(tick * step, 6), "middle");
        }
    }

    private XElement Outline(IReadOnlyList<Site[]> rings)
    {
        var path = new StringBuilder();
        foreach (Site[] ring in rings)
        {
            // Vertices closer than a pixel add only to the file's size.
            Site? last = null;
            foreach (Site vertex in ring.Where(vertex => last is not { } before || before.DistanceTo(vertex) * _scale > 0.7))
            {
                path.Append(CultureInfo.InvariantCulture, $"{(last is null ? 'M' : 'L')}{X(vertex.X):0.#} {Y(vertex.Y):0.#}");
                last = vertex;
            }

            path.Append('Z');
        }

        return Svg.Element(
            "path",
            ("d", path.ToString()),
            ("fill", "none"),
            ("stroke", "#263238"),
            ("stroke-width", 0.8),
            ("stroke-linejoin", "round")
        );
    }

    private XElement Stations(Site[] stations)
    {
        XElement group = Svg.Element("g", ("fill", "#111"), ("stroke", "#fff"), ("stroke-width", stations.Length > 300 ? 0.3 : 0.7));
        group.Add(
            stations.Select(site => Svg.Element("circle", ("cx", X(site.X)), ("cy", Y(site.Y)), ("r", stations.Length > 300 ? 1 : 2.0)))
        );
        return group;
    }

    private XElement[] Mark(Site site, int index) =>
        [
            Svg.Element(
                "circle",
                ("cx", X(site.X)),
                ("cy", Y(site.Y)),
                ("r", 8.0),
                ("fill", "#fff"),
                ("stroke", "#b2182b"),
                ("stroke-width", 1.6)
            ),
            Svg.Text(X(site.X), Y(site.Y) + 3.6, $"{index + 1}", "middle", 10, "bold"),
        ];

    private XElement[] ScaleBar(bool metres, string key)
    {
        double length = Display.RoundDown((Width - 2 * Margin) / 3.5 / _scale);
        string label =
            !metres ? $"{Display.Number(length)} units"
            : length >= 1000 ? $"{Display.Number(length / 1000)} km"
            : $"{Display.Number(length)} m";
        return
        [
            Svg.Rectangle(Margin, Bottom + 11, length * _scale, 3, "#222"),
            Svg.Text(Margin + length * _scale + 6, Bottom + 17, label, size: 12),
            Svg.Text(Width - Margin, Bottom + 17, key, "end", 12),
        ];
    }

    private double X(double x) => Width / 2 + (x - _view.X.Middle) * _scale;

    private double Y(double y) => Top + (_view.Y.High - y) * _scale;
}
