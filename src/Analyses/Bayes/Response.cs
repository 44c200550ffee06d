using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Analyses.Bayes.Latent;
using ActorGeo.Analyses.Formulas;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Latent.Distributions;

namespace ActorGeo.Analyses.Bayes;

/// <summary>One response of a valid job, with its model.</summary>
internal sealed class Response : FormulaResponse
{
    /// <param name="spec">With its family and nugget settled.</param>
    /// <param name="parents">The earlier responses that enter its design.</param>
    /// <param name="options">Those that all the responses share.</param>
    public Response(
        JobInputs inputs,
        string key,
        BayesResponseSpec spec,
        Observed observed,
        Frame data,
        SiteDistances distances,
        IReadOnlyList<Response> parents,
        ModelOptions options
    )
        : base(inputs, key, observed.Linked, spec.Classes, data)
    {
        Parents = parents;
        Observed = observed;
        CorrelationFamily family = CorrelationFamily.Find(spec.Family!)
            ?? throw inputs.Error(
                $"{key}.family",
                $"'{spec.Family}' is not a bounded family. {Spelling.Suggest(spec.Family!, [.. CorrelationFamily.All.Select(f => f.Name)], "families")}"
            );
        double[] values = Values(data);
        double[][] columns = [.. Design.Columns(data), .. parents.Select(parent => parent.Model.Response)];
        if (observed.IsLatent)
        {
            LatentChecks.RequireVariety(this, data, DataAt(data));
        }

        if (!IsLinked)
        {
            RequireEstimable(data.Source, Design.Penalised.Count > 0 ? columns[..Design.FixedCount] : columns, values);
        }

        int[] rows = [.. Enumerable.Range(0, data.Count).Where(place => !double.IsNaN(values[place]))];
        var resolver = new PriorResolver(inputs, $"{key}.priors", Formula, observed.Distribution.NaturalSpan);
        PriorsSpec priors = resolver.Resolve(spec, family, distances, values.At(rows));
        Spec = spec with { Priors = priors };
        Data = new ModelData(
            PlacesData.Of(data.Positions.At(rows)),
            Array.ConvertAll(columns, column => column.At(rows)),
            values.At(rows),
            parents.Count,
            family.Name,
            PriorResolver.Bounds(priors.Phi),
            PriorResolver.Bounds(priors.Nu ?? priors.Exponent),
            spec.Nugget == true,
            resolver.Elicit(priors.Variance!),
            priors.Nugget is null ? null : resolver.Elicit(priors.Nugget)
        );
        Options = WithAnisotropy(inputs, key, spec, options) with
        {
            LogUniformPhi = priors.Phi!.Family == PriorResolver.LogUniform,
            Psi = priors.Psi is null ? null : SpanData.Of(PriorResolver.Bounds(priors.Psi)),
            LogUniformPsi = priors.Psi?.Family == PriorResolver.LogUniform,
            Extras = Design.Penalised.Count + (observed.Distribution.HasDispersion ? 1 : 0),
        };
        Model = Data.ToModel(Options);
    }

    public Observed Observed { get; }

    /// <summary>With its defaults filled in.</summary>
    public BayesResponseSpec Spec { get; }

    public IReadOnlyList<Response> Parents { get; }

    public ModelData Data { get; }

    public ModelOptions Options { get; }

    public SpatialModel Model { get; }

    /// <summary>Without the earlier responses.</summary>
    public DesignData DesignData => Describe(Spec.Formula, DesignForm.Plain);

    public override IReadOnlyList<string> CoefficientNames => [.. Design.Names, .. Parents.Select(parent => $"alpha[{parent.Name}]")];

    public override bool IsLinked => Observed.IsLinked;

    public override string MappedName => Observed.Distribution.Mapped is { } mapped ? $"{Name}, as a {mapped}" : Name;

    public override string UnitIn(Table table) => Observed.Distribution.Mapped ?? base.UnitIn(table);

    public override string Measure => Observed.IsHurdle ? "hurdle" : IsLinked ? "counts" : base.Measure;

    /// <summary>Of a linked response they are guesses at η; NaN for a hurdle's zeros.</summary>
    public override double[] Values(Frame frame) =>
        Observed.IsHurdle ? [.. DataAt(frame).Select(datum => datum.Value > 0 ? Math.Log(datum.Value) : double.NaN)]
        : IsLinked ? Array.ConvertAll(DataAt(frame), Observed.Distribution.Guess)
        : base.Values(frame);

    /// <summary>A hurdle's are its amounts, with their zeros.</summary>
    public ObservedValue[] DataAt(Frame frame) => Observed.Data(frame, IsLinked ? frame.Numbers[Name] : base.Values(frame));

    public override double[] Mapped(Frame frame) =>
        Observed.Distribution.Mapped is null ? base.Mapped(frame) : [.. DataAt(frame).Select(datum => datum.Value / datum.Size)];

    public override double[]? Trials(Frame frame) =>
        Observed.Distribution is BinomialResponse ? [.. DataAt(frame).Select(datum => datum.Size)] : null;

    /// <remarks>A censored row has a probability, which is the same on every scale.</remarks>
    public override double LogSlope(Frame frame, int place) => Observed.Side(frame, place) == 0 ? base.LogSlope(frame, place) : 0;

    private static ModelOptions WithAnisotropy(JobInputs inputs, string key, BayesResponseSpec spec, ModelOptions options)
    {
        bool isGiven = (spec.Azimuth ?? spec.Ratio) is not null;
        inputs.Refuse(
            ($"{key}.azimuth", spec.Azimuth is not (null or (>= -360 and <= 360)), "give degrees clockwise from north, from -360 to 360."),
            ($"{key}.ratio", spec.Ratio is not (null or (>= 0.001 and <= 1)), "give the shortest range over the longest, from 0.001 to 1."),
            (
                $"{key}.anisotropic",
                spec.Anisotropic is not null && isGiven,
                "give either this or 'azimuth' and 'ratio'. Of those two, one that is left out is sampled."
            )
        );
        return spec.Anisotropic ?? (isGiven && spec.Ratio != 1)
            ? options with { Azimuth = (spec.Azimuth + 360) % 180 ?? double.NaN, Ratio = spec.Ratio ?? double.NaN }
            : options;
    }
}
