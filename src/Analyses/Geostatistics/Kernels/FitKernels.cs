using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Variograms;
using MessagePack;

namespace ActorGeo.Analyses.Geostatistics.Kernels;

/// <summary>A <see cref="ModelFit"/> as it is stored and sent.</summary>
[MessagePackObject]
internal sealed record FitData(
    [property: Key(0)] CovarianceData Model,
    [property: Key(1)] double Criterion,
    [property: Key(2)] bool HasConverged
)
{
    public static byte[] Pack(ModelFit fit) => Packing.Pack(new FitData(CovarianceData.Of(fit.Model), fit.Criterion, fit.HasConverged));

    public static ModelFit Unpack(byte[] bytes)
    {
        FitData data = Packing.Unpack<FitData>(bytes);
        return new(data.Model.ToModel(), data.Criterion, data.HasConverged);
    }
}

/// <param name="Bins">Each one's number, pairs, distance and semivariance; with times, also its duration and that as a distance.</param>
[MessagePackObject]
internal sealed record SampleData(
    [property: Key(0)] int A,
    [property: Key(1)] int B,
    [property: Key(2)] double? Azimuth,
    [property: Key(3)] double[][] Bins
)
{
    public static SampleData Of(SampleVariogram sample)
    {
        double[] inTime = sample.TimeLag is null ? [] : [sample.Duration, sample.Travelled];
        double[] Row(VariogramBin bin) => [bin.Number, bin.Pairs, bin.Distance, bin.Gamma, .. inTime];
        return new(sample.A, sample.B, sample.Azimuth, Array.ConvertAll(sample.Bins, Row));
    }

    public SampleVariogram ToSample() =>
        new(A, B, Azimuth, [.. Bins.Select(bin => new VariogramBin((int)bin[0], (long)bin[1], bin[2], bin[3], double.NaN))])
        {
            Duration = Bins.FirstOrDefault()?.ElementAtOrDefault(4) ?? 0,
            Travelled = Bins.FirstOrDefault()?.ElementAtOrDefault(5) ?? 0,
        };
}

/// <param name="Places">The sites of the one response, for generalised least squares; otherwise none.</param>
[MessagePackObject]
internal sealed record LeastSquaresPlan(
    [property: Key(0)] string Method,
    [property: Key(1)] double Cutoff,
    [property: Key(2)] int Count,
    [property: Key(3)] PlacesData Places
);

[MessagePackObject]
internal sealed record LeastSquaresTask(
    [property: Key(0)] CovarianceData Template,
    [property: Key(1)] SampleData[] Samples,
    [property: Key(2)] double Tolerance
);

/// <summary>Units are models: a <see cref="LeastSquaresTask"/> in, <see cref="FitData"/> out.</summary>
internal sealed class LeastSquaresKernel(byte[] stageInput) : IKernel
{
    public const string Name = "variogram.least-squares/1";

    /// <summary>For times or the sphere, which a node of release 0.1.0 would misread.</summary>
    public const string WiderName = "variogram.least-squares/2";

    private readonly LeastSquaresPlan _plan = Packing.Unpack<LeastSquaresPlan>(stageInput);

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        LeastSquaresTask task = Packing.Unpack<LeastSquaresTask>(input);
        SampleVariogram[] samples = Array.ConvertAll(task.Samples, sample => sample.ToSample());
        LagWeights Generalised()
        {
            var bins = new DistanceBins(_plan.Cutoff, _plan.Count);
            var covariance = new BinCovariance(
                _plan.Places.ToSites(),
                samples.Select(sample => new DirectionalBins(bins, sample.Azimuth ?? 0, sample.Azimuth is null ? 90 : task.Tolerance))
            );
            return LagWeights.Generalised(model => covariance.Under(model, cancellation));
        }

        LagWeights weights = _plan.Method switch
        {
            "ols" => LagWeights.Equal,
            "cressie" => LagWeights.Cressie,
            "gls" => Generalised(),
            _ => LagWeights.ShortLags,
        };
        return new(FitData.Pack(new LeastSquaresFit(task.Template.ToModel(), samples, _plan.Cutoff, cancellation).Run(weights)), []);
    }
}

/// <param name="Evaluations">How often the likelihood is evaluated in each of the <paramref name="Steps"/>.</param>
[MessagePackObject]
internal sealed record LikelihoodPlan(
    [property: Key(0)] ObservationData Observations,
    [property: Key(1)] double Cutoff,
    [property: Key(2)] bool Restricted,
    [property: Key(3)] int Evaluations,
    [property: Key(4)] int Steps
);

/// <param name="Guess">With <paramref name="Stretch"/>, where the search starts.</param>
/// <param name="State">
/// The search after the first step, as checkpoints store it: the value at its last restart and 1 if it has converged, and then each
/// vertex followed by its value.
/// </param>
[MessagePackObject]
internal sealed record LikelihoodTask(
    [property: Key(0)] CovarianceData Template,
    [property: Key(1)] CovarianceData Guess,
    [property: Key(2)] double Stretch,
    [property: Key(3)] double[][]? State = null
)
{
    public SimplexState? ToSimplexState() =>
        State is [[double valueAtRestart, double converged], .. double[][] vertices]
            ? new(Array.ConvertAll(vertices, row => new Vertex(row[..^1], row[^1])), valueAtRestart, converged > 0)
            : null;

    public LikelihoodTask After(SimplexState state)
    {
        double[] progress = [state.ValueAtRestart, state.HasConverged ? 1 : 0];
        return this with { State = [progress, .. state.Vertices.Select(double[] (vertex) => [.. vertex.T, vertex.Value])] };
    }
}

/// <summary>
/// Units are searches from one start: a <see cref="LikelihoodTask"/> in and as the checkpoint, <see cref="FitData"/> out of the
/// last step.
/// </summary>
internal sealed class LikelihoodKernel(byte[] stageInput) : IKernel
{
    public const string Name = "variogram.likelihood/1";

    /// <summary>For times or the sphere, which a node of release 0.1.0 would misread.</summary>
    public const string WiderName = "variogram.likelihood/2";

    /// <summary>A change of the deviance this small puts each parameter within a few thousandths of its standard error.</summary>
    private const double Tolerance = 1e-6;

    private readonly LikelihoodPlan _plan = Packing.Unpack<LikelihoodPlan>(stageInput);

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        LikelihoodTask task = Packing.Unpack<LikelihoodTask>(input);
        Observations data = _plan.Observations.ToObservations();
        var fit = new LikelihoodFit(LikelihoodScope.Of(data, _plan.Cutoff, _plan.Restricted), task.Template.ToModel());
        Func<CovarianceModel, LikelihoodParts> parts = LikelihoodFit.Exact(data);
        double Deviance(double[] point)
        {
            cancellation.ThrowIfCancellationRequested();
            return fit.Deviance(parts(fit.ModelAt(point)));
        }

        Simplex search = task.ToSimplexState() is { } state
            ? new(Deviance, state)
            : new(Deviance, fit.Start(task.Guess.ToModel(), task.Stretch));
        search.Advance(_plan.Evaluations, Tolerance);
        return step < _plan.Steps - 1
            ? new([], Packing.Pack(task.After(search.State)))
            : new(FitData.Pack(fit.Result(search.Best, parts(fit.ModelAt(search.Best)), search.HasConverged)), []);
    }
}
