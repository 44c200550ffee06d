using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Patterns.Times;
using ActorGeo.Contracts;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Geometries;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Patterns.Windows;

namespace ActorGeo.Analyses.Patterns;

/// <summary>The events of a job that lie in its window, with the marks that it uses.</summary>
internal sealed class EventData
{
    public const int MaxLevels = 100;

    /// <param name="marks">For each key that names a column of marks, that column; null if the key is not given.</param>
    public EventData(JobInputs inputs, DataJobSpec spec, params (string Key, string? Column)[] marks)
    {
        (Inputs, Workspace) = (inputs, new Workspace(inputs, spec));
        foreach ((string key, string? column) in marks.Where(mark => mark.Column is not null))
        {
            if (DatePart.Find(Workspace.Data, column!, $"'{key}'") is null)
            {
                _ = Workspace.Data.Column(column!, $"'{key}'");
            }
        }

        string[] columns = [.. marks.Select(mark => mark.Column).OfType<string>().Distinct()];
        Frame all = Samples.Complete(inputs, new Variables([], columns).Read(Workspace.Data, Workspace.Rows, Workspace.System));
        Plane = new Plane(inputs, Workspace.Window ?? BoundingBox(inputs, Workspace.Bounds), Workspace.System);
        if (spec.Window?.Shape == "land")
        {
            inputs.Warn(
                "The window is all the land in a frame around the events, which may not be the region that was surveyed. Land that was "
                    + "not surveyed counts as having no events, so it lowers the intensity and looks like clustering. If there is such "
                    + "land, give the surveyed region as a file."
            );
        }

        Events = all;
        bool isPart = spec.Data.DropOutside == true;
        Keep(
            i => Window.Holds(all.Sites[i]),
            "outside the window",
            "Check the window, its system, and that x and y are not swapped."
                + (isPart ? "" : " If it is meant to take only a part of the events, set 'data.drop_outside' to true."),
            acceptsMost: isPart
        );
        SiteWarnings.RequireFlat(inputs, Workspace.System, Events.Sites, strays: 0);
        if (Workspace.Data.Time is null)
        {
            foreach (string key in new[] { "period", "t", "knox", "time_bandwidth" })
            {
                inputs.Refuse((key, inputs.Document.Has(key), "it needs times. Name their column as 'data.time', or remove it."));
            }
        }

        if (Workspace.Data.Time is { } times)
        {
            Times = new(this, times, (DatedEventJobSpec)spec);
        }
        else if (spec.Data.Duplicates is { } rule)
        {
            Events = Merge(Events, rule);
        }
        else if (Events.Count - Events.Sites.ToHashSet().Count is > 0 and int repeats)
        {
            inputs.Warnings.Add(
                $"{Events.Source}: {repeats:N0} of the events {(repeats == 1 ? "lies" : "lie")} exactly on an earlier one. They are kept, and count as clustering at the "
                    + "shortest distances. If that comes from rounding or repeated records, set 'duplicates: first' under 'data'."
            );
        }
    }

    public JobInputs Inputs { get; }

    public Workspace Workspace { get; }

    public Plane Plane { get; }

    public Window Window => Plane.Window;

    public Frame Events { get; private set; }

    /// <summary>Null without <c>data.time</c>.</summary>
    public EventTimes? Times { get; }

    /// <summary>What the report's intensities refer to.</summary>
    public string PerUnit => Times is null ? Plane.PerArea : $"{Plane.PerArea} {Times.PerUnit}";

    /// <summary>Drops and lists the other events; refuses when they are most, unless that is accepted, or all.</summary>
    public void Keep(Func<int, bool> condition, string fault, string remedy, bool acceptsMost = false)
    {
        ILookup<bool, int> kept = Enumerable.Range(0, Events.Count).ToLookup(condition);
        int[] dropped = [.. kept[false].Select(i => Events.Rows[i])];
        if (acceptsMost ? dropped.Length == Events.Count : 2 * dropped.Length > Events.Count)
        {
            throw new InputException(
                $"{Events.Source}: {dropped.Length:N0} of the {Events.Count:N0} events are {fault} ({JobInputs.RowList(dropped)}). {remedy}"
            );
        }

        Inputs.Drop(Events.Source, dropped, fault);
        Events = dropped.Length == 0 ? Events : Events.Subset([.. kept[true]]);
    }

    /// <summary>A mark's levels, in any case, numbers first and by value; and the events of each.</summary>
    public IReadOnlyList<(string Level, Frame Events)> Levels(Frame events, string key, string column, int most = MaxLevels)
    {
        IGrouping<string, int>[] levels =
        [
            .. Enumerable
                .Range(0, events.Count)
                .GroupBy(i => events.Levels[column][i]!, StringComparer.OrdinalIgnoreCase)
                .OrderBy(level => double.TryParse(level.Key, null, out double number) ? number : double.PositiveInfinity)
                .ThenBy(level => level.Key, StringComparer.Ordinal),
        ];
        return levels.Length <= most
            ? [.. levels.Select(level => (level.Key, events.Subset([.. level])))]
            : throw Inputs.Error(
                key,
                $"'{column}' has {levels.Length:N0} levels, and the limit is {most}. Name a column of classes, or select some with 'data.where'."
            );
    }

    /// <summary>One study of all the events, or one for each level of <c>by</c>.</summary>
    public IEnumerable<Study> Studies(string? by) =>
        by is null
            ? [new Study([], "", Events, new(Events.Sites))]
            : Levels(Events, "by", by)
                .Select(level => new Study([level.Level], $"{by} {level.Level}", level.Events, new(level.Events.Sites)));

    /// <summary>Sorts a study's events into the type <c>from</c>, the type <c>to</c>, and the rest.</summary>
    public Study Typed(Study study, TypesSpec types) => Typed(study, types.Column, ("types.from", types.From), ("types.to", types.To));

    /// <summary>Sorts a study's events into two types, each named at a key of the job, and the rest.</summary>
    public Study Typed(Study study, string column, (string Key, string Level) from, (string Key, string Level) to)
    {
        string Known(string key, string level)
        {
            string wanted = double.TryParse(level, null, out double number) ? Variables.Level(number) ?? level : UnicodeText.Compose(level);
            return Events.Levels[column].Contains(wanted, StringComparer.OrdinalIgnoreCase)
                ? wanted
                : throw Inputs.Error(
                    key,
                    $"no event has the {column} '{level}'. "
                        + Spelling.Suggest(level, [.. Events.Levels[column].OfType<string>().Distinct().Take(1000)], "levels")
                );
        }

        string[] wanted =
        [
            .. new[] { Known(from.Key, from.Level), Known(to.Key, to.Level) }.Distinct(StringComparer.OrdinalIgnoreCase),
        ];
        ILookup<int, int> sorted = Enumerable
            .Range(0, study.Events.Count)
            .ToLookup(i =>
                Array.FindIndex(wanted, level => level.Equals(study.Events.Levels[column][i], StringComparison.OrdinalIgnoreCase))
            );
        int[] groups = [.. Enumerable.Range(0, wanted.Length), .. sorted.Contains(-1) ? [-1] : Array.Empty<int>()];
        int[][] members = [.. groups.Select(group => sorted[group].ToArray())];
        return study with
        {
            Pattern = new([.. members.Select(places => study.Events.Sites.At(places))], wanted.Length - 1),
            Members = members,
            TypeNames = [.. groups.Select(group => group < 0 ? "other" : wanted[group])],
        };
    }

    /// <summary>Leaves out, with a warning, the studies that have too few events of a type that matters.</summary>
    public Study[] WithAtLeast(int least, IEnumerable<Study> studies)
    {
        ILookup<bool, Study> enough = studies.ToLookup(study => Math.Min(study.Pattern.From.Length, study.Pattern.To.Length) >= least);
        if (!enough[true].Any())
        {
            throw new InputException(
                $"{Events.Source} has too few events in the window: each pattern, or each type of one, needs {least}. Check the window, 'data.where' and the marks."
            );
        }

        if (enough[false].Any())
        {
            Inputs.Warnings.Add(
                $"Left out, with fewer than {least} events: {Spelling.List([.. enough[false].Select(study => study.Name)])}."
            );
        }

        return [.. enough[true]];
    }

    /// <summary>The keys that every job has, with their defaults filled in.</summary>
    public T Resolve<T>(T spec)
        where T : DataJobSpec =>
        spec with
        {
            Data = Workspace.Resolve(spec.Data),
            Crs = Workspace.System.LocalCentre is null ? Workspace.System.Code : null,
        };

    public IEnumerable<Setting> Settings() =>
        [
            .. Inputs.DataSettings(Workspace, Events.Count).Select(setting => new Setting(setting.Name, setting.Value)),
            new("Window", Inputs.Mark("window", Plane)),
            .. Times is null ? [] : new[] { Times.Setting },
        ];

    private static Region BoundingBox(JobInputs inputs, Box bounds)
    {
        inputs.Warnings.Add(
            "The job has no 'window', so the events' bounding box stands in for it. If the region that was searched has another shape, its empty corners pass for clustering."
        );
        return bounds.Area > 0
            ? Region.Of(bounds, site => site)!
            : throw inputs.Error(
                "window",
                "the events lie on one line, so they enclose no area. Give the region in which they were recorded."
            );
    }

    private Frame Merge(Frame events, string rule) =>
        rule == "error"
        && events.Sites.Index().GroupBy(site => site.Item, site => events.Rows[site.Index]).FirstOrDefault(rows => rows.Count() > 1)
            is { } shared
            ? throw new InputException(
                $"{events.Source}: {JobInputs.RowList(shared)} share a site. Set 'duplicates: first' under 'data', or leave that key out to keep them all."
            )
            : Samples.MergeDuplicates(Inputs, events, "first");
}
