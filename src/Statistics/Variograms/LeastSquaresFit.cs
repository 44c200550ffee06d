using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Variograms;

/// <param name="Criterion">What was minimised: the weighted sum of squares, or −2 times the log-likelihood.</param>
internal sealed record ModelFit(CovarianceModel Model, double Criterion, bool HasConverged);

/// <summary>Fits a model to sample variograms.</summary>
/// <remarks>
/// The sills enter linearly, so they are solved for at each trial of the other parameters. Those are searched from the best of
/// many starts, on the direct variograms; the cross-variograms then enter the coregionalisation. Each response is scaled by
/// its mean semivariance, so that its unit does not matter.
/// </remarks>
internal sealed class LeastSquaresFit
{
    private const int Starts = 4;

    private readonly CovarianceModel _template;
    private readonly FreeParameters _free;
    private readonly LagSeries[] _series;
    private readonly int[] _freeSills;
    private readonly double[] _scales;
    private readonly CancellationToken _cancellation;

    public LeastSquaresFit(CovarianceModel template, IEnumerable<SampleVariogram> samples, double cutoff, CancellationToken cancellation)
    {
        (_template, _free, _series, _cancellation) = (template, new FreeParameters(template, cutoff), LagSeries.Of(samples), cancellation);
        _freeSills = [.. Enumerable.Range(0, template.Structures.Count).Where(s => template.Structures[s].HasFreeSill)];
        _scales =
        [
            .. _series
                .Where(series => series.A == series.B)
                .OrderBy(series => series.A)
                .Select(series => Math.Sqrt(series.Bins.Average(bin => bin.Gamma))),
        ];
    }

    public ModelFit Run(LagWeights weights)
    {
        ModelFit fit = Fit(weights.Rounds > 0 ? LagWeights.ShortLags : weights, _template, _free.Spread(50 * _free.Count + 1));
        bool settled = weights.Rounds == 0;
        for (int round = 0; round < weights.Rounds && !settled; round++)
        {
            CovarianceModel before = fit.Model;
            fit = Fit(weights, before, round == 0 ? [_free.PointOf(before), .. _free.Spread(50 * _free.Count)] : [_free.PointOf(before)]);
            settled = _series.All(s =>
                s.Lags.All(lag =>
                    Math.Abs(fit.Model.Semivariance(s.A, s.B, lag) - before.Semivariance(s.A, s.B, lag))
                    < 1e-4 * _scales[s.A] * _scales[s.B]
                )
            );
        }

        return new(_free.InOrder(fit.Model), fit.Criterion, fit.HasConverged && settled);
    }

    private ModelFit Fit(LagWeights weights, CovarianceModel last, IEnumerable<double[]> starts)
    {
        // Cressie's weights and the generalised ones have units, which the scaling of the responses must undo.
        (LagSeries Series, Action<double[]> Weigh)[] all = [.. _series.Select(series => (series, weights.Rule(series, last)))];
        double Unit(LagSeries series) => weights.Rounds > 0 ? 1 : _scales[series.A] * _scales[series.B];
        double LogLoss(double[] point)
        {
            _cancellation.ThrowIfCancellationRequested();
            CovarianceModel model = _free.At(point);
            return Math.Log(
                1e-300
                    + all.Where(one => one.Series.A == one.Series.B)
                        .Sum(one => Problem(model, one.Series, one.Weigh, Unit(one.Series)).Solve().Loss)
            );
        }

        Simplex best = starts
            .OrderBy(LogLoss)
            .Take(Starts)
            .Select(start => new Simplex(LogLoss, start).Advance(600 * _free.Count + 1, 1e-11))
            .MinBy(search => search.Value)!;
        CovarianceModel shapes = _free.At(best.Best);
        var problems = new SillRegression[_scales.Length, _scales.Length];
        foreach ((LagSeries series, Action<double[]> weigh) in all)
        {
            problems[series.A, series.B] = Problem(shapes, series, weigh, Unit(series));
        }

        Structure[] structures = [.. shapes.Structures];
        foreach ((int s, double[,] sill) in _freeSills.Zip(SillRegression.Coregionalise(problems, _freeSills.Length, _cancellation)))
        {
            structures[s] = structures[s] with { Sill = SillMatrix.Of(_scales.Length, (a, b) => sill[a, b] * _scales[a] * _scales[b]) };
        }

        var fitted = new CovarianceModel(structures);
        return new(fitted, all.Sum(one => Loss(fitted, one.Series, one.Weigh)), best.HasConverged);
    }

    private static double Loss(CovarianceModel model, LagSeries series, Action<double[]> weigh)
    {
        double[] misfits = [.. series.Lags.Select((lag, i) => series.Bins[i].Gamma - model.Semivariance(series.A, series.B, lag))];
        weigh(misfits);
        return Vectors.Dot(misfits, misfits);
    }

    /// <summary>The regression for sills in units of the responses' scales, with the weighted misfits divided by a unit.</summary>
    private SillRegression Problem(CovarianceModel model, LagSeries series, Action<double[]> weigh, double unit)
    {
        double[] target = Array.ConvertAll(series.Bins, bin => bin.Gamma / unit);
        var columns = new List<double[]>();
        foreach (Structure structure in model.Structures)
        {
            double factor = (structure.HasFreeSill ? _scales[series.A] * _scales[series.B] : structure.Sill[series.A, series.B]) / unit;
            double[] column = Array.ConvertAll(series.Lags, lag => factor * structure.UnitSemivariance(lag));
            if (structure.HasFreeSill)
            {
                weigh(column);
                columns.Add(column);
            }
            else
            {
                Vectors.AddScaled(target, -1, column);
            }
        }

        weigh(target);
        return new SillRegression([.. columns], target);
    }
}
