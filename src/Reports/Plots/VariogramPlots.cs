using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Variograms;

namespace ActorGeo.Reports.Plots;

/// <summary>Pictures of variograms up to a cutoff.</summary>
/// <param name="metres">Whether distances are known to be metres.</param>
internal sealed class VariogramPlots(double cutoff, bool metres)
{
    private const double Width = 480,
        Height = 330;
    private const int Lags = 80;

    /// <summary>The length of one unit of the axis of distance.</summary>
    public double Unit { get; } = metres && cutoff > 5000 ? 1000 : 1;

    private string UnitName =>
        !metres ? ""
        : Unit > 1 ? " (km)"
        : " (m)";

    /// <summary>The correlations of the responses with the first two principal components of one structure.</summary>
    public static Figure Circle(string title, ScaleComponent[] components, string[] names)
    {
        string Axis(int k) => $"component {k + 1} ({Display.Percent(components[k].Share)})";
        var plot = new Plot(title, Axis(0), Axis(1))
        {
            XRange = new(-1.2, 1.2),
            YRange = new(-1.2, 1.2),
            IsSquare = true,
        };
        plot.Line(Enumerable.Range(0, 73).Select(i => (double.CosPi(i / 36.0), double.SinPi(i / 36.0))), Plot.Grey, thickness: 1);
        foreach ((int a, string name) in names.Index().Where(response => !double.IsNaN(components[0].Correlations[response.Index])))
        {
            (double x, double y, int colour) = (
                components[0].Correlations[a],
                components[1].Correlations[a],
                Palette.Series[a % Palette.Series.Count]
            );
            plot.Line([(0, 0), (x, y)], colour).Points([(x, y, 3.5)], colour, name);
        }

        return plot.Draw(360, 380);
    }

    /// <summary>Empty axes of distance.</summary>
    public Plot Axes(string title, string yLabel, bool fromZero = true) =>
        new(title, $"distance{UnitName}", yLabel) { XRange = new(0, cutoff / Unit), YFromZero = fromZero };

    /// <summary>Bins as points, which are larger where they hold more pairs.</summary>
    public IEnumerable<(double X, double Y, double Size)> Points(VariogramBin[] bins, Func<VariogramBin, double> value) =>
        bins.Select(bin => (bin.Distance / Unit, value(bin), 2 + 3 * Math.Sqrt((double)bin.Pairs / bins.Max(other => other.Pairs))));

    /// <param name="samples">Of one response or pair, in each direction.</param>
    public Figure Fit(string title, SampleVariogram[] samples, CovarianceModel? model) =>
        Draw(
            Axes(title, "semivariance", samples[0].A == samples[0].B),
            samples,
            bin => bin.Gamma,
            model,
            (sample, lag) => model!.Semivariance(sample.A, sample.B, lag)
        );

    /// <summary>The model is left out when its sill lies far beyond the data, where it would flatten the points.</summary>
    public Figure Covariogram(string title, SampleVariogram[] samples, CovarianceModel model) =>
        Draw(
            Axes(title, "covariance", false),
            samples,
            bin => bin.Covariance,
            model.IsBounded && !model.Structures.Any(s => s.EffectiveRange > 5 * cutoff) ? model : null,
            (sample, lag) => model.Structures.Sum(s => s.Sill[sample.A, sample.B] * (1 - s.UnitSemivariance(lag)))
        );

    public Figure Cloud(string title, IEnumerable<CloudPair> pairs) =>
        Axes(title, "half the squared difference")
            .Points(pairs.Select(pair => (pair.Distance / Unit, pair.Gamma, 1.3)), Palette.Series[0])
            .Draw(Width, Height);

    /// <summary>Cells with few pairs are left out, since their noise would take up the scale.</summary>
    public Figure Map(string title, VariogramBin[] bins)
    {
        var cells = new LagCells(cutoff);
        double least = Math.Min(10, bins.Select(bin => bin.Pairs).DefaultIfEmpty().Average() / 2),
            reach = cutoff / Unit;
        return new Plot(title, $"lag east{UnitName}", $"lag north{UnitName}")
        {
            XRange = new(-reach, reach),
            YRange = new(-reach, reach),
            IsSquare = true,
        }
            .Cells(
                bins.Where(bin => bin.Pairs >= least)
                    .Select(bin => (cells.Centre(bin.Number).X / Unit, cells.Centre(bin.Number).Y / Unit, bin.Gamma)),
                cells.Width / Unit,
                Palette.Values
            )
            .Draw(Width, Height);
    }

    private Figure Draw(
        Plot plot,
        SampleVariogram[] samples,
        Func<VariogramBin, double> value,
        CovarianceModel? model,
        Func<SampleVariogram, Site, double> curve
    )
    {
        foreach ((int d, SampleVariogram sample) in samples.Index())
        {
            int colour = Palette.Series[d % Palette.Series.Count];
            bool hasOwnCurve = model?.IsAnisotropic == true || sample.TimeLag is not null;
            if (model is not null && (d == 0 || hasOwnCurve))
            {
                IEnumerable<double> distances = Enumerable.Range(0, Lags + 1).Select(lag => cutoff * Math.Pow((double)lag / Lags, 1.5));
                plot.Line(
                    distances.Select(h => (h / Unit, curve(sample, sample.Lag(h)))),
                    hasOwnCurve ? colour : 0x222222,
                    hasOwnCurve ? null : "model"
                );
            }

            plot.Points(
                Points(sample.Bins, value),
                colour,
                sample.Azimuth is double azimuth ? $"{Display.Number(azimuth, 4)}°"
                    : sample.TimeLag is not null ? $"lag {Display.Number(sample.Duration)}"
                    : "empirical"
            );
        }

        return plot.Draw(Width, Height);
    }
}
