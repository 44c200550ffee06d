using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Statistics.Kriging;
using MessagePack;

namespace ActorGeo.Analyses.Targets;

/// <summary>The times at which every target is wanted. Each is a slice of the map.</summary>
/// <param name="Term">The name of the data's column of times, which a formula may use.</param>
[MessagePackObject]
internal sealed record TargetTimes([property: Key(0)] double[] Values, [property: Key(1)] bool AreDates, [property: Key(2)] string Term)
{
    private const int MostTimes = 400;

    /// <summary>Without a list, a map has the data's times, or this many of them.</summary>
    private const int UsualTimes = 12;

    [IgnoreMember]
    public string[] Texts => Array.ConvertAll(Values, time => TimeColumn.Format(time, AreDates));

    /// <summary>Null if the data has no times.</summary>
    public static TargetTimes? Read(JobInputs inputs, TargetsSpec spec, Workspace workspace, Variables covariates)
    {
        if (workspace.Data.MeasuredAt is not { } column)
        {
            return null;
        }

        double[] seen = [.. column.Read(workspace.Rows).Where(double.IsFinite).Distinct().Order()];
        int count = Math.Min(seen.Length, UsualTimes);
        double[] times =
            spec.Times?.Select(text => column.Parse(text, "targets.times")).ToArray()
            ?? seen.At([.. Enumerable.Range(0, count).Select(i => (int)((long)i * (seen.Length - 1) / Math.Max(1, count - 1)))]);
        inputs.Refuse(
            (
                "targets.times",
                times.Length is 0 or > MostTimes || times.Distinct().Count() < times.Length,
                $"give from 1 to {MostTimes} different times."
            ),
            (
                "targets.times",
                covariates.Factors.Contains(column.Name) && (column.AreDates || times.Except(seen).Any()),
                $"a formula has '{column.Name}' as a factor, so each time must be a number that the data has. For others, use it "
                    + "as a number."
            )
        );
        return new(times, column.AreDates, column.Name);
    }

    /// <summary>Some places at one of the times, which is then a term too.</summary>
    public Frame Slice(Frame places, int slice) =>
        places.At(Values[slice]) with
        {
            Numbers = new Dictionary<string, double[]>(places.Numbers) { [Term] = [.. Enumerable.Repeat(Values[slice], places.Count)] },
            Levels = new Dictionary<string, string?[]>(places.Levels)
            {
                [Term] = [.. Enumerable.Repeat(Variables.Level(Values[slice]), places.Count)],
            },
        };
}
