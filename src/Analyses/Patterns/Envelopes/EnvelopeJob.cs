using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Patterns.Bandwidths;
using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Analyses.Patterns.Trends;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Statistics.Patterns.Summaries;

namespace ActorGeo.Analyses.Patterns.Envelopes;

/// <summary>An <c>envelope</c> job that has been read and found sound.</summary>
internal sealed class EnvelopeJob
{
    private readonly JobInputs _inputs;
    private readonly Trend? _trend;

    public EnvelopeJob(JobInputs inputs, EnvelopeSpec spec)
    {
        _inputs = inputs;
        Data = new EventData(inputs, spec, ("by", spec.By), ("types", spec.Types?.Column), ("l_index", spec.LIndex?.Column));
        (string[] names, Functions) = FunctionReader.Read(inputs, spec);
        spec = spec with { NullModel = NullModel.Implied(inputs, spec, Functions) };
        Spec = spec with { Functions = names };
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
            intensity = intensity with { Bandwidth = Search.Options.Spec, Kernel = intensity.Kernel ?? "gaussian" };
        }

        NullModel = new NullModel(Data, spec, Functions, Studies);
        int events = Studies.Max(study => study.Pattern.To.Length);

        // G and F of a Poisson process reach 0.999 where λπr² = log 1000, and say nothing beyond.
        double saturation = Functions.All(function => function.Kind is Summary.G or Summary.F or Summary.J)
            ? Math.Sqrt(Math.Log(1e3) * Data.Window.Area / (Math.PI * Studies.Min(study => study.Pattern.To.Length)))
            : double.PositiveInfinity;
        Radii = RadiiReader.Read(inputs, spec.R, Data.Window, Math.Min(saturation, Radii.UsualMax(Data.Window, events)));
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
        Loads = [.. Studies.Select(LoadOf)];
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

    public NullModel NullModel { get; }

    public double Values => (Spec.Simulations + 1.0) * Radii.Count * Functions.Length;

    public IReadOnlyList<Load> Loads { get; }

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
            .. Search is not null ? [Search.Options.Setting]
            : _trend is not null ? [new Setting("Intensity", $"the fitted trend {_trend.Data.Formula}")]
            : Array.Empty<Setting>(),
            new("Null model", _inputs.Mark("null_model", NullModel.Description)),
            new(
                "Simulations",
                _inputs.Mark("simulations", Spec.Simulations) + (Studies.Length > 1 ? $" for each of {Studies.Length} patterns" : "")
            ),
            new("Level of the global tests", _inputs.Mark("alpha", Spec.Alpha)),
        ];

    /// <summary>Once the bandwidths are chosen.</summary>
    public EnvelopePlan Plan() =>
        new(
            SiteGroups.Of(Data.Window),
            SiteGroups.Of(Studies),
            Spec.Functions!,
            Radii.Max,
            Radii.Steps,
            (int)Enum.Parse<Correction>(Spec.Correction, ignoreCase: true),
            Spec.Types?.Symmetric == true,
            Spec.NullModel.Family,
            NullModel.Process,
            Search?.Sigmas,
            (int)(Search?.Options.Shape ?? default),
            _trend?.Data,
            Spec.Variance,
            Spec.Seed
        );

    /// <summary>Rough times, from rates that were measured on one core.</summary>
    private Load LoadOf(Study study)
    {
        int events = study.Pattern.Count;
        double edgeWeighting = Spec.Correction is "border" or "none" ? 1 : 2.5;
        double pairs = 0;
        double rest = NullModel.Seconds;
        IEnumerable<SummaryFunction> computed = Functions.Select(one => one.Kind == Summary.L ? one with { Kind = Summary.K } : one);
        foreach (SummaryFunction function in computed.Distinct())
        {
            rest += 1e-7 * Radii.Count;
            rest += function.Inhomogeneous ? 2e-3 + 1e-6 * events : 0;
            if (function.Kind is Summary.G or Summary.F or Summary.J)
            {
                rest += 1e-7 * (3 * events + (function.Kind == Summary.G ? 0 : NearestFunctions.LatticeSize(events)));
            }
            else
            {
                // Sorting the events into their index cannot be cut.
                rest += 1e-7 * events;
                pairs += edgeWeighting * Replicates.PairSeconds(Data.Window, events, Radii.Max);
            }
        }

        return new(Spec.Simulations + 1, pairs + rest)
        {
            PairSeconds = pairs,
            Crowding = Replicates.Crowding(Data.Window, study.Pattern.All, Radii.Max),
        };
    }

    private void Require(bool condition, string key, string message) => _inputs.Refuse((key, !condition, message));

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
