using System.Collections.Concurrent;
using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using static ActorGeo.Statistics.Numerics.PanelKernels;

namespace ActorGeo.Statistics.Kriging;

/// <summary>Kriging from all the observations, with one factorisation.</summary>
/// <remarks>
/// For a target's covariances c and row x of the design, let v = L⁻¹c and t = R⁻ᵀx. The estimate is vᵀr + tᵀβ, and its
/// variance is C(0) − |v|² + |t − Qᵀv|².
/// </remarks>
/// <param name="patches">Where point targets of one response may be solved by a <see cref="KrigingPatch"/>; null for nowhere.</param>
internal sealed class GlobalKriging(ObservationStack stack, CovarianceFunction covariance, Grid? patches = null) : IKriging
{
    /// <summary>A row that the trend alone fits exactly keeps less than this share of its precision.</summary>
    private const double LeastPrecisionShare = 1e-9;

    private readonly KrigingSystem _system = new(stack, covariance);
    private readonly ConcurrentDictionary<int, Lazy<KrigingPatch?>> _patches = [];

    public Estimates Predict(KrigingTargets targets, CancellationToken cancellation)
    {
        var estimates = new Estimates(stack.Parts.Length, targets.Count) { Jitter = _system.Jitter };
        Span<double> panel = new AlignedBuffer(_system.Factor.BorderedRows * Width).Span;

        // A target at an observation shares its nugget, which no patch holds.
        bool usesPatches = patches is not null && stack.IsFlat && stack.Parts.Length == 1 && targets.Quantity == Quantity.Value;
        int CellOf(int target) =>
            usesPatches && stack.RowsAt(targets.Sites[target]).Length == 0 ? patches!.CellAt(targets.Sites[target]) : -1;
        foreach (IGrouping<int, int> cell in Enumerable.Range(0, targets.Count).GroupBy(CellOf))
        {
            KrigingPatch? patch = cell.Key < 0 ? null : _patches.GetOrAdd(cell.Key, NewPatch).Value;
            Predict(targets, [.. cell], patch, panel, estimates, cancellation);
        }

        return estimates;
    }

    /// <remarks>
    /// With P = L⁻ᵀ(I − QQᵀ)L⁻¹, the errors of a row's entries G are P_GG⁻¹(Pz)_G, and their covariance is P_GG⁻¹ (Dubrule 1983).
    /// </remarks>
    public Estimates LeaveOneOut(int[] rows, CancellationToken cancellation)
    {
        int responses = stack.Parts.Length;
        int rowsInPanel = Width / responses;
        var estimates = new Estimates(responses, rows.Length) { Jitter = _system.Jitter };
        Span<double> panel = new AlignedBuffer(_system.Factor.BorderedRows * Width).Span;
        Span<double> squares = new double[Width];
        for (int first = 0; first < rows.Length; first += rowsInPanel)
        {
            cancellation.ThrowIfCancellationRequested();
            int count = Math.Min(rowsInPanel, rows.Length - first);
            panel.Clear();
            for (int k = 0; k < count * responses; k++)
            {
                ObservationStack.Part part = stack.Parts[k % responses];
                if (part.IndexOf(rows[first + k / responses]) is >= 0 and int i)
                {
                    panel[(part.First + i) * Width + k] = 1;
                }
            }

            _system.Factor.Solve(panel, squares, zeros: panel.IndexOf(1) / Width);
            for (int k = 0; k < count; k++)
            {
                Predict(rows[first + k], panel[(k * responses)..], squares[(k * responses)..], estimates, first + k);
            }
        }

        return estimates;
    }

    private Lazy<KrigingPatch?> NewPatch(int cell) => new(() => KrigingPatch.TryBuild(_system, stack, covariance, patches!.BoxOf(cell)));

    [MethodImpl(Simd.Hot)]
    private void Predict(
        KrigingTargets targets,
        int[] places,
        KrigingPatch? patch,
        Span<double> panel,
        Estimates estimates,
        CancellationToken cancellation
    )
    {
        Site[] sites = targets.Sites.At(places);
        Span<double> column = patch is null ? _system.NewColumn().Span : [];
        Span<double> explained = new double[Width];
        Span<double> t = new double[stack.TrendColumns];
        for (int a = 0; a < stack.Parts.Length; a++)
        {
            double[] priors = targets.PriorVariances(covariance, a);
            for (int first = 0; first < places.Length; first += Width)
            {
                cancellation.ThrowIfCancellationRequested();
                ReadOnlySpan<int> own = places.AsSpan(first, Math.Min(Width, places.Length - first));

                // The border is −Qᵀv and then −rᵀv.
                Span<double> border = patch is null
                    ? Solve(targets, own, a, panel, column, explained)
                    : patch.Solve(sites.AsSpan(first, own.Length), panel, explained);
                for (int k = 0; k < own.Length; k++)
                {
                    stack.TrendAt(targets, own[k], a, t);
                    _system.Trend.Express(t);
                    double mean = -border[t.Length * Width + k];
                    double variance = priors[priors.Length == 1 ? 0 : own[k]] - explained[k];
                    for (int j = 0; j < t.Length; j++)
                    {
                        double gap = t[j] + border[j * Width + k];
                        mean += t[j] * _system.Trend.Coefficients[j];
                        variance += gap * gap;
                    }

                    estimates.Set(a, own[k], stack.Parts[a].Mean + covariance.Scales[a] * mean, variance, covariance.Scales[a]);
                }
            }
        }
    }

    /// <summary>For up to a panel of targets, gives |v|² and returns the border.</summary>
    private Span<double> Solve(
        KrigingTargets targets,
        ReadOnlySpan<int> places,
        int a,
        Span<double> panel,
        Span<double> column,
        Span<double> explained
    )
    {
        // A full panel overwrites every covariance, so only what follows them need be cleared.
        panel[(places.Length < Width ? 0 : stack.Count * Width)..].Clear();
        for (int k = 0; k < places.Length; k++)
        {
            KrigingSystem.Scatter(_system.Covariances(targets, places[k], a, column), panel[k..]);
        }

        _system.Factor.Solve(panel, explained);
        return panel[(_system.Factor.Rows * Width)..];
    }

    /// <param name="columns">The solved unit vectors of the row's entries, a column for each response.</param>
    private void Predict(int row, ReadOnlySpan<double> columns, ReadOnlySpan<double> squares, Estimates estimates, int target)
    {
        int[] present = [.. Enumerable.Range(0, stack.Parts.Length).Where(a => stack.Parts[a].IndexOf(row) >= 0)];
        int order = present.Length;
        int border = _system.Factor.Rows * Width;
        double[] precision = new double[order * order];
        double[] errors = new double[order];
        for (int i = 0; i < order; i++)
        {
            errors[i] = -columns[border + stack.TrendColumns * Width + present[i]];
            for (int j = 0; j <= i; j++)
            {
                precision[i * order + j] =
                    (i == j ? squares[present[i]] : Dot(columns, present[i], present[j], stack.Count))
                    - Dot(columns[border..], present[i], present[j], stack.TrendColumns);
            }

            if (precision[i * order + i] < LeastPrecisionShare * squares[present[i]])
            {
                return;
            }
        }

        if (!SmallCholesky.TryFactorise(precision, order))
        {
            return;
        }

        SmallCholesky.SolveLower(precision, order, errors);
        SmallCholesky.SolveUpper(precision, order, errors);
        foreach ((int i, int a) in present.Index())
        {
            // The variance is a diagonal entry of the precision's inverse, |L⁻¹eᵢ|².
            double[] unit = new double[order];
            unit[i] = 1;
            SmallCholesky.SolveLower(precision, order, unit);
            double observed = stack.Source.Responses[a].Values[row];
            estimates.Set(a, target, observed - covariance.Scales[a] * errors[i], Vectors.Dot(unit, unit), covariance.Scales[a]);
        }
    }

    private static double Dot(ReadOnlySpan<double> panel, int left, int right, int rows)
    {
        double sum = 0;
        for (int at = 0; at < rows * Width; at += Width)
        {
            sum += panel[at + left] * panel[at + right];
        }

        return sum;
    }
}
