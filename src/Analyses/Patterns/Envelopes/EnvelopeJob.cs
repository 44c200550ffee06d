using System.Globalization;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Patterns.Bandwidths;
using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Analyses.Patterns.Processes;
using ActorGeo.Analyses.Patterns.Reporting;
using ActorGeo.Analyses.Patterns.Trends;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Reports;
using ActorGeo.Statistics.Patterns.Summaries;
using ActorGeo.Statistics.Patterns.Windows;

namespace ActorGeo.Analyses.Patterns.Envelopes;

/// <summary>An <c>envelope</c> job that has been read and found sound.</summary>
internal sealed class EnvelopeJob
{
    private static readonly Dictionary<string, string> OwnModels = new()
    {
        ["csr"] = "complete spatial randomness",
        ["inhomogeneous"] = "an inhomogeneous Poisson process",
        ["random-labelling"] = "random labelling",
        ["toroidal-shift"] = "random toroidal shifts",
    };

    private readonly JobInputs _inputs;
    private readonly (ProcessData Data, Recipe Recipe)? _process;
    private readonly Trend? _trend;

    public EnvelopeJob(JobInputs inputs, EnvelopeSpec spec)
    {
        (_inputs, Data) = (
            inputs,
            new EventData(inputs, spec, ("by", spec.By), ("types", spec.Types?.Column), ("l_index", spec.LIndex?.Column))
        );
        string[] names = spec.Functions
            ??
            [
                (spec.Types is null && spec.LIndex is null ? "L" : "Lcross")
                    + (
                        spec.Intensity is null && spec.NullModel.Family != "inhomogeneous" ? ""
                        : spec.Types is null && spec.LIndex is null ? "inhom"
                        : ".inhom"
                    ),
            ];
        Functions =
        [
            .. names.Select(name =>
                SummaryFunction.Find(name)
                ?? throw inputs.Error(
                    "functions",
                    $"'{name}' is not known. {Spelling.Suggest(name, [.. SummaryFunction.All.Select(known => known.Name)], "functions")}"
                )
            ),
        ];
        Spec = spec with { Functions = names };
        CheckFunctions();
        CheckNullModel();
        bool varies = Functions.Any(function => function.Inhomogeneous) || spec.NullModel.Family == "inhomogeneous";
        IntensityModelSpec? intensity = varies ? spec.Intensity ?? new() : null;
        _trend = ReadTrend(intensity);
        IEnumerable<Study> studies = Data.Studies(spec.By);
        Studies = Data.WithAtLeast(
            Math.Max(spec.Variance ? 4 : 2, _trend?.Names.Count + 1 ?? 0),
            spec.LIndex is { } years ? [.. studies.SelectMany(study => LIndex.Pairs(Data, study, years))]
                : spec.Types is { } types ? studies.Select(study => Data.Typed(study, types))
                : studies
        );
        if (intensity is not null && _trend is null)
        {
            Search = new BandwidthSearch(
                Data,
                Studies,
                "intensity.bandwidth",
                intensity.Bandwidth ?? new(),
                intensity.Kernel ?? "gaussian"
            );
            intensity = intensity with { Bandwidth = Search.Spec, Kernel = intensity.Kernel ?? "gaussian" };
        }

        if (!OwnModels.ContainsKey(spec.NullModel.Family))
        {
            ProcessSpec process =
                spec.NullModel is { Family: "poisson", Lambda: null } && Studies is [var only]
                    ? spec.NullModel with
                    {
                        Lambda = only.Pattern.Count / Data.Window.Area,
                    }
                    : spec.NullModel;
            _process = new ProcessReader(inputs, Data.Plane, Data.Workspace.Data.System).Read("null_model", process, [.. OwnModels.Keys]);
            Require(
                _process.Value.Recipe.Types > 1 || !Functions.Any(function => function.Cross),
                "null_model",
                "a cross-type function needs a process with two types, such as multi-strauss or linked-cox."
            );
        }

        int events = Studies.Max(study => study.Pattern.To.Length);
        double saturation = Functions.All(function => function.Kind is Summary.G or Summary.F or Summary.J)
            ? Math.Sqrt(Math.Log(1e3) * Data.Window.Area / (Math.PI * Studies.Min(study => study.Pattern.To.Length)))
            : double.PositiveInfinity;
        Radii = RadiiOf(inputs, spec.R, Data.Window, Math.Min(saturation, Radii.UsualMax(Data.Window, events)));
        Spec = Data.Resolve(Spec) with
        {
            R = new() { Max = Radii.Max, Steps = Radii.Steps },
            Intensity = intensity,
        };
        Require(
            Values <= Replicates.MaxValues,
            "simulations",
            $"simulations times steps times functions is {Values:N0}, and the limit is {Replicates.MaxValues:N0}. Ask for fewer."
        );
        Require(spec.Alpha < 1, "alpha", "it is the level of a test, such as 0.05.");
        Require(spec.Simulations == 0 || 2 * spec.Rank <= spec.Simulations + 1, "rank", "it cannot pass half the number of simulations.");
    }

    public EventData Data { get; }

    /// <summary>With its defaults filled in.</summary>
    public EnvelopeSpec Spec { get; }

    public SummaryFunction[] Functions { get; }

    public Study[] Studies { get; }

    public Radii Radii { get; }

    /// <summary>Null unless a kernel estimates the intensity.</summary>
    public BandwidthSearch? Search { get; }

    /// <summary>Of the studies' labels.</summary>
    public string[] Headers => Spec.LIndex is null ? Study.Headers(Spec) : [.. Study.Headers(Spec), "lag", "from", "to"];

    /// <summary>The null model, to follow "under".</summary>
    public string NullModel =>
        OwnModels.GetValueOrDefault(Spec.NullModel.Family) ?? $"the {ProcessFamily.Title(Spec.NullModel.Family)} process";

    public double Values => (Spec.Simulations + 1.0) * Radii.Count * Functions.Length;

    public IReadOnlyList<Load> Loads => [.. Studies.Select(study => new Load(Spec.Simulations + 1, Seconds(study.Pattern.Count)))];

    public IEnumerable<Setting> Settings =>
        [
            .. Data.Settings(),
            new(
                "Functions",
                _inputs.Mark("functions", string.Join(", ", Spec.Functions!))
                    + (
                        Spec.Types is { } types
                            ? $", from '{types.From}' to '{types.To}'{(types.Symmetric == true ? " and back" : "")}"
                            : ""
                    )
            ),
            new("Distances", $"{_inputs.Mark("r.steps", Radii.Steps)} steps to {_inputs.Mark("r", Data.Plane.Length(Radii.Max))}"),
            new("Edge correction", _inputs.Mark("correction", Spec.Correction)),
            .. Search is not null ? [Search.Setting]
            : _trend is not null ? [new Setting("Intensity", $"the fitted trend {_trend.Data.Formula}")]
            : Array.Empty<Setting>(),
            new("Null model", _inputs.Mark("null_model", _process is { } process ? ProcessReader.Describe(process.Data) : NullModel)),
            new(
                "Simulations",
                _inputs.Mark("simulations", Spec.Simulations) + (Studies.Length > 1 ? $" for each of {Studies.Length} patterns" : "")
            ),
            new("Level of the global tests", _inputs.Mark("alpha", Spec.Alpha)),
        ];

    /// <summary>The radii that a job asks for. The usual greatest one is cut to two digits.</summary>
    public static Radii RadiiOf(JobInputs inputs, RadiiSpec spec, Window window, double usual) =>
        spec.Max > window.Bounds.Diagonal || spec.Max < 1e-9 * window.Bounds.Diagonal
            ? throw inputs.Error(
                "r.max",
                $"it does not fit the window, whose diagonal is {Display.Number(window.Bounds.Diagonal)}. Give it in the units of the working system."
            )
            : new(
                spec.Max ?? double.Parse(usual.ToString("G2", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture),
                spec.Steps ?? 50
            );

    /// <summary>Once the bandwidths are chosen.</summary>
    public EnvelopePlan Plan() =>
        new(
            SiteGroups.Of(Data.Window),
            [.. Studies.Select(study => SiteGroups.Of(study.Pattern))],
            Spec.Functions!,
            Radii.Max,
            Radii.Steps,
            (int)Enum.Parse<Correction>(Spec.Correction, ignoreCase: true),
            Spec.Types?.Symmetric == true,
            Spec.NullModel.Family,
            _process?.Data,
            Search?.Sigmas,
            (int)(Search?.Shape ?? default),
            _trend?.Data,
            Spec.Variance,
            Spec.Seed
        );

    private double Seconds(int events) =>
        (_process?.Recipe.Seconds ?? 0)
        + Functions
            .Select(function => function.Kind == Summary.L ? function with { Kind = Summary.K } : function)
            .Distinct()
            .Sum(function =>
                1e-7 * Radii.Count
                + (function.Inhomogeneous ? 2e-3 + 1e-6 * events : 0)
                + (
                    function.Kind is Summary.G or Summary.F or Summary.J
                        ? 1e-7 * (3 * events + (function.Kind == Summary.G ? 0 : NearestFunctions.LatticeSize(events)))
                        : Replicates.PairSeconds(Data.Window, events, Radii.Max) * (Spec.Correction is "border" or "none" ? 1 : 2.5)
                )
            );

    private void Require(bool condition, string key, string message) => _inputs.Refuse((key, !condition, message));

    private void CheckFunctions()
    {
        bool cross = Functions.Any(function => function.Cross);
        Require(
            Functions.Length > 0 && Functions.Distinct().Count() == Functions.Length,
            "functions",
            "list at least one, and none twice."
        );
        Require(
            !cross || Spec.Types is not null || Spec.LIndex is not null,
            "functions",
            "a cross-type function needs 'types: {column, from, to}'."
        );
        Require(
            Spec.Types is null || (cross && Spec.LIndex is null),
            "types",
            "it serves the cross-type functions, such as Kcross, and not 'l_index'. To analyse one type, use 'data.where'."
        );
        Require(
            Spec.LIndex is null || Functions.All(function => function is { Kind: Summary.L, Cross: true }),
            "functions",
            "the L-index needs Lcross, Lcross.inhom or both, and no other function."
        );
        Require(
            !Spec.Variance || (Spec.Correction == "isotropic" && Functions.Contains(new(Summary.K))),
            "variance",
            "these estimates are for the function K with the isotropic correction. Ask for both."
        );
    }

    private void CheckNullModel()
    {
        string family = Spec.NullModel.Family;
        foreach ((string name, _) in OwnModels.ContainsKey(family) ? ProcessReader.Given(Spec.NullModel) : [])
        {
            _inputs.Forbid($"null_model.{name}", $"'{family}' has no parameters.");
        }

        bool twoTypes =
            Functions.All(function => function.Cross)
            && (family == "random-labelling" || Spec.Types?.From.Equals(Spec.Types.To, StringComparison.OrdinalIgnoreCase) != true);
        Require(
            family is not ("random-labelling" or "toroidal-shift") || twoTypes,
            "null_model",
            "it changes only how two types lie to each other. Ask for cross-type functions alone, between two types."
        );
        Require(
            family != "toroidal-shift" || Data.Window.IsRectangle,
            "null_model",
            "only a rectangle can be wrapped into a torus. Give a rectangle inside the region as the window, or use 'random-labelling' or 'inhomogeneous'."
        );
    }

    private Trend? ReadTrend(IntensityModelSpec? intensity)
    {
        Require(
            intensity is not null || Spec.Intensity is null,
            "intensity",
            "it serves the inhomogeneous functions, such as Kinhom, and the null model 'inhomogeneous'. Ask for one, or remove it."
        );
        Require(
            intensity is null or { Trend: null, Covariates: null } or { Trend: not null, Bandwidth: null, Kernel: null },
            "intensity",
            "give either a bandwidth and kernel, or a trend and its covariates."
        );
        if (intensity?.Trend is null)
        {
            return null;
        }

        var trend = new Trend(
            Covariates.Trends(_inputs, "intensity.", [intensity.Trend], intensity.Covariates, Data.Plane, Data.Workspace.Data.System)[0],
            Data.Window
        );
        trend.DropUncovered(Data);
        return trend;
    }
}
