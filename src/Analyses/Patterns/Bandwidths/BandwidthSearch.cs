using System.Globalization;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Analyses.Patterns.Reporting;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Formats.Tables;
using ActorGeo.Reports;
using ActorGeo.Reports.Plots;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Summaries;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Analyses.Patterns.Bandwidths;

/// <summary>The bandwidth of each study: given, by a rule, or the best of some candidates.</summary>
internal sealed class BandwidthSearch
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
    private readonly string _key,
        _method;
    private readonly double[] _candidates = [];
    private readonly List<(double Value, double Error)[]> _curves = [];

    public BandwidthSearch(EventData data, IReadOnlyList<Study> studies, string key, BandwidthSpec spec, string kernel)
    {
        (_data, _studies, _key, _method, Shape) = (
            data,
            studies,
            key,
            spec.Method ?? "bootstrap-exact",
            Enum.Parse<KernelShape>(kernel, ignoreCase: true)
        );
        bool given = double.TryParse(_method, CultureInfo.InvariantCulture, out double sigma),
            searches = Criteria.ContainsKey(_method);
        if (!given && !searches && _method != "scott")
        {
            throw data.Inputs.Error(
                $"{key}.method",
                $"'{_method}' is neither a number nor a selector. {Spelling.Suggest(_method, [.. Criteria.Keys, "scott"], "selectors")}"
            );
        }

        foreach (
            (string name, _) in new[]
            {
                ("from", searches),
                ("to", searches),
                ("steps", searches),
                ("replicates", _method == "bootstrap"),
                ("pilot", IsBootstrap),
            }.Where(option => !option.Item2)
        )
        {
            data.Inputs.Forbid($"{key}.{name}", $"a bandwidth of '{_method}' has no use for '{name}'.");
        }

        Spec = searches ? WithDefaults(spec) : spec;
        _candidates = searches
            ?
            [
                .. Enumerable
                    .Range(0, Spec.Steps!.Value)
                    .Select(step => double.Lerp(Spec.From!.Value, Spec.To!.Value, step / (Spec.Steps.Value - 1.0))),
            ]
            : [];
        Sigmas =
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

    /// <summary>For each study; final once <see cref="Stages"/> has run.</summary>
    public double[] Sigmas { get; }

    public double Seconds => _candidates.Length == 0 ? 0 : _studies.Sum(study => LoadOf(study).Total);

    /// <summary>What a worker holds for all its threads.</summary>
    public double Values => _method == "bootstrap" ? (double)BootstrapGrid.Count * _candidates.Length : 0;

    public Setting Setting =>
        new(
            "Bandwidth",
            _data.Inputs.Mark(
                _key,
                _candidates.Length > 0
                        ? $"by '{_method}', among {_candidates.Length} from {_data.Plane.Length(_candidates[0])} to {_data.Plane.Length(_candidates[^1])}"
                            + (IsBootstrap ? $", with a pilot of {_data.Plane.Length(Spec.Pilot!.Value)}" : "")
                            + (Spec.Replicates is int count ? $" and {count:N0} replicates" : "")
                    : _method == "scott" ? "by Scott's rule"
                    : _data.Plane.Length(Sigmas[0])
            )
        );

    private bool IsBootstrap => _method.StartsWith("bootstrap", StringComparison.Ordinal);

    private Grid BootstrapGrid => BootstrapCriterion.GridFor(_data.Window, Math.Min(Spec.Pilot!.Value, _candidates[0]));

    /// <summary>Chooses the bandwidths, and writes bandwidth.csv.</summary>
    /// <param name="headers">Of the studies' labels.</param>
    public IEnumerable<Stage> Stages(ResultFolder results, string[] headers, long seed)
    {
        if (_candidates.Length == 0)
        {
            yield break;
        }

        var plan = new BandwidthPlan(
            SiteGroups.Of(_data.Window),
            [.. _studies.Select(study => SiteGroups.Of(study.Pattern))],
            _method,
            (int)Shape,
            _candidates,
            Spec.Pilot ?? 0,
            seed
        );
        yield return Replicates.Gathered("Choosing the bandwidth", BandwidthKernel.Name, plan, [.. _studies.Select(LoadOf)], Choose);

        using CsvWriter csv = results.Csv("bandwidth.csv", [.. headers, "step", "sigma", "criterion", "se"]);
        foreach ((Study study, (double Value, double Error)[] curve) in _studies.Zip(_curves))
        {
            foreach ((int step, (double value, double error)) in curve.Index())
            {
                csv.Write(study.Row(step + 1, _candidates[step], value, error));
            }
        }

        foreach (
            (double end, string side, string remedy) in new[]
            {
                (_candidates[0], "lower", "Lower 'from'; coincident events also pull it down"),
                (_candidates[^1], "upper", "Raise 'to'; the intensity may also be constant"),
            }
        )
        {
            string[] names = [.. _studies.Where((_, study) => Sigmas[study] == end).Select(study => study.Name)];
            if (names.Length > 0)
            {
                _data.Inputs.Warnings.Add(
                    $"The best bandwidth is at the {side} end of the range, {_data.Plane.Length(end)}{(names is [""] ? "" : $", for {Spelling.List(names)}")}. {remedy}."
                );
            }
        }
    }

    /// <summary>The criterion against σ; none without a search.</summary>
    public IEnumerable<Figure> Figures(int study)
    {
        if (_candidates.Length > 0)
        {
            double unit = _data.Plane.Unit;
            (double X, double Y, double Error)[] curve =
            [
                .. _curves[study]
                    .Select((point, step) => (X: _candidates[step] / unit, Y: point.Value, point.Error))
                    .Where(point => double.IsFinite(point.Y)),
            ];

            // The first few candidates can be so poor that they would flatten the rest.
            double least = curve.Min(point => point.Y),
                ceiling = least + 8 * (curve.Select(point => point.Y).Median() - least);
            curve = [.. curve.Where(point => point.Y <= ceiling)];
            var plot = new Plot(
                _studies[study].Title($"σ = {_data.Plane.Length(Sigmas[study])} is best"),
                _data.Plane.Axis("bandwidth σ"),
                Criteria[_method]
            );
            plot =
                _method != "bootstrap"
                    ? plot
                    : plot.Band(
                        [.. curve.Select(point => (point.X, point.Y - 2 * point.Error, point.Y + 2 * point.Error))],
                        Palette.Series[0],
                        "two standard errors"
                    );
            yield return plot.Line(curve.Select(point => (point.X, point.Y)), Palette.Series[0])
                .Points([(Sigmas[study] / unit, least, 4)], Palette.Series[5])
                .Draw(480, 380);
        }
    }

    private BandwidthSpec WithDefaults(BandwidthSpec spec)
    {
        Box bounds = _data.Window.Bounds;
        int steps = spec.Steps ?? (IsBootstrap ? 50 : 100);
        double usual =
            _method == "diggle" ? Radii.UsualMax(_data.Window, _studies.Min(study => study.Pattern.Count)) / 4 : bounds.ShorterSide / 4;
        double to = spec.To ?? Math.Max(usual, 4 * spec.From ?? 0),
            least = IsBootstrap ? bounds.LongerSide / BootstrapCriterion.MaxSide : 0;
        return spec with
        {
            Method = _method,
            From = spec.From ?? Math.Max(to / steps, Math.Min(least, to / 2)),
            To = to,
            Steps = steps,
            Replicates = _method == "bootstrap" ? spec.Replicates ?? 100 : null,
            Pilot = IsBootstrap ? spec.Pilot ?? bounds.ShorterSide / 8 : null,
        };
    }

    private void Check()
    {
        (JobInputs inputs, double diagonal) = (_data.Inputs, _data.Window.Bounds.Diagonal);
        if (_candidates.Length > 0 && _candidates[0] >= _candidates[^1])
        {
            throw inputs.Error($"{_key}.from", "it must be below 'to'.");
        }

        if (Sigmas.Concat(_candidates).Any(sigma => !(sigma >= 1e-7 * diagonal && sigma <= 100 * diagonal)))
        {
            throw inputs.Error(
                _key,
                $"a bandwidth must be above zero and fit the window, whose diagonal is {Display.Number(diagonal)}. Give one in the units of the working system."
            );
        }

        double cell = IsBootstrap ? Math.Max(BootstrapGrid.CellWidth, BootstrapGrid.CellHeight) : 0;
        if (IsBootstrap && Math.Min(_candidates[0], Spec.Pilot!.Value) < 0.7 * cell)
        {
            throw inputs.Error(
                _key,
                $"the bootstrap's finest grid cannot resolve a bandwidth or pilot below {Display.Number(0.71 * cell)} in this window. Raise 'from' or 'pilot', or use the method 'diggle' or 'likelihood'."
            );
        }

        if (Values > Replicates.MaxValues)
        {
            throw inputs.Error(
                $"{_key}.steps",
                $"with so small a 'from', the limit is {Replicates.MaxValues / BootstrapGrid.Count} steps. Ask for fewer."
            );
        }
    }

    private Load LoadOf(Study study)
    {
        int events = study.Pattern.Count;
        double smoothing = IsBootstrap
            ? BootstrapGrid.Count * (Shape == KernelShape.Gaussian ? 4e-11 * (BootstrapGrid.Columns + BootstrapGrid.Rows) : 2e-7)
            : 0;
        return _method switch
        {
            "bootstrap" => new(Spec.Replicates!.Value, 5e-4 + smoothing * _candidates.Length),
            "bootstrap-exact" => new(_candidates.Length, 1e-3 + 3 * smoothing),
            "diggle" => new(1, 3 * Replicates.PairSeconds(_data.Window, events, 4 * _candidates[^1]) + 5e-6 * events),
            _ => new(
                _candidates.Length,
                5e-3 + (Shape == KernelShape.Gaussian ? 1e-6 * events : Replicates.PairSeconds(_data.Window, events, _candidates[^1]))
            ),
        };
    }

    private void Choose(int study, IReadOnlyList<double[]> replicates)
    {
        (double Value, double Error)[] curve =
            _method == "bootstrap"
                ?
                [
                    .. _candidates
                        .Select((_, step) => replicates.Select(errors => errors[step]).MeanStandardDeviation())
                        .Select(moments => (moments.Mean, moments.StandardDeviation / Math.Sqrt(replicates.Count))),
                ]
                : [.. replicates.SelectMany(values => values).Select(value => (double.IsFinite(value) ? value : double.NaN, double.NaN))];
        int best = Enumerable
            .Range(0, curve.Length)
            .Where(step => !double.IsNaN(curve[step].Value))
            .OrderBy(step => curve[step].Value)
            .FirstOrDefault(-1);
        Sigmas[study] =
            best >= 0
                ? _candidates[best]
                : throw _data.Inputs.Error(
                    _key,
                    _studies[study]
                        .Title("at every bandwidth, some event is out of reach of all others. Raise 'to', or use another method.")
                );
        _curves.Add(curve);
    }
}
