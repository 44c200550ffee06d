using System.Xml.Linq;
using ActorGeo.Reports.Maps;
using ActorGeo.Statistics.Bioclimate;

namespace ActorGeo.Reports.Plots;

/// <summary>Gaussen's diagram as Walter and Lieth draw it: 2 mm are as high as 1 °C up to 100 mm, and 20 mm above that.</summary>
internal static class OmbrothermicDiagram
{
    private const double Width = 380,
        Left = 38,
        Right = Width - 42,
        Top = 74,
        Bottom = 274,
        Break = 50;

    public static Figure Draw(string station, MonthlyClimate climate, params string[] captions)
    {
        int[] months = [.. Enumerable.Range(climate.Latitude < 0 ? 6 : 0, 12).Select(month => month % 12)];
        double low = Math.Min(0, 10 * Math.Floor(climate.Mean.Min() / 10)),
            high = Math.Max(60, 10 * Math.Ceiling(Height(climate.Rain.Max()) / 10));
        double X(double month) => double.Lerp(Left, Right, month / 12);
        double Y(double degrees) => double.Lerp(Bottom, Top, (degrees - low) / (high - low));

        // The year is a circle, so each end is halfway between December and January.
        (double X, double Height)[] Curve(Func<int, double> height) =>
            [
                (0, (height(months[0]) + height(months[11])) / 2),
                .. months.Select((month, i) => (i + 0.5, height(month))),
                (12, (height(months[0]) + height(months[11])) / 2),
            ];
        string Points(IEnumerable<(double X, double Height)> curve) =>
            string.Join(' ', curve.Select(point => FormattableString.Invariant($"{X(point.X):0.#},{Y(point.Height):0.#}")));
        (double X, double Height)[] heat = Curve(month => climate.Mean[month]),
            rain = Curve(month => Height(climate.Rain[month]));
        XElement Area((double X, double Height)[] upper, (double X, double Height)[] lower, string fill) =>
            Drawing.Element("polygon", ("points", Points([.. Higher(upper, lower), .. Enumerable.Reverse(lower)])), ("fill", fill));
        XElement Line((double X, double Height)[] curve, string colour) =>
            Drawing.Element("polyline", ("points", Points(curve)), ("fill", "none"), ("stroke", colour), ("stroke-width", 1.8));

        List<XElement> parts =
        [
            Drawing.Text(8, 18, station, size: Math.Clamp(560 / Math.Max(station.Length, 1), 8, 14), weight: "bold"),
            .. captions.Select((caption, i) => Drawing.Text(8, 34 + 14 * i, caption, size: 11)),
            Area(rain, Higher(heat, Curve(_ => 0)), "#cfe3f3"),
            Area(heat, rain, "#f8e08e"),
            Area(rain, Curve(_ => Break), "#5b9bd0"),
            Drawing.Text(Left - 5, Top - 9, "°C", "end", 11),
            Drawing.Text(Right + 5, Top - 9, "mm", size: 11),
            .. months.Select((month, i) => Drawing.Text(X(i + 0.5), Bottom + 15, $"{"JFMAMJJASOND"[month]}", "middle", 11)),
        ];
        for (double tick = low, step = 10 * Math.Ceiling((high - low) / 140); tick <= high; tick += step)
        {
            parts.Add(Drawing.Rectangle(Left, Y(tick) - 0.2, Right - Left, 0.4, tick == 0 ? "#222" : "#aaa"));
            parts.Add(Drawing.Text(Left - 5, Y(tick) + 4, tick <= Break ? Display.Number(tick) : "", "end", 11));
            parts.Add(
                Drawing.Text(
                    Right + 5,
                    Y(tick) + 4,
                    tick < 0 ? "" : Display.Number(tick <= Break ? 2 * tick : 2 * Break + 20 * (tick - Break)),
                    size: 11
                )
            );
        }

        return new Figure(
            $"Diagram of {station}",
            Drawing.Document(Width, Bottom + 24, [.. parts, Line(rain, "#0072b2"), Line(heat, "#c0392b")])
        );
    }

    private static double Height(double millimetres) => millimetres <= 2 * Break ? millimetres / 2 : Break + (millimetres - 2 * Break) / 20;

    /// <summary>The higher of two lines at each place, with a vertex wherever they cross.</summary>
    private static (double X, double Height)[] Higher((double X, double Height)[] a, (double X, double Height)[] b)
    {
        static double At((double X, double Height)[] line, double x)
        {
            int i = Math.Max(1, Array.FindIndex(line, point => point.X >= x));
            return double.Lerp(line[i - 1].Height, line[i].Height, (x - line[i - 1].X) / (line[i].X - line[i - 1].X));
        }

        double[] knots = [.. a.Concat(b).Select(point => point.X).Distinct().Order()];
        IEnumerable<double> crossings = knots
            .Zip(knots.Skip(1), (from, to) => (From: from, To: to, Before: At(a, from) - At(b, from), After: At(a, to) - At(b, to)))
            .Where(piece => piece.Before * piece.After < 0)
            .Select(piece => Math.Min(piece.To, double.Lerp(piece.From, piece.To, piece.Before / (piece.Before - piece.After))));
        return [.. knots.Union(crossings).Order().Select(x => (x, Math.Max(At(a, x), At(b, x))))];
    }
}
