using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts;
using ActorGeo.Reports;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Analyses.Targets;

internal static class TargetChecks
{
    /// <summary>The places that have every column of the design.</summary>
    public static int[] Complete(Frame frame, IReadOnlyList<double[]> columns)
    {
        bool[] isUsable = Array.ConvertAll(frame.Sites, site => site.IsFinite);
        foreach (double[] column in columns)
        {
            for (int place = 0; place < column.Length; place++)
            {
                isUsable[place] &= double.IsFinite(column[place]);
            }
        }

        return [.. Enumerable.Range(0, frame.Count).Where(place => isUsable[place])];
    }

    /// <summary>As <see cref="Complete"/>. The other places are counted in a warning.</summary>
    public static int[] Usable(JobInputs inputs, TargetSet targets, IReadOnlyList<double[]> columns)
    {
        (Frame frame, int[] usable) = (targets.Frame, Complete(targets.Frame, columns));
        const string Cause = "a coordinate or a covariate is missing, or a factor has a level that the data lacks";
        if (usable.Length == 0)
        {
            throw new InputException(
                $"{frame.Source} has no place to predict at: each lies outside the window, or {Cause}. Check the window, the values and their system."
            );
        }

        if (usable.Length < frame.Count)
        {
            string rows = targets is not GridTargets ? $": {frame.RowsWhere(place => Array.BinarySearch(usable, place) < 0)}" : "";
            inputs.Warnings.Add(
                $"{frame.Count - usable.Length:N0} of the {frame.Count:N0} {targets.Noun} get an empty result, because {Cause}{rows}."
            );
        }

        return usable;
    }

    /// <summary>Warns of covariates that suggest other units, or a missing-value code read as a number.</summary>
    public static void WarnOfExtrapolation(JobInputs inputs, Frame targets, Frame data)
    {
        foreach ((string name, double[] values) in targets.Numbers)
        {
            Interval at = Interval.Of(values),
                seen = Interval.Of(data.Numbers[name]);
            if (at.Low < seen.Low - seen.Width || at.High > seen.High + seen.Width || (values.Length >= 100 && at.Width < seen.Width / 100))
            {
                inputs.Warnings.Add(
                    $"'{name}' runs from {Display.Number(at.Low)} to {Display.Number(at.High)} at the targets, but from {Display.Number(seen.Low)} to "
                        + $"{Display.Number(seen.High)} in the data. Check its units and its missing-value codes: far outside the data, the trend is a guess."
                );
            }
        }
    }
}
