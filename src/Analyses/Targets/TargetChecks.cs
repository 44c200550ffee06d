using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts;
using ActorGeo.Reports;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses.Targets;

/// <summary>What can be wrong with the targets of a map of measurements.</summary>
internal static class TargetChecks
{
    /// <summary>Refuses targets of which none is usable, and counts in a warning those that are not.</summary>
    public static void Check(JobInputs inputs, TargetSet targets, Census census, Frame data)
    {
        const string Cause = "a coordinate or a covariate is missing, or a factor has a level that the data lacks";
        if (census.Count == 0)
        {
            throw new InputException(
                $"{targets.Source} has no place to predict at: each lies outside the window, or {Cause}. Check the window, the values and their system."
            );
        }

        if (census.Count < census.Candidates)
        {
            string rows = targets is ListedTargets listed ? $": {listed.Frame.RowsWhere(place => census.Usable[place] == 0)}" : "";
            inputs.Warnings.Add(
                $"{census.Candidates - census.Count:N0} of the {census.Candidates:N0} {targets.Noun} get an empty result, because {Cause}{rows}."
            );
        }

        WarnOfExtrapolation(inputs, census, data);
    }

    /// <summary>Warns of covariates that suggest other units, or a missing-value code read as a number.</summary>
    public static void WarnOfExtrapolation(JobInputs inputs, Census census, Frame data)
    {
        foreach ((string name, SpanData span) in census.Spans)
        {
            Interval at = span.ToInterval();
            Interval seen = Interval.Of(data.Numbers[name]);
            if (
                at.Low < seen.Low - seen.Width
                || at.High > seen.High + seen.Width
                || (census.Candidates >= 100 && at.Width < seen.Width / 100)
            )
            {
                inputs.Warnings.Add(
                    $"'{name}' runs from {Display.Number(at.Low)} to {Display.Number(at.High)} at the targets, but from {Display.Number(seen.Low)} to "
                        + $"{Display.Number(seen.High)} in the data. Check its units and its missing-value codes: far outside the data, the trend is a guess."
                );
            }
        }
    }
}
