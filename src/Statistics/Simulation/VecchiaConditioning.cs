using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Statistics.Vecchia;
using static ActorGeo.Statistics.Numerics.PanelKernels;

namespace ActorGeo.Statistics.Simulation;

/// <summary>Adds the misfit's one trend over all the data, and then the rest of it, kriged from each target's surroundings.</summary>
/// <param name="deviations">For an unconditional field, the data, about whose trend one is drawn; else null.</param>
internal sealed class VecchiaConditioning(VecchiaKriging kriging, KrigingTargets targets, double[]? deviations) : IConditioning
{
    private readonly LocalConditioning? _rest = deviations is not null
        ? null
        : new(new WeightTable(targets, (places, sink) => kriging.Weigh(targets.Subset(places), null, sink, default)), targets);

    public double Jitter => _rest?.Jitter ?? 0;

    public void Apply(ReadOnlySpan<double> misfits, double[][] fields, RandomStream random, CancellationToken cancellation)
    {
        double[] rest = [.. misfits];
        double[] column = new double[misfits.Length / Width];
        double[] coefficients = new double[kriging.Design.Length * Width];
        for (int r = 0; r < Width; r++)
        {
            for (int i = 0; i < column.Length; i++)
            {
                column[i] = rest[i * Width + r];
            }

            double[] estimates = kriging.Trend.Coefficients(deviations ?? column);
            double[] errors = Array.ConvertAll(estimates, _ => deviations is null ? 0 : random.Normal());
            kriging.Trend.Colour(errors);
            for (int k = 0; k < estimates.Length; k++)
            {
                coefficients[k * Width + r] = estimates[k] + errors[k];
            }
        }

        PanelRows.AddProducts(targets.Design[0], 1, coefficients, fields[0]);
        PanelRows.AddProducts(kriging.Design, -1, coefficients, rest);
        _rest?.Apply(rest, fields, random, cancellation);
    }
}
