using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts;
using ActorGeo.Reports;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses.Targets;

internal static class TargetChecks
{
    /// <summary>Refuses targets of which none is usable, and counts in a warning those that are not.</summary>
    public static void RequireUsable(JobInputs inputs, UsableTargets targets)
    {
        const string Cause = "a coordinate or a covariate is missing, or a factor has a level that the data lacks";
        if (targets.Count == 0)
        {
            throw new InputException(
                $"{targets.Set.Source} has no place to predict at: each lies outside the window, or {Cause}. Check the window, the values and their system."
            );
        }

        if (targets.Count < targets.Candidates)
        {
            string rows = targets.Set is ListedTargets listed ? $": {listed.Frame.RowsWhere(place => targets.RankOf(place) < 0)}" : "";
            inputs.Warnings.Add(
                $"{targets.Candidates - targets.Count:N0} of the {targets.Candidates:N0} {targets.Set.Noun} get an empty result, because {Cause}{rows}."
            );
        }
    }

    /// <summary>Warns of covariates that suggest other units, or a missing-value code read as a number.</summary>
    public static void WarnOfExtrapolation(JobInputs inputs, UsableTargets targets, Frame data)
    {
        foreach ((string name, Interval at) in targets.Spans)
        {
            Interval seen = Interval.Of(data.Numbers[name]);
            if (
                at.Low < seen.Low - seen.Width
                || at.High > seen.High + seen.Width
                || (targets.Candidates >= 100 && at.Width < seen.Width / 100)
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
