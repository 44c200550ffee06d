using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using static ActorGeo.Statistics.Numerics.PanelKernels;

namespace ActorGeo.Statistics.Placement;

/// <summary>How the kriging errors of one response covary, between candidate stations and places.</summary>
/// <remarks>
/// With v = L⁻¹c and g = t − Qᵀv as in <see cref="GlobalKriging"/>, the errors at two places have the covariance C − vᵀv′ + gᵀg′. The
/// white noise of a new observation is its own, so it is in no covariance.
/// </remarks>
internal sealed class ErrorCovariances
{
    /// <param name="places">The targets, and then the candidates.</param>
    public ErrorCovariances(Observations data, CovarianceModel model, KrigingTargets places, int targets, CancellationToken cancellation)
    {
        var stack = new ObservationStack(data);
        var covariance = new CovarianceFunction(model, stack.Bounds);
        var system = new KrigingSystem(stack, covariance);
        double[][] panels = [.. Enumerable.Range(0, places.Count).Chunk(Width).Select(own => Solve(system, stack, places, own))];
        double sill = covariance.Scales[0] * covariance.Scales[0];
        double[] x = [.. places.Sites.Select(site => site.X), .. new double[panels.Length * Width - places.Count]];
        double[] y = [.. places.Sites.Select(site => site.Y), .. new double[panels.Length * Width - places.Count]];

        // The rows of a candidate's column that are v count negatively.
        double[] Weights(int place) =>
            [
                .. Enumerable
                    .Range(0, stack.Count + stack.TrendColumns)
                    .Select(row => (row < stack.Count ? -sill : sill) * panels[place / Width][row * Width + place % Width]),
            ];
        double[][] weights = [.. Enumerable.Range(targets, places.Count - targets).Select(Weights)];
        Rows = Array.ConvertAll(weights, _ => new double[x.Length]);
        for (int c = 0; c < Rows.Length; c++)
        {
            covariance.Add(0, 0, new Lags(x, y, places.Sites[targets + c]), sill, Rows[c]);
        }

        foreach ((int p, double[] panel) in panels.Index())
        {
            cancellation.ThrowIfCancellationRequested();
            for (int c = 0; c < Rows.Length; c++)
            {
                PanelRows.AddCombination(weights[c], panel, Rows[c].AsSpan(p * Width));
            }
        }

        // The least noise keeps a second station at one place from dividing by zero.
        Noise = model.Noise(0) + 1e-8 * sill;
    }

    /// <summary>For each candidate, the covariance with each target and then each candidate.</summary>
    public double[][] Rows { get; }

    /// <summary>The variance of a new observation's white noise.</summary>
    public double Noise { get; }

    /// <returns>A panel whose columns are v and then g.</returns>
    [MethodImpl(Simd.Hot)]
    private static double[] Solve(KrigingSystem system, ObservationStack stack, KrigingTargets places, int[] own)
    {
        KrigingTargets untied = places with { Quantity = Quantity.Observation };
        Span<double> solved = new AlignedBuffer(system.Factor.BorderedRows * Width).Span;
        Span<double> column = system.NewColumn().Span;
        for (int k = 0; k < own.Length; k++)
        {
            KrigingSystem.Scatter(system.Covariances(untied, own[k], 0, column), solved[k..]);
        }

        system.Factor.Solve(solved, new double[Width]);
        double[] panel = [.. solved[..(stack.Count * Width)], .. solved.Slice(system.Factor.Rows * Width, stack.TrendColumns * Width)];
        double[] t = new double[stack.TrendColumns];
        for (int k = 0; k < own.Length; k++)
        {
            stack.TrendAt(places, own[k], 0, t);
            system.Trend.Express(t);
            for (int j = 0; j < t.Length; j++)
            {
                panel[(stack.Count + j) * Width + k] += t[j];
            }
        }

        return panel;
    }
}
