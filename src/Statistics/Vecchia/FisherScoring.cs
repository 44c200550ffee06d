using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Variograms;
using MathNet.Numerics.LinearAlgebra;

namespace ActorGeo.Statistics.Vecchia;

/// <summary>Maximises Vecchia's likelihood of one model by Fisher scoring, in rounds whose terms others can sum.</summary>
/// <remarks>
/// Term t is a normal density with error eₜ and variance vₜ, so the deviance Σ (log vₜ + eₜ² / vₜ) has the expected Hessian
/// Σ (2 ∂ⱼeₜ ∂ₖeₜ / vₜ + ∂ⱼ log vₜ ∂ₖ log vₜ). That needs first derivatives only, so one more model for each parameter gives both
/// the gradient and the Hessian, by finite differences.
/// </remarks>
internal sealed class FisherScoring
{
    /// <summary>The step of a finite difference in the unit cube: short beside a standard error, and long beside rounding.</summary>
    private const double DifferenceStep = 2e-5;

    /// <summary>A search usually takes about a dozen rounds. One that reaches this many is reported as not converged.</summary>
    private const int MostRounds = 60;

    private readonly LikelihoodScope _scope;
    private readonly LikelihoodFit _likelihood;
    private TrustRegion _search;
    private LikelihoodParts _bestParts;
    private int _rounds;

    /// <param name="tolerance">The fall in the deviance below which the search ends.</param>
    public FisherScoring(LikelihoodScope scope, CovarianceModel template, CovarianceModel guess, double tolerance)
    {
        _scope = scope;
        _likelihood = new LikelihoodFit(scope, template, isSmooth: true);
        _search = new([.. _likelihood.Start(guess, 1).Select(u => Math.Clamp(u, 0, 1))], tolerance);
        Contrast = [.. new double[scope.TrendColumns], 1];
    }

    public bool IsDone => _search.HasConverged || _rounds == MostRounds;

    /// <summary>The models of the next round: the trial, and then the trial with each coordinate in turn perturbed.</summary>
    public CovarianceModel[] Models => [_likelihood.ModelAt(_search.Trial), .. Enumerable.Range(0, _search.Trial.Length).Select(Perturbed)];

    /// <summary>The <see cref="TermSums.Contrast"/> of the best model so far, which gives the next round its residuals.</summary>
    public double[] Contrast { get; private set; }

    /// <summary>The best fit so far.</summary>
    public ModelFit Fit => _likelihood.Result(_search.Best, _bestParts, _search.HasConverged);

    /// <summary>Starts again from the best point, for other terms.</summary>
    public void Restart(double tolerance)
    {
        _search = new(_search.Best, tolerance);
        _rounds = 0;
    }

    /// <summary>Takes the sums of all the terms under <see cref="Models"/>, and moves to the next trial.</summary>
    public void Take(TermChanges changes)
    {
        LikelihoodParts[] parts = [.. changes.Sums.Zip(Models, (sums, model) => sums.ToParts(new CovarianceFunction(model).Scales[0]))];
        double[] deviances = Array.ConvertAll(parts, _likelihood.Deviance);
        int dimension = parts.Length - 1;
        var gradient = Vector<double>.Build.Dense(dimension, k => (deviances[k + 1] - deviances[0]) / Step(k));
        var hessian = Matrix<double>.Build.Dense(dimension, dimension, (j, k) => ExpectedHessian(changes, parts[0], j, k));

        _rounds++;
        bool isBest = _search.Take(deviances[0], gradient, hessian);
        if (isBest)
        {
            _bestParts = parts[0];
            Contrast = changes.Sums[0].Contrast();
        }
    }

    private double ExpectedHessian(TermChanges changes, LikelihoodParts trial, int j, int k)
    {
        int entry = j * changes.LogVarianceSums.Length + k;
        double ofErrors = 2 * changes.ErrorProducts[entry] / _likelihood.ProfiledVariance(trial);
        double ofVariances = changes.LogVarianceProducts[entry];

        // A profiled variance absorbs whatever changes all the terms' variances alike.
        double absorbed = _likelihood.IsProfiled ? changes.LogVarianceSums[j] * changes.LogVarianceSums[k] / _scope.Count : 0;
        return (ofErrors + ofVariances - absorbed) / (Step(j) * Step(k));
    }

    private CovarianceModel Perturbed(int coordinate)
    {
        double[] point = [.. _search.Trial];
        point[coordinate] += Step(coordinate);
        return _likelihood.ModelAt(point);
    }

    /// <summary>The step points towards the middle, so that it stays in the cube.</summary>
    private double Step(int coordinate) => _search.Trial[coordinate] > 0.5 ? -DifferenceStep : DifferenceStep;
}
