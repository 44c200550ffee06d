using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Vecchia;

namespace ActorGeo.Statistics.Kriging;

/// <summary>Simple, ordinary or universal kriging or cokriging, as the observations' trends decide. Threads may share it.</summary>
internal interface IKriging
{
    /// <param name="neighbourhood">For each response; null to use every observation.</param>
    /// <param name="patches">For global kriging of a large map, its <see cref="KrigingPatch.Layout"/>.</param>
    static IKriging Of(Observations observations, CovarianceModel model, Neighbourhood? neighbourhood, Grid? patches = null)
    {
        if (neighbourhood is { IsVecchia: true, Count: int count, Adapts: bool adapts })
        {
            return new VecchiaKriging(observations, model, count, adapts);
        }

        var stack = new ObservationStack(observations);
        var covariance = new CovarianceFunction(model, stack.Bounds);
        return neighbourhood is { } local ? new LocalKriging(stack, covariance, local) : new GlobalKriging(stack, covariance, patches);
    }

    Estimates Predict(KrigingTargets targets, CancellationToken cancellation);

    /// <summary>Predicts the observations of each row from the other rows.</summary>
    Estimates LeaveOneOut(int[] rows, CancellationToken cancellation);
}

/// <summary>Normal predictives, for each response at each target.</summary>
/// <remarks>Both numbers are NaN where no observation is near, or those that are do not determine the trend.</remarks>
internal sealed class Estimates(int responses, int targets)
{
    /// <summary>A variance below this share of an observation's is rounding error, of either sign.</summary>
    private const double Rounding = 1e-13;

    public double[][] Means { get; } = Empty(responses, targets);

    public double[][] Sds { get; } = Empty(responses, targets);

    /// <summary>The most that was added to the diagonal of a correlation matrix.</summary>
    public double Jitter { get; set; }

    public Adaptation Adaptation { get; init; }

    /// <param name="variance">The variance in units of the square of <paramref name="scale"/>.</param>
    public void Set(int response, int target, double mean, double variance, double scale)
    {
        bool isKnown = !double.IsNaN(mean + variance);
        double sd = variance > Rounding ? scale * Math.Sqrt(variance) : 0;
        Means[response][target] = isKnown ? mean : double.NaN;
        Sds[response][target] = isKnown ? sd : double.NaN;
    }

    private static double[][] Empty(int responses, int targets) =>
        [.. Enumerable.Range(0, responses).Select(_ => Enumerable.Repeat(double.NaN, targets).ToArray())];
}
