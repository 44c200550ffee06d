using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Vecchia;
using MessagePack;

namespace ActorGeo.Analyses.Geostatistics.Kernels;

/// <summary>A <see cref="TermBlock"/> as it is stored and sent.</summary>
[MessagePackObject]
internal sealed record TermData(
    [property: Key(0)] ObservationData Data,
    [property: Key(1)] int[][] Sets,
    [property: Key(2)] double[] Weights
)
{
    public static TermData Of(TermBlock block) => new(ObservationData.Of(block.Data), block.Sets, block.Weights);

    public TermBlock ToBlock() => new(Data.ToObservations(), Sets, Weights);
}

/// <summary>A round of several searches: each one's <see cref="FisherScoring.Models"/> and its contrast.</summary>
/// <param name="IsSample">Which blocks the units are, as a stage's input must determine that.</param>
[MessagePackObject]
internal sealed record TermsRound(
    [property: Key(0)] CovarianceData[][] Models,
    [property: Key(1)] double[][] Contrasts,
    [property: Key(2)] bool IsSample
);

/// <summary><see cref="TermChanges"/> as they are stored and sent.</summary>
/// <param name="Sums">For each model, log |R| and then the products.</param>
[MessagePackObject]
internal sealed record ChangeData(
    [property: Key(0)] double[][] Sums,
    [property: Key(1)] double[] ErrorProducts,
    [property: Key(2)] double[] LogVarianceProducts,
    [property: Key(3)] double[] LogVarianceSums
)
{
    public static ChangeData Of(TermChanges changes) =>
        new(
            [.. changes.Sums.Select(double[] (sums) => [sums.LogDeterminant, .. sums.Products])],
            changes.ErrorProducts,
            changes.LogVarianceProducts,
            changes.LogVarianceSums
        );

    public TermChanges ToChanges() =>
        new([.. Sums.Select(values => new TermSums(values[0], values[1..]))], ErrorProducts, LogVarianceProducts, LogVarianceSums);
}

/// <summary>
/// The stage's input is a <see cref="TermsRound"/>. Units are blocks: <see cref="TermData"/> in, each search's <see cref="ChangeData"/>
/// out.
/// </summary>
internal sealed class TermsKernel : IKernel
{
    public const string Name = "variogram.vecchia-terms/2";

    private readonly (CovarianceFunction[] Models, double[] Contrast)[] _searches;

    public TermsKernel(byte[] stageInput)
    {
        TermsRound round = Packing.Unpack<TermsRound>(stageInput);
        static CovarianceFunction Prepare(CovarianceData model) => new(model.ToModel());
        _searches = [.. round.Models.Select(models => Array.ConvertAll(models, Prepare)).Zip(round.Contrasts)];
    }

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        TermBlock block = Packing.Unpack<TermData>(input).ToBlock();
        return new(
            Packing.Pack(
                Array.ConvertAll(_searches, search => ChangeData.Of(TermChanges.Of(block, search.Models, search.Contrast, cancellation)))
            ),
            []
        );
    }
}
