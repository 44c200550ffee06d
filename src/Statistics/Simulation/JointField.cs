using System.Runtime.CompilerServices;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Statistics.Regression;

namespace ActorGeo.Statistics.Simulation;

/// <summary>
/// Realisations of a <see cref="JointModel"/> on the data's scale, a batch at a time, whole or in pieces. Threads may share it.
/// </summary>
internal sealed class JointField
{
    private const int Batch = FieldSimulator.Batch;

    private readonly JointModel _model;
    private readonly double[][][] _columns;
    private readonly FieldSimulator[] _parts;

    private JointField(JointModel model, double[][][] columns, IEnumerable<FieldSimulator> parts)
    {
        _model = model;
        _columns = columns;
        _parts = [.. parts];
    }

    /// <param name="columns">Of each of the map's designs.</param>
    public static JointField Whole(JointModel model, Site[] sites, double[][][] columns) =>
        new(model, columns, model.Parts.Select(part => Simulator(model, part, new(sites, part.Design(columns), model.Quantity))));

    /// <summary>A skeleton has no trend and no white noise, and serves only to draw its pieces.</summary>
    public static JointField Skeleton(JointModel model, Site[] nodes) =>
        new(model, [], model.Parts.Select(part => Simulator(model, part, new(nodes, [], Quantity.Average))));

    /// <inheritdoc cref="FieldSimulator.Piece"/>
    public JointField Piece(Site[] sites, double[][][] columns, Box reach) =>
        new(
            _model,
            columns,
            _parts.Zip(_model.Parts, (skeleton, part) => skeleton.Piece(new(sites, part.Design(columns), _model.Quantity), reach))
        );

    /// <returns>For each part, its free field.</returns>
    public double[][][] DrawSkeleton(RandomStream random, CancellationToken cancellation) =>
        [.. _parts.Select((part, k) => part.DrawSkeleton(StreamOf(random, k), cancellation))];

    /// <inheritdoc cref="FieldSimulator.Draw"/>
    /// <returns>For each response and then each shifted one, a panel with a row for each target.</returns>
    public double[][] Draw(RandomStream random, CancellationToken cancellation, double[][][]? skeleton = null, int piece = 0)
    {
        double[][] components = [.. _parts.SelectMany((part, k) => part.Draw(StreamOf(random, k), cancellation, skeleton?[k], piece))];
        foreach ((ModelPart part, double[] component) in _model.Parts.Zip(components).Where(one => one.First.Trend is not null))
        {
            AddTrend(part.Trend!, component);
        }

        double[][] responses = Array.ConvertAll(_model.Loadings, loadings => Combine(loadings, components));
        double[][] shifted =
        [
            .. _model.Shifts.Select((shift, i) => Shift(shift, responses[shift.Response], random.Split(-1 - i).Split(piece))),
        ];
        double[][] all = [.. responses, .. shifted];
        for (int v = 0; v < all.Length; v++)
        {
            Invert(all[v], _model.Transforms[v < responses.Length ? v : _model.Shifts[v - responses.Length].Response]);
        }

        foreach ((int i, int response) in _model.Hurdles.Index())
        {
            RemoveAbsent(all[response], components[^(_model.Hurdles.Length - i)], random.Split(-1000 - i).Split(piece));
        }

        return all;
    }

    private static FieldSimulator Simulator(JointModel model, ModelPart part, KrigingTargets targets) =>
        new(part.Observations, part.Model, part.Neighbourhood, targets, model.IsConditional);

    /// <summary>The first part has the batch's own stream, so that a model of one part gives the realisations of its simulator.</summary>
    private static RandomStream StreamOf(RandomStream random, int part) => part == 0 ? random : random.Split(1000 + part);

    private static double[] Combine(double[] loadings, double[][] components)
    {
        double[] sum = new double[components[0].Length];
        foreach ((double loading, double[] component) in loadings.Zip(components).Where(term => term.First != 0))
        {
            Vectors.AddScaled(sum, loading, component);
        }

        return sum;
    }

    [MethodImpl(Simd.Hot)]
    private static void Invert(double[] values, Transform transform)
    {
        foreach (ref double value in values.AsSpan())
        {
            value = transform.Invert(value);
        }
    }

    [MethodImpl(Simd.Hot)]
    private static void RemoveAbsent(double[] amounts, double[] logits, RandomStream random)
    {
        for (int i = 0; i < amounts.Length; i++)
        {
            amounts[i] = random.Uniform() >= Transform.Logit.Invert(logits[i]) ? 0 : amounts[i];
        }
    }

    private void AddTrend(DrawnTrend trend, double[] panel)
    {
        double[][] columns = _columns[trend.Design];
        double[] coefficients =
        [
            .. columns.SelectMany((_, c) => Enumerable.Range(0, Batch).Select(r => trend.Coefficients[r % trend.Coefficients.Length][c])),
        ];
        PanelRows.AddProducts(columns, 1, coefficients, panel);
    }

    [MethodImpl(Simd.Hot)]
    private double[] Shift(ResponseShift shift, double[] present, RandomStream random)
    {
        double[] trend = Combine(shift.Coefficients, _columns[shift.Design]);
        double sd = Math.Sqrt(shift.NoiseVariance);
        double[] shifted = new double[present.Length];
        NormalNoise.Fill(random, shifted);
        for (int i = 0; i < shifted.Length; i++)
        {
            shifted[i] = trend[i / Batch] + shift.Slope * present[i] + sd * shifted[i];
        }

        return shifted;
    }
}
