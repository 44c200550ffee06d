using System.Xml.Linq;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Reports.Maps;

/// <summary>A map's border with its coordinates, and the line beneath it with the scale bar and the system.</summary>
internal static class MapAxes
{
    /// <summary>From the frame's bottom to the legend.</summary>
    public const double Height = 38;

    private const int FontSize = 10;

    /// <summary>The places along an edge between which its ticks are interpolated.</summary>
    private const int Steps = 64;

    public static XElement[] Of(MapFrame frame)
    {
        XElement border = frame.Rectangle("none");
        border.Add(new XAttribute("stroke", "#555"), new XAttribute("stroke-width", 0.7));
        if (frame.Ground.IsWorld)
        {
            return [border, Drawing.Text(frame.Left + frame.Width, frame.Bottom + 14, frame.Ground.SystemName, "end", FontSize)];
        }

        List<XElement> parts = [border];
        Box view = frame.View;
        foreach ((double share, string label) in Ticks(frame, t => new(double.Lerp(view.X.Low, view.X.High, t), view.Y.Low), isEast: true))
        {
            double x = frame.Left + share * frame.Width;
            parts.Add(Drawing.Rectangle(x - 0.35, frame.Bottom, 0.7, 3.5, "#555"));
            parts.Add(Drawing.Text(x, frame.Bottom + 14, label, "middle", FontSize));
        }

        foreach ((double share, string label) in Ticks(frame, t => new(view.X.Low, double.Lerp(view.Y.Low, view.Y.High, t)), isEast: false))
        {
            double y = frame.Bottom - share * frame.Height;
            XElement text = Drawing.Text(0, 0, label, "middle", FontSize);
            text.Add(new XAttribute("transform", FormattableString.Invariant($"translate({frame.Left - 6:0.#} {y:0.#}) rotate(-90)")));
            parts.Add(Drawing.Rectangle(frame.Left - 3.5, y - 0.35, 3.5, 0.7, "#555"));
            parts.Add(text);
        }

        return [.. parts, .. ScaleBar(frame)];
    }

    private static bool IsInKilometres(MapFrame frame) => frame.Ground.Metres == 1 && frame.View.LongerSide >= 3000;

    /// <param name="edge">The place at a share of the way along the edge.</param>
    private static IEnumerable<(double Share, string Label)> Ticks(MapFrame frame, Func<double, Site> edge, bool isEast)
    {
        bool inDegrees = frame.Ground.HasDegreeAxes;
        double unit = !inDegrees && IsInKilometres(frame) ? 1000 : 1;
        double[] values = new double[Steps + 1];
        for (int i = 0; i <= Steps; i++)
        {
            Site place = inDegrees ? frame.Ground.ToDegrees!(edge((double)i / Steps)) : edge((double)i / Steps);
            values[i] = (isEast ? place.X : place.Y) / unit;

            // Longitudes go on counting across the 180° meridian.
            values[i] +=
                inDegrees && isEast && i > 0 && double.IsFinite(values[i - 1]) ? 360 * Math.Round((values[i - 1] - values[i]) / 360) : 0;
        }

        double length = isEast ? frame.Width : frame.Height;
        Interval span = Interval.Of(values);
        double step = span.Width > 0 ? Display.RoundDown(span.Width * 130 / length) : double.NaN;
        double last = double.NegativeInfinity;
        for (int i = 0; i < Steps; i++)
        {
            double tick = step * Math.Ceiling(Math.Min(values[i], values[i + 1]) / step);
            double share = (i + (tick - values[i]) / (values[i + 1] - values[i])) / Steps;
            string label = inDegrees ? Degrees(tick, isEast) : Display.Number(tick, 9);
            double half = 2.9 * label.Length;
            if (
                tick < Math.Max(values[i], values[i + 1])
                && share * length - half > Math.Max(last, -10)
                && (1 - share) * length - half > -10
            )
            {
                last = share * length + half;
                yield return (share, label);
            }
        }
    }

    private static string Degrees(double angle, bool isEast)
    {
        double within = Math.IEEERemainder(angle, 360);
        string side =
            Math.Abs(within) is < 1e-9 or 180 ? ""
            : isEast ? (within > 0 ? "E" : "W")
            : (within > 0 ? "N" : "S");
        return $"{Display.Number(Math.Round(Math.Abs(within), 8), 9)}°{side}";
    }

    private static XElement[] ScaleBar(MapFrame frame)
    {
        double metres = frame.Ground.Metres ?? 1;
        double length = Display.RoundDown(frame.Width / 3.5 / frame.Scale * metres);
        double bar = length / metres * frame.Scale;
        string label =
            frame.Ground.Metres is null ? $"{Display.Number(length)} {(length == 1 ? "unit" : "units")}"
            : length >= 1000 ? $"{Display.Number(length / 1000)} km"
            : $"{Display.Number(length)} m";
        string system =
            frame.Ground.HasDegreeAxes || frame.Ground.Metres is null ? frame.Ground.SystemName
            : IsInKilometres(frame) ? $"{frame.Ground.SystemName}, km"
            : frame.Ground.SystemName + (metres == 1 ? ", m" : "");
        return
        [
            Drawing.Rectangle(frame.Left, frame.Bottom + 25, bar, 2.5, "#222"),
            Drawing.Text(frame.Left + bar + 5, frame.Bottom + 30, label, size: 11),
            Drawing.Text(frame.Left + frame.Width, frame.Bottom + 30, Display.Shortened(system, 32), "end", FontSize),
        ];
    }
}
