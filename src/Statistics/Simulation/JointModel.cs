using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Regression;

namespace ActorGeo.Statistics.Simulation;

/// <summary>One Gaussian model of all of a job's responses: a kriging model, one of an average, or a draw from a posterior.</summary>
/// <param name="Parts">They are independent. The responses of each, one part after another, are the model's components.</param>
/// <param name="Loadings">For each response, how much it takes of each component.</param>
/// <param name="Transforms">For each response, from the data's scale to the model's.</param>
internal sealed record JointModel(ModelPart[] Parts, double[][] Loadings, Transform[] Transforms, Quantity Quantity)
{
    /// <summary>If not, the data gives only the trend.</summary>
    public bool IsConditional { get; init; } = true;

    public ResponseShift[] Shifts { get; init; } = [];

    /// <summary>The responses that are zero unless they are present. The last components are the logits of that, in this order.</summary>
    public int[] Hurdles { get; init; } = [];
}

/// <param name="Design">Takes the columns of all the map's designs at some targets, and gives those of this part's responses.</param>
internal sealed record ModelPart(
    Observations Observations,
    CovarianceModel Model,
    Neighbourhood? Neighbourhood,
    Func<double[][][], double[][][]> Design
)
{
    /// <summary>For a part of one response whose observations have no trend: the one that is added at the targets.</summary>
    public DrawnTrend? Trend { get; init; }
}

/// <param name="Design">Which of the map's designs it belongs to.</param>
/// <param name="Coefficients">For each of the observations' <see cref="ObservedResponse.Alternatives"/>.</param>
internal sealed record DrawnTrend(int Design, double[][] Coefficients);

/// <summary>Under a what-if, a response becomes a trend, plus a multiple of itself, plus noise.</summary>
/// <param name="Design">Which of the map's designs the coefficients belong to.</param>
internal sealed record ResponseShift(int Response, int Design, double[] Coefficients, double Slope, double NoiseVariance);
