using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Vecchia;

namespace ActorGeo.Statistics.Variograms;

/// <summary>The Gaussian likelihood of one response, or the restricted one, as a function in the unit cube.</summary>
/// <remarks>
/// The trend is profiled out. So is the overall variance when every sill is free or zero: the last free one is then held, and
/// the others are searched relative to it.
/// </remarks>
internal sealed class LikelihoodFit
{
    /// <summary>A sill is LinearBelow × (e^(u × LogSpan) − 1) variances. That is logarithmic above this share, yet reaches zero.</summary>
    private const double LinearBelow = 1e-3;

    /// <summary>With this, u = 1 is about ten thousand variances, as a range far beyond the data can need.</summary>
    private const double LogSpan = 16.2;

    /// <summary>A search starts with at least this share of the variance in each sill, or the structure's range would not matter.</summary>
    private const double LeastStartingShare = 0.05;

    private readonly LikelihoodScope _scope;
    private readonly FreeParameters _free;

    /// <summary>The structures whose sills are coordinates.</summary>
    private readonly int[] _searched;

    /// <summary>The structure whose sill is held; −1 unless the variance is profiled.</summary>
    private readonly int _held;

    /// <param name="isSmooth">As in <see cref="FreeParameters"/>.</param>
    public LikelihoodFit(LikelihoodScope scope, CovarianceModel template, bool isSmooth = false)
    {
        _scope = scope;
        _free = new FreeParameters(template, scope.Cutoff, isSmooth);

        // White noise comes first, so that it is not the sill that is held: it is often zero.
        int[] free =
        [
            .. template.Structures.Index().Where(s => s.Item.HasFreeSill).OrderBy(s => !s.Item.Family.IsNoise).Select(s => s.Index),
        ];
        bool profiled = free.Length > 0 && template.Structures.All(structure => !(structure.Sill[0, 0] > 0));
        _searched = profiled ? free[..^1] : free;
        _held = profiled ? free[^1] : -1;
    }

    /// <summary>Whether the overall variance is profiled out.</summary>
    public bool IsProfiled => _held >= 0;

    private int DegreesOfFreedom => _scope.Count - (_scope.Restricted ? _scope.TrendColumns : 0);

    /// <summary>Where to start: a fitted model with its free ranges stretched, and no free sill near zero.</summary>
    public double[] Start(CovarianceModel guess, double stretch)
    {
        double Share(int s) => Math.Max(LeastStartingShare, guess.Structures[s].Sill[0, 0] / Unit(guess.Structures[s]));
        double Coordinate(int s) => Math.Log(1 + Share(s) / (IsProfiled ? Share(_held) : 1) / LinearBelow) / LogSpan;

        // The likelihood is nearly flat in a range far beyond the cutoff, so the search does not start there.
        double[] shapes = _free.PointOf(guess.Map(s => s with { Range = Math.Min(s.Range, 3 * _scope.Cutoff) * stretch }));
        return [.. shapes, .. _searched.Select(Coordinate)];
    }

    /// <summary>The exact parts of any model's likelihood. One thread uses the result.</summary>
    public static Func<CovarianceModel, LikelihoodParts> Exact(Observations observations)
    {
        var stack = new ObservationStack(observations);
        PanelCholesky? storage = null;
        return model =>
        {
            var covariance = new CovarianceFunction(model, stack.Bounds);
            var system = new KrigingSystem(stack, covariance, storage);
            storage = system.Factor;
            return new(covariance.Scales[0], system.Factor.LogDeterminant(), system.Trend.ResidualSquares, system.Trend.LogDeterminant);
        };
    }

    /// <summary>The parts in Vecchia's approximation, for any model with a sill.</summary>
    public static Func<CovarianceModel, LikelihoodParts> Approximate(Observations observations, int neighbours)
    {
        TermBlock[] blocks = [.. new ConditioningSets(observations, neighbours).Blocks()];
        return model =>
        {
            var covariance = new CovarianceFunction(model);
            return TermSums.Total(blocks.Select(block => block.Sum(covariance, default))).ToParts(covariance.Scales[0]);
        };
    }

    /// <summary>The model at a point, before its overall variance is profiled.</summary>
    public CovarianceModel ModelAt(double[] point)
    {
        Structure[] structures = [.. _free.At(point).Structures];
        foreach ((int i, int s) in _searched.Append(_held).Where(s => s >= 0).Index())
        {
            double share = s == _held ? 1 : LinearBelow * double.ExpM1(point[_free.Count + i] * LogSpan);
            structures[s] = structures[s] with { Sill = SillMatrix.Of(1, (_, _) => share * Unit(structures[s])) };
        }

        return new(structures);
    }

    /// <summary>−2 log L = n log 2πσ² + log |R| + rᵀR⁻¹r / σ².</summary>
    /// <remarks>The restricted likelihood has n − p for the first n, and adds log |XᵀR⁻¹X / n|.</remarks>
    public double Deviance(LikelihoodParts parts)
    {
        double profiled = ProfiledVariance(parts);
        double ofVariance = DegreesOfFreedom * Math.Log(Math.Tau * profiled * parts.Scale * parts.Scale);
        double ofTrend = _scope.Restricted ? parts.TrendLogDeterminant - _scope.TrendColumns * Math.Log(_scope.Count) : 0;
        return ofVariance + parts.LogDeterminant + parts.ResidualSquares / profiled + ofTrend;
    }

    /// <param name="parts">The parts of <see cref="ModelAt"/> that point.</param>
    public ModelFit Result(double[] point, LikelihoodParts parts, bool hasConverged)
    {
        double profiled = ProfiledVariance(parts);
        CovarianceModel model = ModelAt(point).Map(structure => structure with { Sill = SillMatrix.Scale(structure.Sill, profiled) });
        return new(_free.InOrder(model), Deviance(parts), hasConverged);
    }

    /// <summary>The variance that maximises the likelihood, as a multiple of the model's own; 1 if it is not profiled.</summary>
    public double ProfiledVariance(LikelihoodParts parts) => IsProfiled ? parts.ResidualSquares / DegreesOfFreedom : 1;

    /// <summary>The sill that amounts to the residuals' variance.</summary>
    private double Unit(Structure structure) =>
        structure.Family.Kind == StructureKind.Unbounded ? _scope.Variance / Math.Pow(_scope.Cutoff, structure.Shape) : _scope.Variance;
}

/// <summary>What a likelihood needs to know of the data, besides its <see cref="LikelihoodParts"/>.</summary>
/// <param name="Variance">The mean square of the least-squares residuals.</param>
/// <param name="Cutoff">The longest distance of interest.</param>
internal sealed record LikelihoodScope(int Count, int TrendColumns, double Variance, double Cutoff, bool Restricted)
{
    public static LikelihoodScope Of(Observations observations, double cutoff, bool restricted)
    {
        double[] residuals = Array.FindAll(observations.Responses[0].Residuals(), double.IsFinite);
        return new(
            residuals.Length,
            observations.Responses[0].Design.Length,
            residuals.Average(residual => residual * residual),
            cutoff,
            restricted
        );
    }
}

/// <summary>The algebra of one model, exact or approximate, with R its correlation matrix.</summary>
/// <param name="Scale">The standard deviation of an observation.</param>
/// <param name="LogDeterminant">log |R|.</param>
/// <param name="ResidualSquares">What generalised least squares leaves of the scaled values.</param>
/// <param name="TrendLogDeterminant">log |XᵀR⁻¹X|.</param>
internal readonly record struct LikelihoodParts(double Scale, double LogDeterminant, double ResidualSquares, double TrendLogDeterminant);
