using System.Xml.Linq;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Reports.Maps;

/// <summary>The key beneath a map. Its parts are placed from its own top.</summary>
internal sealed record Legend(XElement[] Parts, double Height)
{
    private const double Left = 26;
    private const double Length = MapFrame.FigureWidth - 2 * Left;

    public static Legend Empty { get; } = new([], 0);

    /// <summary>A bar of colours. An end is pointed if some value lies beyond it.</summary>
    /// <param name="seen">The span of the values.</param>
    public static Legend Of(ColourScale scale, Interval seen)
    {
        const int Swatches = 64;
        List<XElement> parts = [];
        for (int i = 0; i < Swatches; i++)
        {
            string colour = Palette.Hex(scale.AtPosition((i + 0.5) / Swatches));
            parts.Add(Drawing.Rectangle(Left + i * Length / Swatches, 2, Length / Swatches + 0.6, 11, colour));
        }

        XElement Point(double x, int step, double position) =>
            Drawing.Element(
                "path",
                ("d", FormattableString.Invariant($"M{x} 2l{step} 5.5l{-step} 5.5z")),
                ("fill", Palette.Hex(scale.AtPosition(position)))
            );
        double slack = 1e-6 * scale.Span.Width;
        parts.AddRange(seen.Low < scale.Span.Low - slack ? [Point(Left, -10, 0)] : []);
        parts.AddRange(seen.High > scale.Span.High + slack ? [Point(Left + Length, 10, 1)] : []);
        foreach (double tick in scale.Ticks)
        {
            double x = Left + Length * scale.Position(tick);
            parts.Add(Drawing.Rectangle(x - 0.5, 13, 1, 4, "#444"));
            parts.Add(Drawing.Text(x, 29, Display.Number(tick, 6), "middle", 12));
        }

        return new([Part("ramp", 0, 0, MapFrame.FigureWidth, 36, parts)], 36);
    }

    /// <summary>A square of each colour with its name, in lines as long as the figure is wide.</summary>
    public static Legend Of(IEnumerable<(string Name, int Colour)> keys) =>
        Flow(keys.Select(key => (key.Name, (Func<double, double, XElement>)((x, y) => Swatch(x, y, key.Colour)))), 12);

    /// <summary>A line of each outline's colour, with its name.</summary>
    public static Legend Of(IEnumerable<ContourOutline> outlines)
    {
        static Func<double, double, XElement> Line(int colour) => (x, y) => Drawing.Rectangle(x, y + 5, 13, 2, Palette.Hex(colour));
        return Flow(outlines.Select(outline => (outline.Name, Line(outline.Colour))), 11);
    }

    public static Legend Caption(string text) =>
        text.Length == 0
            ? Empty
            : new([Part("caption", Left, 0, Length, 18, [Drawing.Text(Left, 12, Display.Shortened(text, 72), size: 12)])], 18);

    /// <summary>The keys of what is drawn over the colours.</summary>
    /// <param name="stations">What the discs show; null if there are none.</param>
    /// <param name="contours">Where the contours are; null if there are none.</param>
    public static Legend OfMarks(string? stations, string? contours, bool hasVeil)
    {
        static XElement Disc(double x, double y) =>
            Drawing.Element("circle", ("cx", x + 6), ("cy", y + 6), ("r", 3), ("fill", "#fff"), ("stroke", "#111"));
        static XElement Line(double x, double y) => Drawing.Rectangle(x, y + 6, 13, 0.8, "#333");
        static XElement Hatched(double x, double y)
        {
            string lines = FormattableString.Invariant($"M{x:0.#} {y + 6:0.#}l6-6m-6 12l12-12m-6 12l6-6");
            XElement key = Drawing.Element("g");
            key.Add(Swatch(x, y, Veil.Over(0x808080)), Drawing.Stroke(lines, Veil.HatchColour, Veil.HatchWidth));
            return key;
        }

        (string? Name, Func<double, double, XElement> Draw)[] keys =
        [
            (stations, Disc),
            (contours, Line),
            (hasVeil ? "extrapolated" : null, Hatched),
        ];
        return Flow(keys.Where(key => key.Name is not null).Select(key => (key.Name!, key.Draw)), 11);
    }

    public Legend Then(Legend next) => next.Height == 0 ? this : new([.. Parts, Drawing.Shifted(Height, next.Parts)], Height + next.Height);

    /// <summary>A group with its bounds, by which the report's explorer lays the legend out again for the width of the screen.</summary>
    private static XElement Part(string kind, double x, double y, double width, double height, IEnumerable<XElement> content)
    {
        string box = FormattableString.Invariant($"{x:0.#} {y:0.#} {width:0.#} {height:0.#}");
        XElement part = Drawing.Element("g", ("class", kind), ("data-box", box));
        part.Add(content);
        return part;
    }

    private static XElement Swatch(double x, double y, int colour)
    {
        XElement square = Drawing.Rectangle(x, y, 12, 12, Palette.Hex(colour));
        square.Add(new XAttribute("stroke", "#888"), new XAttribute("stroke-width", 0.4));
        return square;
    }

    private static Legend Flow(IEnumerable<(string Name, Func<double, double, XElement> Draw)> keys, int size)
    {
        List<XElement> parts = [];
        double x = Left;
        double y = 3;
        foreach ((string name, Func<double, double, XElement> draw) in keys)
        {
            double width = 28 + 0.6 * size * name.Length;
            if (x > Left && x + width > MapFrame.FigureWidth)
            {
                x = Left;
                y += 18;
            }

            parts.Add(Part("entry", x - 1, y - 3, width, 18, [draw(x, y), Drawing.Text(x + 17, y + 10, name, size: size)]));
            x += width;
        }

        return new([.. parts], parts.Count == 0 ? 0 : y + 18);
    }
}
