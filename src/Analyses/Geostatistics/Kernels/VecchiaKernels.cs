using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Variograms;
using ActorGeo.Statistics.Vecchia;
using MessagePack;

namespace ActorGeo.Analyses.Geostatistics.Kernels;

/// <summary>A <see cref="TermBlock"/> as it is stored and sent.</summary>
[MessagePackObject]
internal sealed record TermData([property: Key(0)] ObservationData Data, [property: Key(1)] int[][] Sets, [property: Key(2)] double Weight)
{
    public static TermData Of(TermBlock block) => new(ObservationData.Of(block.Data), block.Sets, block.Weight);

    public TermBlock ToBlock() => new(Data.ToObservations(), Sets, Weight);
}

/// <param name="Count">With the next three, the <see cref="LikelihoodScope"/> of all the data.</param>
/// <param name="Evaluations">Of the likelihood, in each of the <paramref name="Steps"/>.</param>
[MessagePackObject]
internal sealed record VecchiaSearchPlan(
    [property: Key(0)] TermData[] Sample,
    [property: Key(1)] int Count,
    [property: Key(2)] double Variance,
    [property: Key(3)] double Cutoff,
    [property: Key(4)] bool Restricted,
    [property: Key(5)] int Evaluations,
    [property: Key(6)] int Steps
);

/// <param name="Fit">As <see cref="FitData.Pack"/> gives it.</param>
/// <param name="Curvature">At the point, for a <see cref="NewtonPolish"/>; empty when the sample is all the terms.</param>
[MessagePackObject]
internal sealed record VecchiaSearchResult(
    [property: Key(0)] byte[] Fit,
    [property: Key(1)] double[] Point,
    [property: Key(2)] double[] Curvature
);

/// <summary>
/// As <see cref="LikelihoodKernel"/>, on a sample of Vecchia's terms. The last step gives a <see cref="VecchiaSearchResult"/>.
/// </summary>
internal sealed class VecchiaSearchKernel : IKernel
{
    public const string Name = "variogram.vecchia-search/1";

    private readonly VecchiaSearchPlan _plan;
    private readonly TermBlock[] _sample;

    public VecchiaSearchKernel(byte[] stageInput)
    {
        _plan = Packing.Unpack<VecchiaSearchPlan>(stageInput);
        _sample = Array.ConvertAll(_plan.Sample, block => block.ToBlock());
    }

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        LikelihoodTask task = Packing.Unpack<LikelihoodTask>(input);
        var fit = new LikelihoodFit(
            new(_plan.Count, _sample[0].Data.Responses[0].Design.Length, _plan.Variance, _plan.Cutoff, _plan.Restricted),
            task.Template.ToModel()
        );
        LikelihoodParts Parts(CovarianceModel model)
        {
            CovarianceFunction covariance = VecchiaTermsKernel.Covariance(model);
            return TermSums.Total(_sample.Select(block => block.Sum(covariance, cancellation))).ToParts(covariance.Scales[0]);
        }

        // A sample's deviance is itself uncertain by about its weight.
        double weight = _sample[^1].Weight;
        Simplex search = task.Advance(fit, Parts, _plan.Evaluations, weight > 1 ? weight / 20 : 1e-3, cancellation);
        if (step < _plan.Steps - 1)
        {
            return new([], Packing.Pack(task with { State = search.State }));
        }

        double[] curvature = weight > 1 ? NewtonPolish.Curvature(point => fit.Deviance(Parts(fit.ModelAt(point))), search.Best) : [];
        return new(
            Packing.Pack(
                new VecchiaSearchResult(
                    FitData.Pack(fit.Result(search.Best, Parts(fit.ModelAt(search.Best)), search.HasConverged)),
                    search.Best,
                    curvature
                )
            ),
            []
        );
    }
}

/// <summary>
/// The stage's input is some models. Units are blocks: <see cref="TermData"/> in; for each model, log |R| and the products out.
/// </summary>
internal sealed class VecchiaTermsKernel(byte[] stageInput) : IKernel
{
    public const string Name = "variogram.vecchia-terms/1";

    private readonly CovarianceFunction[] _models = Array.ConvertAll(Packing.Unpack<CovarianceData[]>(stageInput), model =>
        Covariance(model.ToModel())
    );

    /// <remarks>The approximation takes only models with a sill, and those need no region.</remarks>
    public static CovarianceFunction Covariance(CovarianceModel model) => new(model, default(Box));

    public static IEnumerable<TermSums> Read(byte[] output) =>
        Packing.Unpack<double[][]>(output).Select(values => new TermSums(values[0], values[1..]));

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        TermBlock block = Packing.Unpack<TermData>(input).ToBlock();
        return new(
            Packing.Pack(
                _models
                    .Select(model => block.Sum(model, cancellation))
                    .Select(double[] (sums) => [sums.LogDeterminant, .. sums.Products])
                    .ToArray()
            ),
            []
        );
    }
}
