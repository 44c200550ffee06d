using ActorGeo.Analyses.Formulas;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Analyses.Screening;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;

namespace ActorGeo.Analyses.Geostatistics;

/// <summary>The observations of a job that works with a variogram model, read and found sound.</summary>
internal sealed class Survey
{
    private const int MostResponses = 12;

    private readonly ResponseColumns _columns;
    private readonly string[] _names;

    public Survey(JobInputs inputs, ModelledSpec spec, Workspace workspace)
    {
        Inputs = inputs;
        Formula[] formulas =
            spec.Responses.Length <= MostResponses
                ? FormulaResponse.Parse(inputs, spec.Responses.Select(response => response.Formula))
                : throw inputs.Error("responses", $"the limit is {MostResponses}. Split them over several jobs.");
        Workspace = workspace;
        MetricSpace.Check(inputs, spec, workspace);
        bool hasTimes = workspace.Data.Time is not null;
        Template = spec.Model is null ? null : ModelReader.Read(inputs, spec.Model, formulas.Length, Workspace.Bounds.Diagonal, hasTimes);
        (Covariates, _names) = (FormulaColumns.Of(formulas, Workspace.Data), [.. formulas.Select(formula => formula.Response)]);
        _columns = new ResponseColumns(formulas, Covariates);
        if (_names.FirstOrDefault(Covariates.Numbers.Contains) is { } both)
        {
            throw inputs.Error(
                "responses",
                $"'{both}' is both a response and a term. Cokriging already ties the responses: remove the term."
            );
        }

        // A sill that is still to be fitted is NaN, and counts as noise.
        bool hasNoise = Template is null || Enumerable.Range(0, formulas.Length).All(a => Template.Noise(a) != 0);
        Duplicates = spec.Data.Duplicates ?? spec.Duplicates ?? (hasNoise && !hasTimes ? null : "error");
        Data = Read(Workspace.Data, Workspace.Rows);
        Data = Duplicates is null ? Data : Samples.MergeDuplicates(inputs, Data, Duplicates);
        Samples.RequireSeveralSites(Data);
        if (_names.FirstOrDefault(name => Data.Numbers[name].All(double.IsNaN)) is { } absent)
        {
            throw new InputException($"{Data.Source}: {absent} is missing in every usable row. Check the column.");
        }

        Responses = [.. spec.Responses.Select((response, j) => new KrigedResponse(inputs, $"responses[{j}]", response, formulas[j], Data))];
        Observations = new(Data.Positions, [.. Responses.Select(response => response.Observed)]);
        Bounds = Box.Around(Data.Sites);
        Times = hasTimes ? TimeScales.Of(Data.Positions) : null;
        Template = Times is null ? Template : Template?.Map(s => s.ChangesInTime ? s with { Durations = Times.Ranges } : s);
        Outliers = new OutlierScreen(inputs, Data, Responses, Covariates);
    }

    /// <summary>Some of the places of another survey, for a refit. Its responses keep the other's scales.</summary>
    public Survey(JobInputs inputs, ModelledSpec spec, Survey whole, int[] places)
    {
        Inputs = inputs;
        Workspace = whole.Workspace;
        Template = whole.Template;
        Covariates = whole.Covariates;
        Duplicates = whole.Duplicates;
        Outliers = whole.Outliers;
        Bounds = whole.Bounds;
        Times = whole.Times;
        _names = whole._names;
        _columns = whole._columns;
        Data = whole.Data.Subset(places);
        Samples.RequireSeveralSites(Data);
        Responses =
        [
            .. spec.Responses.Zip(whole.Responses, (own, all) =>
                new KrigedResponse(inputs, all.Key, own, all.Formula with { IsScaled = false }, Data)
            ),
        ];
        Observations = new(Data.Positions, [.. Responses.Select(response => response.Observed)]);
    }

    public JobInputs Inputs { get; }

    public Workspace Workspace { get; }

    public Variables Covariates { get; }

    /// <summary>The rule for rows at one site; null when they are kept.</summary>
    public string? Duplicates { get; }

    /// <summary>The rows that are used. Each has at least one response.</summary>
    public Frame Data { get; }

    public Box Bounds { get; }

    /// <summary>Null for data without times.</summary>
    public TimeScales? Times { get; }

    public bool IsOnSphere => Data.OnSphere is not null;

    public bool IsFlat => Times is null && !IsOnSphere;

    /// <summary>The diagonal of the sites, which on the sphere is at most its diameter.</summary>
    public double Extent => IsOnSphere ? Math.Min(Bounds.Diagonal, 2 * Sphere.Radius) : Bounds.Diagonal;

    public KrigedResponse[] Responses { get; }

    public OutlierScreen Outliers { get; }

    public Observations Observations { get; }

    /// <summary>The job's model, with NaN for what is to be fitted; null when one is to be chosen.</summary>
    public CovarianceModel? Template { get; }

    public TransformData[] Transforms => Array.ConvertAll(Responses, response => TransformData.Of(response.Formula.Transform));

    /// <summary>The observed values of all responses.</summary>
    public int Entries => Responses.Sum(response => response.Count);

    /// <summary>Each two responses a ≤ b, the direct pairs first.</summary>
    public IEnumerable<(int A, int B)> Pairs =>
        Responses.SelectMany((_, b) => Enumerable.Range(0, b + 1).Select(a => (A: a, B: b))).OrderBy(pair => (pair.A != pair.B, pair.A));

    /// <summary>The usable ones of some rows of a table like the data's.</summary>
    public Frame Read(PlaceTable table, int[] rows) => Samples.Complete(Inputs, _columns.Read(table, rows, Workspace.System), _names);

    /// <summary>For each response, the columns of its unknown trend.</summary>
    public double[][][] Columns(Frame frame) => Array.ConvertAll(Responses, response => response.Columns(frame));

    /// <summary>The places of the data at which two responses are both observed.</summary>
    public int[] Shared(int a, int b) =>
        [.. Enumerable.Range(0, Data.Count).Where(place => !double.IsNaN(Responses[a].Residuals[place] + Responses[b].Residuals[place]))];
}
