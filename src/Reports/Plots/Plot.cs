using ActorGeo.Statistics.Numerics;
using OxyPlot;
using OxyPlot.Axes;
using OxyPlot.Legends;
using OxyPlot.Series;

namespace ActorGeo.Reports.Plots;

/// <summary>A chart of lines, points and bands, in the report's style.</summary>
internal sealed class Plot(string title, string? xLabel, string? yLabel)
{
    public const int Grey = 0x777777;

    private readonly PlotModel _model = new()
    {
        Title = Display.Text(title),
        TitleFontSize = 13,
        DefaultFont = Display.Fonts,
        DefaultFontSize = 12,
        Background = OxyColors.White,
        PlotAreaBorderColor = OxyColor.FromRgb(170, 170, 170),
        Padding = new OxyThickness(6, 6, 16, 6),
    };

    public Interval? XRange { get; init; }

    public Interval? YRange { get; init; }

    public bool YFromZero { get; init; }

    public bool HasXTicks { get; init; } = true;

    /// <summary>Labels the horizontal axis, as with dates, in the place of its numbers.</summary>
    public Func<double, string>? XText { get; init; }

    /// <summary>Labels for the vertical axis at 0, −1, −2 and so on, in the place of its numbers.</summary>
    public IReadOnlyList<string>? RowNames { get; init; }

    /// <summary>Whether a unit is as long on one axis as on the other.</summary>
    public bool IsSquare { get; init; }

    public Plot Line(
        IEnumerable<(double X, double Y)> points,
        int colour,
        string? label = null,
        double thickness = 1.6,
        bool dashed = false
    )
    {
        var series = new LineSeries
        {
            Title = label is null ? null : Display.Text(label),
            Color = Colour(colour),
            StrokeThickness = thickness,
            LineStyle = dashed ? LineStyle.Dash : LineStyle.Solid,
        };
        series.Points.AddRange(points.Select(point => new DataPoint(point.X, point.Y)));
        return Add(series);
    }

    public Plot Points(IEnumerable<(double X, double Y, double Size)> points, int colour, string? label = null)
    {
        var series = new ScatterSeries
        {
            Title = label is null ? null : Display.Text(label),
            MarkerType = MarkerType.Circle,
            MarkerFill = Colour(colour),
            MarkerSize = 3,
        };
        series.Points.AddRange(points.Select(point => new ScatterPoint(point.X, point.Y, point.Size)));
        return Add(series);
    }

    public Plot Band(IReadOnlyList<(double X, double Low, double High)> points, int colour, string? label = null)
    {
        var series = new AreaSeries
        {
            Title = label,
            Color = OxyColors.Transparent,
            Color2 = OxyColors.Transparent,
            Fill = OxyColor.FromAColor(60, Colour(colour)),
        };
        series.Points.AddRange(points.Select(point => new DataPoint(point.X, point.High)));
        series.Points2.AddRange(points.Select(point => new DataPoint(point.X, point.Low)));
        return Add(series);
    }

    /// <summary>Squares coloured by their values, with a scale.</summary>
    public Plot Cells(IEnumerable<(double X, double Y, double Value)> centres, double side, Palette palette)
    {
        var series = new RectangleSeries();
        series.Items.AddRange(
            centres.Select(cell => new RectangleItem(
                cell.X - side / 2,
                cell.X + side / 2,
                cell.Y - side / 2,
                cell.Y + side / 2,
                cell.Value
            ))
        );
        _model.Axes.Add(
            new LinearColorAxis
            {
                Position = AxisPosition.Right,
                Palette = new OxyPalette(Enumerable.Range(0, 32).Select(step => Colour(palette.At(step / 31.0)))),
                MinorTickSize = 0,
                LabelFormatter = value => Display.Number(value, 6),
            }
        );
        return Add(series);
    }

    public Figure Draw(double width, double height)
    {
        _model.Axes.Add(Axis(AxisPosition.Bottom, xLabel, XRange?.Low ?? double.NaN, XRange?.High ?? double.NaN, XText is null ? 70 : 100));
        _model.Axes[^1].LabelFormatter = XText ?? _model.Axes[^1].LabelFormatter;
        _model.Axes[^1].IsAxisVisible = HasXTicks;
        _model.Axes.Add(Axis(AxisPosition.Left, yLabel, YFromZero ? 0 : YRange?.Low ?? double.NaN, YRange?.High ?? double.NaN, 40));
        if (RowNames is { } names)
        {
            _model.Axes[^1].MajorStep = 1;
            _model.Axes[^1].LabelFormatter = value => Display.Text(names.ElementAtOrDefault((int)Math.Round(-value)) ?? "");
        }

        _model.PlotType = IsSquare ? PlotType.Cartesian : PlotType.XY;
        _model.Legends.Add(
            new Legend
            {
                LegendPlacement = LegendPlacement.Outside,
                LegendPosition = LegendPosition.BottomCenter,
                LegendOrientation = LegendOrientation.Horizontal,
                LegendMargin = 0,
                LegendPadding = 4,
            }
        );
        string svg = SvgExporter.ExportToString(_model, width, height, isDocument: false, new TextMeasurer());
        return new Figure(title, svg[svg.IndexOf("<svg", StringComparison.Ordinal)..]);
    }

    private static LinearAxis Axis(AxisPosition position, string? label, double low, double high, double spacing) =>
        new()
        {
            Position = position,
            Title = label is null ? null : Display.Text(label),
            Minimum = low,
            Maximum = high,
            MinimumPadding = 0.03,
            MaximumPadding = 0.05,
            IntervalLength = spacing,
            AxisTitleDistance = 8,
            MinorTickSize = 0,
            MajorTickSize = 4,
            LabelFormatter = value => Display.Number(value, 6),
        };

    private static OxyColor Colour(int rgb) => OxyColor.FromUInt32(0xFF000000 | (uint)rgb);

    private Plot Add(Series series)
    {
        _model.Series.Add(series);
        return this;
    }

    /// <summary>The reader's font is not known, so this errs on the wide side. OxyPlot's own guess is narrow, and clips labels.</summary>
    private sealed class TextMeasurer() : PdfRenderContext(1, 1, OxyColors.White)
    {
        public override OxySize MeasureText(string text, string fontFamily, double fontSize, double fontWeight) =>
            new(0.58 * fontSize * text.Length, fontSize);
    }
}
