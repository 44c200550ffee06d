using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Analyses.Patterns.Processes;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Reports;
using ActorGeo.Statistics.Patterns.Summaries;

namespace ActorGeo.Analyses.Patterns.Times;

/// <summary>An <c>envelope</c> job on dated events, read and found sound.</summary>
internal sealed class SpaceTimeJob
{
    public const string Function = "Kst";

    private const string NullModel = "random-times";
    private const int UsualSteps = 10;

    private readonly JobInputs _inputs;

    public SpaceTimeJob(JobInputs inputs, EnvelopeSpec spec)
    {
        _inputs = inputs;
        CheckKeys(spec);
        Data = new EventData(inputs, spec, ("by", spec.By), ("types", spec.Types?.Column));
        IEnumerable<Study> studies = Data.Studies(spec.By);
        Studies = Data.WithAtLeast(2, spec.Types is { } types ? studies.Select(study => Data.Typed(study, types)) : studies);
        double usualReach = Radii.UsualMax(Data.Window, Studies.Max(study => study.Pattern.To.Length)) / 2;
        Radii = RadiiReader.Read(inputs, spec.R with { Steps = spec.R.Steps ?? UsualSteps }, Data.Window, usualReach);
        Lags = new(spec.T?.Max ?? Display.RoundDown(Times.Period.Length / 10), spec.T?.Steps ?? UsualSteps);
        Spec = Data.Resolve(spec) with
        {
            Functions = [Function],
            Period = Times.Ends,
            R = new() { Max = Radii.Max, Steps = Radii.Steps },
            T = new() { Max = Lags.Max, Steps = Lags.Steps },
            NullModel = new() { Family = NullModel },
        };
        CheckSizes();
        Loads = [.. Studies.Select(LoadOf)];
    }

    public EventData Data { get; }

    public EventTimes Times => Data.Times!;

    /// <summary>With its defaults filled in.</summary>
    public EnvelopeSpec Spec { get; }

    public Study[] Studies { get; }

    public Radii Radii { get; }

    public Radii Lags { get; }

    /// <summary>Whether an event of the type <c>to</c> counts only if it comes later.</summary>
    public bool IsForward => Spec.Types is { Symmetric: not true };

    public double Values => (Spec.Simulations + 1.0) * Radii.Count * Lags.Count;

    public IReadOnlyList<Load> Loads { get; }

    public IEnumerable<Setting> Settings =>
        [
            .. Data.Settings(),
            new("Functions", Function + (Spec.Types is { } types ? $", from '{types.From}' to '{types.To}'" : "")),
            new("Distances", $"{_inputs.Mark("r.steps", Radii.Steps)} steps to {_inputs.Mark("r", Data.Plane.Length(Radii.Max))}"),
            new("Lags", $"{_inputs.Mark("t.steps", Lags.Steps)} steps to {_inputs.Mark("t", Times.Duration(Lags.Max))}"),
            new("Edge correction", _inputs.Mark("correction", Spec.Correction)),
            new("Null model", Spec.Types is null ? "the times permuted" : $"the times of '{Spec.Types.To}' permuted"),
            new("Simulations", _inputs.Mark("simulations", Spec.Simulations)),
            new("Level of the global tests", _inputs.Mark("alpha", Spec.Alpha)),
        ];

    public SpaceTimePlan Plan() =>
        new(
            SiteGroups.Of(Data.Window),
            SiteGroups.Of(Studies),
            [.. Studies.Select(study => study.Members.Select(places => Times.Of(study.Events.Subset(places))).ToArray())],
            new(Times.Period.From, Times.Period.To),
            new(Radii.Max, Radii.Steps, Spec.Knox?.R ?? 0),
            new(Lags.Max, Lags.Steps, Spec.Knox?.T ?? 0),
            Enum.Parse<Correction>(Spec.Correction, ignoreCase: true),
            IsForward,
            Spec.Seed
        );

    private void CheckKeys(EnvelopeSpec spec)
    {
        const string Unused = $"it does not apply to {Function}. Remove it.";
        _inputs.Refuse(
            (
                "functions",
                spec.Functions is not (null or [Function]),
                $"with 'data.time' the one function is {Function}. Give the others a job of their own, without that key."
            ),
            (
                "null_model",
                _inputs.Document.Has("null_model") && (spec.NullModel.Family != NullModel || ProcessReader.Given(spec.NullModel).Any()),
                $"{Function} is tested against '{NullModel}', which permutes the times. Remove this key."
            ),
            ("correction", spec.Correction == "border", $"{Function} takes isotropic, translation or none."),
            ("intensity", spec.Intensity is not null, Unused),
            ("l_index", spec.LIndex is not null, Unused),
            ("variance", spec.Variance, Unused),
            (
                "types",
                spec.Types?.From.Equals(spec.Types.To, StringComparison.OrdinalIgnoreCase) == true,
                "name two different types. To analyse one, use 'data.where'."
            ),
            ("alpha", spec.Alpha >= 1, "it is the level of a test, such as 0.05."),
            ("rank", spec.Simulations > 0 && 2 * spec.Rank > spec.Simulations + 1, "it cannot pass half the number of simulations.")
        );
    }

    private void CheckSizes()
    {
        double length = Times.Period.Length;
        double diagonal = Data.Window.Bounds.Diagonal;
        string tooLong = $"it does not fit the period, whose length is {Times.Duration(length)}.";
        _inputs.Refuse(
            ("t.max", Lags.Max > length || Lags.Max < 1e-7 * length, tooLong),
            ("knox.t", Spec.Knox?.T < 0 || Spec.Knox?.T > length, tooLong),
            ("knox.t", IsForward && Spec.Knox?.T == 0, "one event follows another only after some time. Give more than 0."),
            ("knox.r", Spec.Knox?.R > diagonal, $"it does not fit the window, whose diagonal is {Display.Number(diagonal)}."),
            (
                "simulations",
                Values > Replicates.MaxValues,
                $"simulations times the steps of r and of t is {Values:N0}, and the limit is {Replicates.MaxValues:N0}. Ask for fewer."
            )
        );
    }

    /// <summary>Looking up a neighbour's time, and its edge weight, make a pair three times as dear.</summary>
    private Load LoadOf(Study study)
    {
        double reach = Math.Max(Radii.Max, Spec.Knox?.R ?? 0);
        double events = Math.Sqrt((double)study.Pattern.From.Length * study.Pattern.To.Length);
        double pairs = 3 * Replicates.PairSeconds(Data.Window, events, reach);
        return new(Spec.Simulations + 1, pairs + 2e-8 * (study.Pattern.To.Length + Radii.Count * Lags.Count))
        {
            PairSeconds = pairs,
            Crowding = Replicates.Crowding(Data.Window, study.Pattern.All, reach),
        };
    }
}
