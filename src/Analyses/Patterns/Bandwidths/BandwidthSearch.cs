using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Formats.Tables;
using ActorGeo.Reports;
using ActorGeo.Reports.Pages;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Analyses.Patterns.Bandwidths;

/// <summary>The bandwidth of each study: given, by a rule, or the best of some candidates.</summary>
internal sealed class BandwidthSearch(EventData data, IReadOnlyList<Study> studies, BandwidthOptions options)
{
    private readonly List<(double Value, double Error)[]> _curves = [];

    public BandwidthSearch(EventData data, IReadOnlyList<Study> studies, string key, BandwidthSpec spec, string kernel)
        : this(data, studies, new BandwidthOptions(data, studies, key, spec, kernel)) { }

    public BandwidthOptions Options => options;

    /// <summary>For each study; final once <see cref="Stages"/> has run.</summary>
    public double[] Sigmas { get; } = [.. options.FirstSigmas];

    /// <summary>Chooses the bandwidths, and writes bandwidth.csv.</summary>
    /// <param name="headers">Of the studies' labels.</param>
    public IEnumerable<Stage> Stages(ResultFolder results, string[] headers, long seed)
    {
        if (Options.Candidates.Length == 0)
        {
            yield break;
        }

        var plan = new BandwidthPlan(
            SiteGroups.Of(data.Window),
            SiteGroups.Of(studies),
            Options.Method,
            (int)Options.Shape,
            Options.Candidates,
            Options.Spec.Pilot ?? 0,
            seed
        );
        yield return Replicates.Gathered<BandwidthPlan, double[]>(
            "Choosing the bandwidth",
            BandwidthKernel.Name,
            plan,
            Options.Loads,
            Choose,
            Replicates.Add
        );

        using CsvWriter csv = results.Csv("bandwidth.csv", [.. headers, "step", "sigma", "criterion", "se"]);
        foreach ((Study study, (double Value, double Error)[] curve) in studies.Zip(_curves))
        {
            foreach ((int step, (double value, double error)) in curve.Index())
            {
                csv.Write(study.Row(step + 1, Options.Candidates[step], value, error));
            }
        }

        WarnOfEnds();
    }

    /// <summary>The criterion against σ; none without a search.</summary>
    public IEnumerable<Figure> Figures(int study) =>
        _curves.Count == 0 ? [] : [BandwidthFigure.Draw(studies[study], data.Plane, options, _curves[study], Sigmas[study])];

    /// <summary>Says, for a bootstrap selector, that its choice is best only for its pilot.</summary>
    public void NoteThePilot(Report report)
    {
        if (Options.Spec.Pilot is double pilot)
        {
            report.Note(
                $"The bandwidth is the best one if the true intensity is as smooth as the pilot estimate, "
                    + $"whose bandwidth is {data.Plane.Length(pilot)}. "
                    + "The events do not choose the pilot, and a narrower one can give a bandwidth several times smaller, "
                    + $"with sharper peaks. Compare the results under another '{Options.Key}.pilot', or the method 'likelihood', "
                    + "before you rely on the detail."
            );
        }
    }

    private void WarnOfEnds()
    {
        foreach (
            (double end, string side, string remedy) in new[]
            {
                (Options.Candidates[0], "lower", "Lower 'from'; coincident events also pull it down"),
                (Options.Candidates[^1], "upper", "Raise 'to'; the intensity may also be constant"),
            }
        )
        {
            string[] names = [.. studies.Where((_, study) => Sigmas[study] == end).Select(study => study.Name)];
            if (names.Length > 0)
            {
                string which = names is [""] ? "" : $", for {Spelling.List(names)}";
                data.Inputs.Warnings.Add(
                    $"The best bandwidth is at the {side} end of the range, {data.Plane.Length(end)}{which}. {remedy}."
                );
            }
        }
    }

    private void Choose(int study, IReadOnlyList<double[]> replicates)
    {
        (double Value, double Error)[] curve =
            Options.Method == "bootstrap"
                ?
                [
                    .. Options
                        .Candidates.Select((_, step) => replicates.Select(errors => errors[step]).MeanStandardDeviation())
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
                ? Options.Candidates[best]
                : throw data.Inputs.Error(
                    Options.Key,
                    studies[study].Title("at every bandwidth, some event is out of reach of all others. Raise 'to', or use another method.")
                );
        _curves.Add(curve);
    }
}
