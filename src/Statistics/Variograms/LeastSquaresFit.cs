using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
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
    /// <summary>The loss has local minima, so it is first evaluated at this many points for each free parameter.</summary>
    private const int CandidatesPerParameter = 50;

    /// <summary>A simplex then descends from this many of the best of those points.</summary>
    private const int Starts = 4;

    /// <summary>A simplex that needs more evaluations than this for each parameter is reported as not converged.</summary>
    private const int EvaluationsPerParameter = 600;

    /// <summary>The simplex sees the logarithm of the loss, so this tolerance is relative.</summary>
    private const double Tolerance = 1e-11;

    /// <summary>Reweighting ends when no semivariance changes by this share of the mean one, far below its sampling error.</summary>
    private const double Settled = 1e-4;

    private readonly CovarianceModel _template;
    private readonly FreeParameters _free;
    private readonly LagSeries[] _series;
    private readonly int[] _freeSills;
    private readonly double[] _scales;
    private readonly CancellationToken _cancellation;

    public LeastSquaresFit(CovarianceModel template, IEnumerable<SampleVariogram> samples, double cutoff, CancellationToken cancellation)
    {
        _template = template;
        _free = new FreeParameters(template, cutoff);
        _series = LagSeries.Of(samples);
        _cancellation = cancellation;
        _freeSills = [.. Enumerable.Range(0, template.Structures.Count).Where(s => template.Structures[s].HasFreeSill)];
        _scales =
        [
            .. _series
                .Where(series => series.IsDirect)
                .OrderBy(series => series.A)
                .Select(series => Math.Sqrt(series.Bins.Average(bin => bin.Gamma))),
        ];
    }

    /// <summary>Weights that depend on the model are iterated, from a first fit with weights that do not.</summary>
    public ModelFit Run(LagWeights weights)
    {
        int candidates = CandidatesPerParameter * _free.Count;
        ModelFit fit = Fit(weights.Rounds > 0 ? LagWeights.ShortLags : weights, _template, _free.Spread(candidates + 1));
        bool settled = weights.Rounds == 0;
        for (int round = 0; round < weights.Rounds && !settled; round++)
        {
            // The first change of weights may move the minimum far, so that round searches the whole cube again.
            CovarianceModel before = fit.Model;
            fit = Fit(weights, before, [_free.PointOf(before), .. _free.Spread(round == 0 ? candidates : 0)]);
            settled = _series.All(series => HasSettled(series, before, fit.Model));
        }

        return new(_free.InOrder(fit.Model), fit.Criterion, fit.HasConverged && settled);
    }

    private static double Loss(CovarianceModel model, WeightedSeries weighted)
    {
        LagSeries series = weighted.Series;
        double[] misfits = [.. series.Lags.Select((lag, i) => series.Bins[i].Gamma - model.Semivariance(series.A, series.B, lag))];
        weighted.Weigh(misfits);
        return Vectors.Dot(misfits, misfits);
    }

    private bool HasSettled(LagSeries series, CovarianceModel before, CovarianceModel after)
    {
        double Change(Site lag) => Math.Abs(after.Semivariance(series.A, series.B, lag) - before.Semivariance(series.A, series.B, lag));
        return series.Lags.All(lag => Change(lag) < Settled * _scales[series.A] * _scales[series.B]);
    }

    private ModelFit Fit(LagWeights weights, CovarianceModel last, IEnumerable<double[]> starts)
    {
        // Weights that come from a model cancel the responses' units already. With the others, the misfits are scaled.
        double Unit(LagSeries series) => weights.Rounds > 0 ? 1 : _scales[series.A] * _scales[series.B];
        WeightedSeries[] all = [.. _series.Select(series => new WeightedSeries(series, weights.Rule(series, last), Unit(series)))];
        double LogLoss(double[] point)
        {
            _cancellation.ThrowIfCancellationRequested();
            CovarianceModel model = _free.At(point);
            double loss = all.Where(weighted => weighted.Series.IsDirect).Sum(weighted => Regression(model, weighted).Solve().Loss);

            // A perfect fit must have a logarithm too.
            return Math.Log(1e-300 + loss);
        }

        Simplex best = starts
            .OrderBy(LogLoss)
            .Take(Starts)
            .Select(start => new Simplex(LogLoss, start).Advance(EvaluationsPerParameter * _free.Count + 1, Tolerance))
            .MinBy(search => search.Value)!;
        CovarianceModel fitted = WithBestSills(_free.At(best.Best), all);
        return new(fitted, all.Sum(weighted => Loss(fitted, weighted)), best.HasConverged);
    }

    private CovarianceModel WithBestSills(CovarianceModel model, WeightedSeries[] all)
    {
        var regressions = new SillRegression[_scales.Length, _scales.Length];
        foreach (WeightedSeries weighted in all)
        {
            regressions[weighted.Series.A, weighted.Series.B] = Regression(model, weighted);
        }

        Structure[] structures = [.. model.Structures];
        foreach ((int s, double[,] sill) in _freeSills.Zip(SillRegression.Coregionalise(regressions, _freeSills.Length, _cancellation)))
        {
            structures[s] = structures[s] with { Sill = SillMatrix.Of(_scales.Length, (a, b) => sill[a, b] * _scales[a] * _scales[b]) };
        }

        return new(structures);
    }

    /// <summary>The regression for the free sills, in units of the responses' scales.</summary>
    private SillRegression Regression(CovarianceModel model, WeightedSeries weighted)
    {
        (LagSeries series, Action<double[]> weigh, double unit) = weighted;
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

    /// <param name="Weigh">Multiplies misfits by W^½, in place.</param>
    /// <param name="Unit">Divides the misfits during the search, so that the series are of comparable sizes.</param>
    private sealed record WeightedSeries(LagSeries Series, Action<double[]> Weigh, double Unit);
}
