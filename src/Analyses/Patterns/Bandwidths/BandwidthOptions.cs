using System.Globalization;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Reports;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Summaries;

namespace ActorGeo.Analyses.Patterns.Bandwidths;

/// <summary>What a job says of its bandwidth, read and found sound: a number, a rule, or a selector with its candidates.</summary>
internal sealed class BandwidthOptions
{
    private static readonly Dictionary<string, string> Criteria = new()
    {
        ["bootstrap"] = "bootstrap integrated squared error",
        ["bootstrap-exact"] = "bootstrap integrated squared error",
        ["diggle"] = "Berman-Diggle mean squared error",
        ["likelihood"] = "minus the leave-one-out log-likelihood",
        ["cronie-van-lieshout"] = "squared misfit of the area",
    };

    private readonly EventData _data;
    private readonly IReadOnlyList<Study> _studies;

    public BandwidthOptions(EventData data, IReadOnlyList<Study> studies, string key, BandwidthSpec spec, string kernel)
    {
        _data = data;
        _studies = studies;
        Key = key;
        Method = spec.Method ?? "bootstrap-exact";
        Shape = Enum.Parse<KernelShape>(kernel, ignoreCase: true);
        bool given = double.TryParse(Method, CultureInfo.InvariantCulture, out double sigma);
        bool searches = Criteria.ContainsKey(Method);
        if (!given && !searches && Method != "scott")
        {
            throw data.Inputs.Error(
                $"{key}.method",
                $"'{Method}' is neither a number nor a selector. {Spelling.Suggest(Method, [.. Criteria.Keys, "scott"], "selectors")}"
            );
        }

        foreach (
            (string name, _) in new[]
            {
                ("from", searches),
                ("to", searches),
                ("steps", searches),
                ("replicates", Method == "bootstrap"),
                ("pilot", IsBootstrap),
            }.Where(option => !option.Item2)
        )
        {
            data.Inputs.Forbid($"{key}.{name}", $"a bandwidth of '{Method}' has no use for '{name}'.");
        }

        Spec = searches ? WithDefaults(spec) : spec;
        Candidates = searches
            ?
            [
                .. Enumerable
                    .Range(0, Spec.Steps!.Value)
                    .Select(step => double.Lerp(Spec.From!.Value, Spec.To!.Value, step / (Spec.Steps.Value - 1.0))),
            ]
            : [];
        FirstSigmas =
        [
            .. studies.Select(study =>
                given ? sigma
                : searches ? Spec.From!.Value
                : BandwidthCriteria.Scott(study.Pattern.All)
            ),
        ];
        Check();
    }

    /// <summary>With its defaults filled in.</summary>
    public BandwidthSpec Spec { get; }

    public KernelShape Shape { get; }

    /// <summary>Where the job has it.</summary>
    public string Key { get; }

    /// <summary>The name of a selector, or a number.</summary>
    public string Method { get; }

    /// <summary>What the selector minimises, in words.</summary>
    public string Criterion => Criteria[Method];

    /// <summary>None without a search.</summary>
    public double[] Candidates { get; }

    /// <summary>For each study; final unless there are candidates.</summary>
    public double[] FirstSigmas { get; }

    public IReadOnlyList<Load> Loads => Candidates.Length == 0 ? [] : [.. _studies.Select(LoadOf)];

    public double Seconds => Loads.Sum(load => load.Total);

    /// <summary>What a worker holds for all its threads.</summary>
    public double Values => Method == "bootstrap" ? (double)BootstrapGrid.Count * Candidates.Length : 0;

    public Setting Setting =>
        new(
            "Bandwidth",
            _data.Inputs.Mark(
                Key,
                Candidates.Length > 0
                        ? $"by '{Method}', among {Candidates.Length} "
                            + $"from {_data.Plane.Length(Candidates[0])} to {_data.Plane.Length(Candidates[^1])}"
                            + (IsBootstrap ? $", with a pilot of {_data.Plane.Length(Spec.Pilot!.Value)}" : "")
                            + (Spec.Replicates is int count ? $" and {count:N0} replicates" : "")
                    : Method == "scott" ? "by Scott's rule"
                    : _data.Plane.Length(FirstSigmas[0])
            )
        );

    private bool IsBootstrap => Method.StartsWith("bootstrap", StringComparison.Ordinal);

    private Grid BootstrapGrid => BootstrapCriterion.GridFor(_data.Window, Math.Min(Spec.Pilot!.Value, Candidates[0]));

    private BandwidthSpec WithDefaults(BandwidthSpec spec)
    {
        Box bounds = _data.Window.Bounds;
        int steps = spec.Steps ?? (IsBootstrap ? 50 : 100);
        double usual =
            Method == "diggle" ? Radii.UsualMax(_data.Window, _studies.Min(study => study.Pattern.Count)) / 4 : bounds.ShorterSide / 4;
        double to = spec.To ?? Math.Max(usual, 4 * spec.From ?? 0);
        double least = IsBootstrap ? bounds.LongerSide / BootstrapCriterion.MaxSide : 0;
        return spec with
        {
            Method = Method,
            From = spec.From ?? Math.Max(to / steps, Math.Min(least, to / 2)),
            To = to,
            Steps = steps,
            Replicates = Method == "bootstrap" ? spec.Replicates ?? 100 : null,
            Pilot = IsBootstrap ? spec.Pilot ?? bounds.ShorterSide / 8 : null,
        };
    }

    private void Check()
    {
        JobInputs inputs = _data.Inputs;
        double diagonal = _data.Window.Bounds.Diagonal;
        if (Candidates.Length > 0 && Candidates[0] >= Candidates[^1])
        {
            throw inputs.Error($"{Key}.from", "it must be below 'to'.");
        }

        if (FirstSigmas.Concat(Candidates).Any(sigma => !(sigma >= 1e-7 * diagonal && sigma <= 100 * diagonal)))
        {
            throw inputs.Error(
                Key,
                $"a bandwidth must be above zero and fit the window, whose diagonal is {Display.Number(diagonal)}. "
                    + "Give one in the units of the working system."
            );
        }

        double cell = IsBootstrap ? Math.Max(BootstrapGrid.CellWidth, BootstrapGrid.CellHeight) : 0;
        if (IsBootstrap && Math.Min(Candidates[0], Spec.Pilot!.Value) < 0.7 * cell)
        {
            throw inputs.Error(
                Key,
                $"the bootstrap's finest grid cannot resolve a bandwidth or pilot below {Display.Number(0.71 * cell)} in this window. "
                    + "Raise 'from' or 'pilot', or use the method 'diggle' or 'likelihood'."
            );
        }

        if (Values > Replicates.MaxValues)
        {
            throw inputs.Error(
                $"{Key}.steps",
                $"with so small a 'from', the limit is {Replicates.MaxValues / BootstrapGrid.Count} steps. Ask for fewer."
            );
        }
    }

    private Load DiggleLoad(Site[] events)
    {
        // The criterion needs K up to 4σ. Its edge weights, and its fine steps, make a pair three times as dear.
        double reach = 4 * Candidates[^1];
        double pairs = 3 * Replicates.PairSeconds(_data.Window, events.Length, reach);
        return new(1, pairs + 5e-6 * events.Length) { PairSeconds = pairs, Crowding = Replicates.Crowding(_data.Window, events, reach) };
    }

    private Load LoadOf(Study study)
    {
        int events = study.Pattern.Count;
        double smoothing = IsBootstrap
            ? BootstrapGrid.Count * (Shape == KernelShape.Gaussian ? 4e-11 * (BootstrapGrid.Columns + BootstrapGrid.Rows) : 2e-7)
            : 0;
        return Method switch
        {
            "bootstrap" => new(Spec.Replicates!.Value, 5e-4 + smoothing * Candidates.Length),
            "bootstrap-exact" => new(Candidates.Length, 1e-3 + 3 * smoothing),
            "diggle" => DiggleLoad(study.Pattern.All),
            _ => new(
                Candidates.Length,
                5e-3 + (Shape == KernelShape.Gaussian ? 1e-6 * events : Replicates.PairSeconds(_data.Window, events, Candidates[^1]))
            ),
        };
    }
}
