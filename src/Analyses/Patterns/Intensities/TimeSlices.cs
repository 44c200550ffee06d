using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Analyses.Patterns.Times;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Formats.Tables;
using ActorGeo.Reports;
using ActorGeo.Reports.Plots;
using ActorGeo.Statistics.Patterns.Times;

namespace ActorGeo.Analyses.Patterns.Intensities;

/// <summary>What time adds to an <c>intensity</c> job: the times that are mapped, the bandwidth in time, and the rate.</summary>
internal sealed class TimeSlices
{
    private const int UsualTimes = 6;
    private const int MostTimes = 400;

    /// <summary>The period may be this many times as long as the bandwidth.</summary>
    private const double MostBandwidths = 5000;

    private readonly JobInputs _inputs;
    private readonly EventTimes _times;
    private readonly Study[] _studies;
    private readonly TimeSmoother[] _smoothers;

    /// <summary>For each study, at each of <see cref="TimeSmoothing.RateTimes"/>.</summary>
    private readonly double[][] _rates;

    public TimeSlices(EventData data, EventTimes times, Study[] studies, IntensitySpec spec)
    {
        _inputs = data.Inputs;
        _times = times;
        _studies = studies;
        _inputs.Forbid("targets.time", "an intensity is mapped at the same times everywhere, which 'targets.times' lists.");
        double[] mapped = spec.Targets?.Times?.Select(text => times.Parse(text, "targets.times")).ToArray() ?? EvenTimes();
        double[][] events = [.. studies.Select(study => times.Of(study.Events))];
        double[] sigmas = Array.ConvertAll(events, own => spec.TimeBandwidth ?? Math.Max(TimeSmoother.Silverman(own), LeastSigma));
        Check(mapped, sigmas);
        Plan = new(events, new(Period.From, Period.To), sigmas, mapped);
        Texts = Array.ConvertAll(mapped, times.Text);
        _smoothers = [.. studies.Select((_, study) => Plan.Smoother(study))];
        _rates = new double[studies.Length][];
    }

    public TimeSmoothing Plan { get; }

    /// <summary>The times that are mapped.</summary>
    public string[] Texts { get; }

    /// <summary>Each study at each time, which runs fastest.</summary>
    public Study[] Maps =>
        [
            .. _studies.SelectMany(study =>
                Texts.Select(time => study with { Labels = [.. study.Labels, time], Name = $"{study.Name} at {time}".TrimStart() })
            ),
        ];

    /// <summary>An event has a term at 20 nodes.</summary>
    public IEnumerable<Load> Loads =>
        _studies.Zip(_smoothers, (study, smoother) => new Load(smoother.Nodes + 1, 1e-4 + 2e-5 * study.Pattern.Count / smoother.Nodes));

    public Setting Setting =>
        new(
            "Bandwidth in time",
            _inputs.Document.Has("time_bandwidth") ? Bandwidth(0) : _inputs.Mark("time_bandwidth", "by Silverman's rule")
        );

    private Period Period => _times.Period;

    private double LeastSigma => Period.Length / MostBandwidths;

    public string Bandwidth(int study) => _times.Duration(Plan.Sigmas[study]);

    /// <summary>Estimates the rate through time, and the intensity at each event's own place and time.</summary>
    /// <param name="atEvents">For each study, zeros to which the intensities are added.</param>
    public Stage AtEvents(IntensityPlan plan, double[][] atEvents)
    {
        void Fold(int study, int replicate, double[] values)
        {
            if (replicate == 0)
            {
                _rates[study] = values;
                return;
            }

            foreach ((int i, double term) in _smoothers[study].EventsOf(replicate - 1).Zip(values))
            {
                atEvents[study][i] += term;
            }
        }

        return Replicates.Each("Smoothing over time", RateKernel.Name, plan, Loads, Fold);
    }

    /// <param name="headers">Of the studies' labels.</param>
    public void WriteRates(ResultFolder results, string[] headers)
    {
        using CsvWriter csv = results.Csv("rate.csv", [.. headers, "time", "rate"]);
        foreach ((int s, Study study) in _studies.Index())
        {
            foreach ((double time, double rate) in Plan.RateTimes(s).Zip(_rates[s]))
            {
                csv.Write(study.Row(_times.Text(time), rate));
            }
        }
    }

    public string Summary(int study)
    {
        (double time, double rate) = Plan.RateTimes(study).Zip(_rates[study]).MaxBy(point => point.Second);
        return $"The rate over the whole window is highest at about {Rough(time)}, with {Display.Number(rate)} events {_times.PerUnit}, "
            + $"against a mean of {Display.Number(_studies[study].Pattern.Count / Period.Length)}.";
    }

    public Figure DrawRate(int study)
    {
        var plot = new Plot(_studies[study].Title("The rate through time"), _times.AreDates ? null : "time", $"events {_times.PerUnit}")
        {
            YFromZero = true,
            XText = _times.AreDates ? Rough : null,
        };
        return plot.Line(Plan.RateTimes(study).Zip(_rates[study]), Palette.Series[0])
            .Points(Plan.Mapped.Select(time => (time, 0.0, 4.0)), Palette.Series[1], "times that are mapped")
            .Draw(480, 320);
    }

    /// <summary>Rounds a time so that it is short to write: to a day or a minute, or to a hundredth of the period.</summary>
    private double Rounded(double time)
    {
        if (_times.AreDates)
        {
            double parts = Period.Length >= 2 * UsualTimes ? 1 : 24 * 60;
            return Math.Round(time * parts) / parts;
        }

        return Math.Round(time, Math.Clamp(2 - (int)Math.Floor(Math.Log10(Period.Length)), 0, 15));
    }

    private string Rough(double time) => _times.Text(Rounded(time));

    /// <summary>The middles of equal parts of the period. They are read back from their text, as a job that lists them would be.</summary>
    private double[] EvenTimes() =>
        [
            .. Enumerable
                .Range(0, UsualTimes)
                .Select(part => _times.Parse(Rough(Period.From + (part + 0.5) * Period.Length / UsualTimes), "targets.times"))
                .Select(time => Math.Clamp(time, Period.From, Period.To))
                .Distinct(),
        ];

    private void Check(double[] mapped, double[] sigmas) =>
        _inputs.Refuse(
            (
                "targets.times",
                mapped.Length is 0 or > MostTimes || mapped.Distinct().Count() < mapped.Length,
                $"give from 1 to {MostTimes} different times."
            ),
            (
                "targets.times",
                !mapped.All(Period.Holds),
                $"each must lie in the period, {_times.Ends[0]} to {_times.Ends[1]}. A kernel estimate makes no forecast."
            ),
            (
                "time_bandwidth",
                sigmas.Any(sigma => sigma < LeastSigma || sigma > 100 * Period.Length),
                $"it must be from {_times.Duration(LeastSigma)} to {_times.Duration(100 * Period.Length)} for a period of this length."
            )
        );
}
