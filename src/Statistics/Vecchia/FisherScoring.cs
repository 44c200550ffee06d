using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Variograms;
using MathNet.Numerics.LinearAlgebra;

namespace ActorGeo.Statistics.Vecchia;

/// <summary>Climbs Vecchia's likelihood of one model in rounds, whose terms others can sum together.</summary>
/// <remarks>
/// Each term is a normal density, whose information follows from how its mean and variance change. So one more model for each
/// parameter gives both the gradient and the curvature.
/// </remarks>
internal sealed class FisherScoring
{
    private const double Spacing = 2e-5;
    private const int MostRounds = 60;

    private readonly LikelihoodScope _scope;
    private readonly LikelihoodFit _likelihood;
    private TrustRegion _search;
    private LikelihoodParts _parts;
    private int _rounds;

    /// <param name="tolerance">Of the deviance.</param>
    public FisherScoring(LikelihoodScope scope, CovarianceModel template, CovarianceModel guess, double tolerance)
    {
        (_scope, _likelihood) = (scope, new LikelihoodFit(scope, template, isSmooth: true));
        _search = new([.. _likelihood.Start(guess, 1).Select(u => Math.Clamp(u, 0, 1))], tolerance);
        Contrast = [.. new double[scope.TrendColumns], 1];
    }

    public bool IsDone => _search.HasConverged || _rounds == MostRounds;

    /// <summary>With <see cref="Contrast"/>, what the next round's <see cref="TermChanges"/> are of.</summary>
    public CovarianceModel[] Models =>
        [
            _likelihood.ModelAt(_search.Trial),
            .. _search.Trial.Select((_, k) => _likelihood.ModelAt([.. _search.Trial.Select((u, j) => j == k ? u + Change(k) : u)])),
        ];

    public double[] Contrast { get; private set; }

    /// <summary>The best so far.</summary>
    public ModelFit Fit => _likelihood.Result(_search.Best, _parts, _search.HasConverged);

    /// <summary>Starts again from the best point, for other terms.</summary>
    public void Restart(double tolerance) => (_search, _rounds) = (new(_search.Best, tolerance), 0);

    public void Take(TermChanges changes)
    {
        LikelihoodParts[] parts = [.. changes.Sums.Zip(Models, (sums, model) => sums.ToParts(TermBlock.Covariance(model).Scales[0]))];
        (double[] deviances, int count) = (Array.ConvertAll(parts, _likelihood.Deviance), parts.Length - 1);

        // A profiled variance absorbs whatever changes all the terms' variances alike.
        double Information(int j, int k) =>
            2 * changes.Errors[j * count + k] / _likelihood.Factor(parts[0])
            + changes.Spreads[j * count + k]
            - (_likelihood.IsProfiled ? changes.Drifts[j] * changes.Drifts[k] / _scope.Count : 0);
        _rounds++;
        if (
            _search.Take(
                deviances[0],
                Vector<double>.Build.Dense(count, k => (deviances[k + 1] - deviances[0]) / Change(k)),
                Matrix<double>.Build.Dense(count, count, (j, k) => Information(j, k) / (Change(j) * Change(k)))
            )
        )
        {
            (_parts, Contrast) = (parts[0], changes.Sums[0].Contrast());
        }
    }

    private double Change(int coordinate) => _search.Trial[coordinate] > 0.5 ? -Spacing : Spacing;
}
