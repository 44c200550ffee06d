using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Analyses.Targets;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using MessagePack;

namespace ActorGeo.Analyses.Geostatistics.Mapping;

/// <summary>What a node needs to turn targets into blocks.</summary>
/// <param name="Order">Of the quadrature.</param>
/// <param name="TrendVaries">Whether a trend differs between the nodes of one block.</param>
[MessagePackObject]
internal sealed record AveragingData(
    [property: Key(0)] BlockData Blocks,
    [property: Key(1)] int Order,
    [property: Key(2)] DesignData[] Designs,
    [property: Key(3)] bool TrendVaries
);

/// <summary>Targets as kriging and simulation see them: points, or averages over blocks.</summary>
/// <param name="averaging">Null for points.</param>
internal sealed class KrigedPlaces(AveragingData? averaging)
{
    private readonly IBlocks? _blocks = averaging?.Blocks.ToBlocks();
    private readonly Func<Frame, double[][][]> _columns = DesignData.Columns(averaging?.Designs ?? []);

    /// <summary>A block's trend is its nodes' mean.</summary>
    public KrigingTargets ForKriging(TargetBatch targets) =>
        _blocks is null
            ? new(targets.Frame.Positions, targets.Columns, Quantity.Value)
            : new(targets.Frame.Sites, averaging!.TrendVaries ? MeanDesign(_blocks, targets.Frame) : targets.Columns, Quantity.Average)
            {
                Supports = _blocks.Supports(targets.Frame, averaging.Order),
            };

    /// <summary>The points to simulate: the targets, or every node of their blocks.</summary>
    public KrigingTargets ForSimulation(TargetBatch targets) =>
        _blocks?.Nodes(targets.Frame, averaging!.Order) is { } nodes
            ? new(nodes.Sites, _columns(nodes), Quantity.Average)
            : ForKriging(targets);

    /// <summary>Null for points; else the weights of the nodes of each block, or of all alike.</summary>
    public double[][]? Weights(TargetBatch targets) =>
        _blocks?.Supports(targets.Frame, averaging!.Order).Select(support => support.Weights).ToArray();

    private double[][][] MeanDesign(IBlocks blocks, Frame targets)
    {
        // Four nodes a side average a polynomial of the highest degree that a formula takes.
        const int Order = 4;
        BlockSupport[] supports = blocks.Supports(targets, Order);
        double[] Average(double[] column)
        {
            double[] means = new double[targets.Count];
            int node = 0;
            for (int i = 0; i < means.Length; i++)
            {
                double[] weights = supports[i % supports.Length].Weights;
                means[i] = Vectors.Dot(weights, column.AsSpan(node));
                node += weights.Length;
            }

            return means;
        }

        return Array.ConvertAll(_columns(blocks.Nodes(targets, Order)), columns => Array.ConvertAll(columns, Average));
    }
}
