using ActorGeo.Contracts;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Randomness;

namespace ActorGeo.Analyses.Inputs;

/// <summary>The cleaning of observations.</summary>
internal static class Samples
{
    /// <summary>Drops and lists the rows that lack a value.</summary>
    /// <param name="anyOf">Columns of which a row needs only one.</param>
    public static Frame Complete(JobInputs inputs, Frame frame, IReadOnlyList<string>? anyOf = null)
    {
        if (
            frame.Count > 0
            && Array.TrueForAll(frame.Sites, site => site.IsFinite)
            && !frame.Numbers.Values.Any(column => column.Contains(double.NaN))
            && !frame.Levels.Values.Any(column => Array.IndexOf(column, null) >= 0)
        )
        {
            return frame;
        }

        string[] alternatives = anyOf is { Count: > 1 } ? [.. anyOf] : [];
        Frame required = frame with { Numbers = frame.Numbers.ExceptBy(alternatives, column => column.Key).ToDictionary() };
        string? Lacks(int place) =>
            required.Lacks(place)
            ?? (alternatives.Length > 0 && alternatives.All(name => double.IsNaN(frame.Numbers[name][place])) ? "every response" : null);
        ILookup<string?, int> lacking = Enumerable.Range(0, frame.Count).ToLookup(Lacks);
        foreach (IGrouping<string?, int> group in lacking.Where(group => group.Key is not null))
        {
            inputs.Drop(frame.Source, [.. group.Select(place => frame.Rows[place])], $"{group.Key} is missing");
        }

        return lacking[null].Any()
            ? frame.Subset([.. lacking[null]])
            : throw new InputException(
                $"No row of {frame.Source} is complete: {string.Join(" or ", lacking.Select(group => group.Key))} is missing in each. Check those columns."
            );
    }

    public static void RequireSeveralSites(Frame frame)
    {
        if (frame.Names.Times is { } times && !TimeScales.Vary(frame.Sites))
        {
            throw new InputException(
                $"{frame.Source} has one time only, {times[frame.Rows[0]]}. A model in time needs several: check the column, or "
                    + "remove 'data.time'."
            );
        }

        if (frame.Sites.All(site => site.Place() == frame.Sites[0].Place()))
        {
            throw new InputException($"{frame.Source} has one site only. A spatial model needs several; check the coordinate columns.");
        }
    }

    /// <summary>At most so many of the numbers below a count, rising. The choice is random, but the same in every job.</summary>
    public static int[] Thin(int count, int most) =>
        count <= most ? [.. Enumerable.Range(0, count)] : [.. new RandomStream(0).Permutation(count).Take(most).Order()];

    /// <summary>Applies the rule for rows that share a site: <c>error</c>, <c>first</c>, <c>average</c> or <c>keep</c>.</summary>
    public static Frame MergeDuplicates(JobInputs inputs, Frame frame, string rule)
    {
        if (rule == "keep")
        {
            return frame;
        }

        bool hasTimes = frame.Names.Times is not null;
        int[][] groups = [.. Enumerable.Range(0, frame.Count).GroupBy(place => frame.Positions[place]).Select(group => group.ToArray())];
        int[][] shared = [.. groups.Where(group => group.Length > 1)];
        if (shared.Length > 0 && rule == "error")
        {
            throw new InputException(
                $"{frame.Source}: {string.Join("; ", shared.Take(5).Select(group => frame.Names.List(group.Select(place => frame.Rows[place]))))} share a site"
                    + (hasTimes ? " and a time" : "")
                    + $"{(shared.Length > 5 ? $", as do {shared.Length - 5} more groups" : "")}. "
                    + "Set 'duplicates: average' or 'duplicates: first' under 'data', or give every response a nugget and "
                    + (hasTimes ? "set 'duplicates: keep'." : "leave that key out.")
            );
        }

        inputs.Drop(
            frame.Source,
            [.. shared.SelectMany(group => group.Skip(1)).Select(place => frame.Rows[place]).Order()],
            rule == "first" ? "an earlier row has the same site" : "averaged into the first row at the same site"
        );
        Frame first = frame.Subset([.. groups.Select(group => group[0])]);
        return rule != "average"
            ? first
            : first with
            {
                Numbers = frame.Numbers.ToDictionary(
                    column => column.Key,
                    column =>
                        groups
                            .Select(group =>
                                group.Select(place => column.Value[place]).Where(double.IsFinite).DefaultIfEmpty(double.NaN).Average()
                            )
                            .ToArray()
                ),
            };
    }
}
