using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Randomness;
using static ActorGeo.Statistics.Numerics.PanelKernels;

namespace ActorGeo.Statistics.Simulation;

/// <summary>Gaussian realisations of every response at every target, <see cref="Batch"/> at a time. Threads may share it.</summary>
/// <remarks>
/// A free field Z is drawn at the observations and the targets together, as a sum of independent fields for each structure and
/// each principal component of its sill. An <see cref="IConditioning"/> then brings in the data.
/// A map too large to hold is drawn in pieces. One simulator draws the free field at a skeleton of sites over the whole map, and the
/// simulator of each <see cref="Piece"/> carries it on from the observations and the part of the skeleton that is near.
/// </remarks>
internal sealed class FieldSimulator
{
    public const int Batch = Width;

    /// <summary>A principal component with less than this share of the variance is the rounding error of a singular sill.</summary>
    private const double NegligibleVariance = 1e-14;

    private readonly ObservationStack _stack;
    private readonly CovarianceFunction _covariance;
    private readonly Site[] _targets;
    private readonly Structure[] _structures;

    /// <summary>In a piece: the places of its given sites among the observations and the skeleton. Otherwise there are none.</summary>
    private readonly int[] _given = [];
    private readonly Func<KrigingTargets, IConditioning> _conditioningOf;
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
        _targets = targets.Sites;
        _covariance = new CovarianceFunction(model, _stack.Bounds);
        Site[] sites = [.. observations.Sites, .. targets.Sites];
        Box region = Box.Around(sites);
        _structures = [.. model.Structures.Select(structure => structure.BoundedOver(region))];
        _factors = [.. _structures.SelectMany(structure => FactorsOf(structure, sites, targets))];
        _conditioningOf = IConditioning.Prepare(_stack, model, neighbourhood, conditional);
        _conditioning = _conditioningOf(targets);
    }

    private FieldSimulator(FieldSimulator skeleton, KrigingTargets targets, Box reach)
    {
        Site[] observed = skeleton._stack.Source.Sites;
        int[] near = [.. Enumerable.Range(0, skeleton._targets.Length).Where(node => reach.Contains(skeleton._targets[node]))];
        Site[] sites = [.. observed, .. skeleton._targets.At(near), .. targets.Sites];
        _stack = skeleton._stack;
        _targets = targets.Sites;
        _covariance = skeleton._covariance;
        _structures = skeleton._structures;
        _given = [.. Enumerable.Range(0, observed.Length), .. near.Select(node => observed.Length + node)];
        _factors = [.. _structures.SelectMany(structure => FactorsOf(structure, sites, targets))];
        _conditioningOf = skeleton._conditioningOf;
        _conditioning = _conditioningOf(targets);
    }

    /// <summary>The most that was added to the diagonal of the observations' correlations.</summary>
    public double Jitter => _conditioning.Jitter;

    /// <summary>The simulator of some targets, for a simulator whose own targets are a skeleton.</summary>
    /// <param name="reach">It holds the targets, and the nodes of the skeleton that surround them.</param>
    public FieldSimulator Piece(KrigingTargets targets, Box reach) => new(this, targets, reach);

    /// <returns>
    /// For each factor of the free field, a panel with a row for each observation; and then, unless it is white, each target.
    /// </returns>
    public double[][] DrawSkeleton(RandomStream random, CancellationToken cancellation)
    {
        double[] unit = GC.AllocateUninitializedArray<double>((_stack.Source.Sites.Length + _targets.Length) * Width);
        double[] Draw(Factor factor, int index)
        {
            factor.Field.Draw(random.Split(index), unit, cancellation);
            double[] panel = new double[factor.Field.Rows.Length * Width];
            AddRows(unit, factor.Field.Rows, 1, panel);
            return panel;
        }

        return [.. _factors.Select(Draw)];
    }

    /// <param name="skeleton">For a piece, what <see cref="DrawSkeleton"/> gave with the same random stream.</param>
    /// <param name="piece">The piece's number, which keys its own random numbers.</param>
    /// <returns>For each response, a panel with a row for each target. A row is NaN where kriging gives no estimate.</returns>
    [MethodImpl(Simd.Hot)]
    public double[][] Draw(RandomStream random, CancellationToken cancellation, double[][]? skeleton = null, int piece = 0)
    {
        int observed = _stack.Source.Sites.Length;
        int leading = Math.Max(observed, _given.Length);
        double[][] fields = [.. _stack.Parts.Select(_ => new double[_targets.Length * Width])];
        double[] unit = GC.AllocateUninitializedArray<double>((leading + _targets.Length) * Width);
        double[] misfits = new double[_stack.Count * Width];
        for (int a = 0; a < fields.Length; a++)
        {
            ObservationStack.Part part = _stack.Parts[a];
            for (int i = 0; i < part.Count; i++)
            {
                misfits.AsSpan((part.First + i) * Width, Width).Fill(part.Deviations[i] / _covariance.Scales[a]);
            }

            double[][] alternatives = _stack.Source.Responses[a].Alternatives ?? [];
            for (int i = 0; alternatives.Length > 0 && i < part.Count * Width; i++)
            {
                misfits[part.First * Width + i] = alternatives[i % Width % alternatives.Length][i / Width] / _covariance.Scales[a];
            }
        }

        foreach ((int index, (IUnitField field, double[] loadings)) in _factors.Index())
        {
            int beforeTargets = field is WhiteField ? observed : leading;
            for (int i = 0; skeleton is not null && i < beforeTargets; i++)
            {
                skeleton[index].AsSpan(_given[i] * Width, Width).CopyTo(unit.AsSpan(field.Rows[i] * Width));
            }

            // The same waves give the same field wherever they are summed.
            bool isShared = skeleton is null || field is SpectralField;
            field.Draw(isShared ? random.Split(index) : random.Split(index).Split(piece), unit, cancellation);
            for (int a = 0; a < fields.Length; a++)
            {
                AddRows(unit, field.Rows.At(_stack.Parts[a].Rows), -loadings[a], misfits.AsSpan(_stack.Parts[a].First * Width));
                AddRows(unit, field.Rows.AsSpan(beforeTargets), loadings[a], fields[a]);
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

        // Measurement error belongs to observations alone, and a nugget cancels in an average.
        bool isValue = targets.Quantity == Quantity.Value;
        bool reachesTargets = isValue ? structure.Family.Kind == StructureKind.Nugget : targets.Quantity == Quantity.Observation;
        IUnitField field = structure.Family.IsNoise
            ? new WhiteField(_stack, reachesTargets ? targets.Sites : [], areTied: isValue, areRowsGiven: _given.Length > 0)
            : IUnitField.Of(structure, sites, _given.Length);
        return components.Select(own => new Factor(field, [.. own.Loadings.Select(loading => loading * Math.Sqrt(own.Variance))]));
    }

    /// <param name="Loadings">How much of the field each scaled response takes.</param>
    private sealed record Factor(IUnitField Field, double[] Loadings);
}
