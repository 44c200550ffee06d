using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Statistics.Vecchia;
using static ActorGeo.Statistics.Numerics.PanelKernels;

namespace ActorGeo.Statistics.Simulation;

/// <summary>Gaussian realisations of every response at every target, <see cref="Batch"/> at a time. Threads may share it.</summary>
/// <remarks>
/// A free field Z is drawn at the observations and the targets together, as a sum of independent fields for each structure and
/// each principal component of its sill. An <see cref="IConditioning"/> then brings in the data.
/// </remarks>
internal sealed class FieldSimulator
{
    public const int Batch = Width;

    /// <summary>A principal component with less than this share of the variance is the rounding error of a singular sill.</summary>
    private const double NegligibleVariance = 1e-14;

    private readonly ObservationStack _stack;
    private readonly CovarianceFunction _covariance;
    private readonly int _targets;
    private readonly Factor[] _factors;
    private readonly IConditioning _conditioning;

    /// <param name="targets">Points. For <see cref="Quantity.Average"/>, their white noise is left out.</param>
    /// <param name="conditional">If not, the data gives only the trend, and the model must be bounded.</param>
    public FieldSimulator(
        Observations observations,
        CovarianceModel model,
        Neighbourhood? neighbourhood,
        KrigingTargets targets,
        bool conditional
    )
    {
        _stack = new ObservationStack(observations);
        _targets = targets.Count;
        _covariance = new CovarianceFunction(model, _stack.Bounds);
        Site[] sites = [.. observations.Sites, .. targets.Sites];
        Box region = Box.Around(sites);
        _factors = [.. model.Structures.SelectMany(structure => FactorsOf(structure.BoundedOver(region), sites, targets))];
        if (neighbourhood is { IsVecchia: true, Count: int count })
        {
            double[]? deviations = conditional ? null : [.. _stack.Parts[0].Deviations.Select(value => value / _covariance.Scales[0])];
            _conditioning = new VecchiaConditioning(new VecchiaKriging(observations, model, count), targets, deviations);
        }
        else if (!conditional)
        {
            _conditioning = new TrendConditioning(_stack, _covariance, targets);
        }
        else if (neighbourhood is { } local)
        {
            var weights = new WeightTable(new LocalKriging(_stack, _covariance, local), targets, sequential: false);
            _conditioning = new LocalConditioning(weights, targets);
        }
        else
        {
            _conditioning = new GlobalConditioning(_stack, _covariance, targets);
        }
    }

    /// <summary>The most that was added to the diagonal of the observations' correlations.</summary>
    public double Jitter => _conditioning.Jitter;

    /// <returns>For each response, a panel with a row for each target. A row is NaN where kriging gives no estimate.</returns>
    [MethodImpl(Simd.Hot)]
    public double[][] Draw(RandomStream random, CancellationToken cancellation)
    {
        int observed = _stack.Source.Sites.Length;
        double[][] fields = [.. _stack.Parts.Select(_ => new double[_targets * Width])];
        double[] unit = GC.AllocateUninitializedArray<double>((observed + _targets) * Width);
        double[] misfits = new double[_stack.Count * Width];
        for (int a = 0; a < fields.Length; a++)
        {
            ObservationStack.Part part = _stack.Parts[a];
            for (int i = 0; i < part.Count; i++)
            {
                misfits.AsSpan((part.First + i) * Width, Width).Fill(part.Deviations[i] / _covariance.Scales[a]);
            }
        }

        foreach ((int index, (IUnitField field, double[] loadings)) in _factors.Index())
        {
            field.Draw(random.Split(index), unit, cancellation);
            for (int a = 0; a < fields.Length; a++)
            {
                AddRows(unit, field.Rows.At(_stack.Parts[a].Rows), -loadings[a], misfits.AsSpan(_stack.Parts[a].First * Width));
                AddRows(unit, field.Rows.AsSpan(observed), loadings[a], fields[a]);
            }
        }

        _conditioning.Apply(misfits, fields, random.Split(_factors.Length), cancellation);
        for (int a = 0; a < fields.Length; a++)
        {
            double mean = _stack.Parts[a].Mean;
            double scale = _covariance.Scales[a];
            foreach (ref double value in fields[a].AsSpan())
            {
                value = mean + scale * value;
            }
        }

        return fields;
    }

    [MethodImpl(Simd.Hot)]
    private static void AddRows(ReadOnlySpan<double> panel, ReadOnlySpan<int> rows, double weight, Span<double> destination)
    {
        for (int i = 0; i < rows.Length; i++)
        {
            Vectors.AddScaled(destination.Slice(i * Width, Width), weight, panel.Slice(rows[i] * Width, Width));
        }
    }

    /// <summary>A factor for each principal component of a structure's sill. They draw independently from one field.</summary>
    private IEnumerable<Factor> FactorsOf(Structure structure, Site[] sites, KrigingTargets targets)
    {
        double[] scales = _covariance.Scales;
        double[,] sill = SillMatrix.Of(scales.Length, (a, b) => structure.Sill[a, b] / (scales[a] * scales[b]));
        PrincipalComponent[] components = Array.FindAll(SillMatrix.Components(sill), component => component.Variance > NegligibleVariance);
        if (components.Length == 0)
        {
            return [];
        }

        // Measurement error belongs to the observations alone, and a nugget cancels in an average.
        bool reachesTargets = structure.Family.Kind == StructureKind.Nugget && targets.Quantity == Quantity.Value;
        IUnitField field = structure.Family.IsNoise
            ? new WhiteField(_stack, reachesTargets ? targets.Sites : [])
            : IUnitField.Of(structure, sites);
        return components.Select(own => new Factor(field, [.. own.Loadings.Select(loading => loading * Math.Sqrt(own.Variance))]));
    }

    /// <param name="Loadings">How much of the field each scaled response takes.</param>
    private sealed record Factor(IUnitField Field, double[] Loadings);
}
