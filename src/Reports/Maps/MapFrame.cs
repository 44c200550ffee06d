using System.Globalization;
using System.Text;
using System.Xml.Linq;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Reports.Maps;

/// <summary>The part of the plane that some maps show, and where it lies in their figures. A figure's y runs downwards.</summary>
internal sealed class MapFrame
{
    public const double FigureWidth = 480;
    public const double Margin = 12;

    private const double LeftMargin = 26;
    private const double MostWidth = FigureWidth - LeftMargin - Margin;
    private const double MostHeight = 440;
    private const double LeastSide = 150;

    /// <summary>Vertices closer than this, in a figure's units, add only to its size.</summary>
    private const double Finest = 0.5;

    /// <param name="image">Null for maps of points alone.</param>
    /// <param name="sites">Further places that must be seen.</param>
    public MapFrame(MapGround ground, MapImage? image, MapStations stations, Site[] sites)
    {
        Ground = ground;
        Image = image;
        Stations = stations;
        Box content = Box.Around([.. image?.Bounds.Corners ?? [], .. stations.Sites, .. sites, .. ground.Outline.SelectMany(ring => ring)]);
        content = content.Grow(0.02 * content.Diagonal);
        Scale = Math.Min(MostWidth / content.X.Width, MostHeight / content.Y.Width);
        Width = Math.Max(2 * LeastSide, content.X.Width * Scale);
        Height = Math.Max(LeastSide, content.Y.Width * Scale);
        Left = LeftMargin + (MostWidth - Width) / 2;
        Top = ground.Style.HasTitles ? 32 : Margin;
        View = new(
            new(content.X.Middle - Width / Scale / 2, content.X.Middle + Width / Scale / 2),
            new(content.Y.Middle - Height / Scale / 2, content.Y.Middle + Height / Scale / 2)
        );
    }

    public MapGround Ground { get; }

    public MapImage? Image { get; }

    public MapStations Stations { get; }

    public Box View { get; }

    /// <summary>A figure's units in one of the working system.</summary>
    public double Scale { get; }

    public double Left { get; }

    public double Top { get; }

    public double Width { get; }

    public double Height { get; }

    public double Bottom => Top + Height;

    public double X(double x) => Left + (x - View.X.Low) * Scale;

    public double Y(double y) => Top + (View.Y.High - y) * Scale;

    public XElement Rectangle(string fill) => Drawing.Rectangle(Left, Top, Width, Height, fill);

    /// <summary>The data of a path along some lines.</summary>
    public string Lines(IEnumerable<Site[]> lines)
    {
        var path = new StringBuilder();
        foreach (Site[] line in lines.Where(line => line.Length > 1 && Box.Around(line) is var box && box.Overlaps(View)))
        {
            // Steps are differences of rounded places, so that their errors do not add up.
            (long X, long Y) Tenths(Site site) => ((long)Math.Round(10 * X(site.X)), (long)Math.Round(10 * Y(site.Y)));
            (long x, long y) = Tenths(line[0]);
            path.Append(CultureInfo.InvariantCulture, $"M{x / 10.0} {y / 10.0}l");
            for (int i = 1; i < line.Length; i++)
            {
                (long nextX, long nextY) = Tenths(line[i]);
                if (i == line.Length - 1 || double.Hypot(nextX - x, nextY - y) >= 10 * Finest)
                {
                    path.Append(CultureInfo.InvariantCulture, $"{(nextX - x) / 10.0:#.#;-#.#;0} {(nextY - y) / 10.0:#.#;-#.#;0} ");
                    x = nextX;
                    y = nextY;
                }
            }
        }

        return path.ToString().Replace(" -", "-", StringComparison.Ordinal);
    }

    /// <summary>Discs, as the round ends of lines with no length. They keep their size when a page zooms.</summary>
    public XElement Dots(IEnumerable<Site> sites, double diameter, string colour) =>
        Drawing.Stroke(
            string.Concat(sites.Select(site => FormattableString.Invariant($"M{X(site.X):0.#} {Y(site.Y):0.#}h.01"))),
            colour,
            diameter
        );

    /// <summary>The data of a path of diagonal lines across some of the image's targets.</summary>
    /// <param name="isHatched">For each target that the image shows.</param>
    public string Hatching(bool[] isHatched)
    {
        const double Spacing = 7;
        bool[] pixels = Image!.AtPixels(isHatched, false);
        List<Site[]> strokes = [];
        for (double offset = -Height; offset < Width; offset += Spacing)
        {
            // Each line climbs from the frame's lower edge, a figure's unit at a time.
            Site At(int step) => new(View.X.Low + (offset + step) / Scale, View.Y.Low + step / Scale);
            bool IsInside(int step) => Image.Grid.CellAt(At(step)) is >= 0 and int pixel && pixels[pixel];
            for (int step = 0; step < Height; step++)
            {
                int first = step;
                while (IsInside(step))
                {
                    step++;
                }

                if (step > first + 1)
                {
                    strokes.Add([At(first), At(step - 1)]);
                }
            }
        }

        return Lines(strokes);
    }

    /// <param name="colours">For each target that the image shows; negative for none.</param>
    public XElement Picture(int[] colours) =>
        Drawing.Element(
            "image",
            ("x", X(Image!.Bounds.X.Low)),
            ("y", Y(Image.Bounds.Y.High)),
            ("width", Image.Bounds.X.Width * Scale),
            ("height", Image.Bounds.Y.Width * Scale),
            ("preserveAspectRatio", "none"),
            ("style", "image-rendering:pixelated"),
            ("href", "data:image/png;base64," + Convert.ToBase64String(Image.Png(colours)))
        );
}
