using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Variograms;

/// <summary>The Gaussian likelihood of one response, or the restricted one, as a function in the unit cube. One thread uses it.</summary>
/// <remarks>
/// The trend is profiled out. So is the overall variance when every sill is free or zero: the last free one is then held, and
/// the others are searched relative to it.
/// </remarks>
internal sealed class LikelihoodFit
{
    /// <summary>A sill is Least × (e^(u × Span) − 1) variances, which runs from 0 to ten thousand.</summary>
    private const double Least = 1e-3,
        Span = 16.2;

    private readonly ObservationStack _stack;
    private readonly FreeParameters _free;
    private readonly bool _restricted;
    private readonly double _variance,
        _cutoff;
    private readonly int[] _searched;
    private readonly int _held;
    private PanelCholesky? _storage;

    public LikelihoodFit(Observations observations, CovarianceModel template, double cutoff, bool restricted)
    {
        (_stack, _free, _restricted, _cutoff) = (
            new ObservationStack(observations),
            new FreeParameters(template, cutoff),
            restricted,
            cutoff
        );
        _variance = observations.Responses[0].Residuals().Where(double.IsFinite).Average(residual => residual * residual);
        int[] free =
        [
            .. template.Structures.Index().Where(s => s.Item.HasFreeSill).OrderBy(s => !s.Item.Family.IsNoise).Select(s => s.Index),
        ];
        bool profiled = free.Length > 0 && template.Structures.All(structure => !(structure.Sill[0, 0] > 0));
        (_searched, _held) = profiled ? (free[..^1], free[^1]) : (free, -1);
    }

    /// <summary>Where to start: a fitted model with its free ranges stretched, and no free sill near zero.</summary>
    public double[] Start(CovarianceModel guess, double stretch)
    {
        double Share(int s) => Math.Max(0.05, guess.Structures[s].Sill[0, 0] / Unit(guess.Structures[s]));
        double[] shapes = _free.PointOf(guess.Map(s => s with { Range = Math.Min(s.Range, 3 * _cutoff) * stretch }));
        return [.. shapes, .. _searched.Select(s => Math.Log(1 + Share(s) / (_held < 0 ? 1 : Share(_held)) / Least) / Span)];
    }

    /// <summary>−2 times the log-likelihood.</summary>
    public double Deviance(double[] point) => Evaluate(point).Deviance;

    public ModelFit Result(Simplex search)
    {
        (CovarianceModel model, double deviance) = Evaluate(search.Best);
        return new(_free.InOrder(model), deviance, search.HasConverged);
    }

    /// <summary>The sill that amounts to the residuals' variance.</summary>
    private double Unit(Structure structure) =>
        structure.Family.Kind == StructureKind.Unbounded ? _variance / Math.Pow(_cutoff, structure.Shape) : _variance;

    private (CovarianceModel Model, double Deviance) Evaluate(double[] point)
    {
        Structure[] structures = [.. _free.At(point).Structures];
        foreach ((int i, int s) in _searched.Append(_held).Where(s => s >= 0).Index())
        {
            double share = s == _held ? 1 : Least * double.ExpM1(point[_free.Count + i] * Span);
            structures[s] = structures[s] with { Sill = SillMatrix.Of(1, (_, _) => share * Unit(structures[s])) };
        }

        var model = new CovarianceModel(structures);
        var covariance = new CovarianceFunction(model, _stack.Bounds);
        var system = new KrigingSystem(_stack, covariance, _storage);
        _storage = system.Factor;
        int freedom = _stack.Count - (_restricted ? _stack.TrendColumns : 0);
        double factor = _held < 0 ? 1 : system.Trend.ResidualSquares / freedom;
        double deviance =
            freedom * Math.Log(Math.Tau * factor * covariance.Scales[0] * covariance.Scales[0])
            + system.Factor.LogDeterminant()
            + system.Trend.ResidualSquares / factor
            + (_restricted ? system.Trend.LogDeterminant - _stack.TrendColumns * Math.Log(_stack.Count) : 0);
        return (model.Map(structure => structure with { Sill = SillMatrix.Scale(structure.Sill, factor) }), deviance);
    }
}
