using ActorGeo.Statistics.Numerics;
using MathNet.Numerics.Interpolation;

namespace ActorGeo.Statistics.Bayes;

internal static class EffectiveRanges
{
    /// <summary>At each draw, the distance where the correlation has fallen to 0.05.</summary>
    /// <remarks>The root is found at 32 Chebyshev points of the log shape, and its logarithm is interpolated.</remarks>
    public static double[] Of(FittedModel fit)
    {
        (SpatialModel model, Draws draws) = fit;
        Interval shapes = model.Priors.Shape;
        Interval logShapes = new(Math.Log(shapes.Low), Math.Log(shapes.High));
        if (shapes.IsPoint)
        {
            double range = model.Family.EffectiveRange(shapes.Low);
            return draws.Series(d => range / draws.Correlation(d).Phi);
        }

        const int Count = 32;
        double[] nodes =
        [
            .. Enumerable.Range(0, Count).Select(k => logShapes.Middle - logShapes.Width / 2 * Math.Cos(Math.PI * k / (Count - 1))),
        ];
        var logRange = new Barycentric(
            nodes,
            [.. nodes.Select(node => Math.Log(model.Family.EffectiveRange(Math.Exp(node))))],
            [.. Enumerable.Range(0, Count).Select(k => (k % 2 == 0 ? 1 : -1) * (k is 0 or Count - 1 ? 0.5 : 1))]
        );
        return draws.Series(d => Math.Exp(logRange.Interpolate(Math.Log(draws.Correlation(d).Shape))) / draws.Correlation(d).Phi);
    }
}
