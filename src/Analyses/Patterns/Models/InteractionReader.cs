using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Patterns.Processes;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Reports;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns;
using ActorGeo.Statistics.Patterns.Windows;

namespace ActorGeo.Analyses.Patterns.Models;

/// <summary>Checks a job's interaction, and lists what is to be fitted to a pattern: one interaction, or a profile of radii.</summary>
internal static class InteractionReader
{
    public static void Check(JobInputs inputs, InteractionSpec spec)
    {
        if (!Interactions.Families.Contains(spec.Family))
        {
            throw inputs.Error(
                "interaction.family",
                $"'{spec.Family}' is not known. {Spelling.Suggest(spec.Family, Interactions.Families, "families")}"
            );
        }

        foreach (
            (string key, bool needed, bool allowed) in new[]
            {
                ("sat", spec.Family == "geyer", false),
                ("column", spec.Family == "multi-strauss", false),
                ("r", spec.Family == "multi-step", true),
                ("hardcore", false, spec.Family is "strauss" or "multi-step" or "multi-strauss"),
                ("profile", false, spec.R is null && spec.Family != "hardcore"),
            }
        )
        {
            if (needed && !inputs.Document.Has($"interaction.{key}"))
            {
                throw inputs.Error("interaction", $"the family '{spec.Family}' needs '{key}'. Add it.");
            }

            if (!needed && !allowed)
            {
                inputs.Forbid(
                    $"interaction.{key}",
                    key == "profile"
                        ? "a radius that is given, or that of a hard core, is not profiled."
                        : $"the family '{spec.Family}' has no use for it."
                );
            }
        }
    }

    /// <remarks>A hard core with no radius gets the usual estimate: the least distance between events, times n / (n + 1).</remarks>
    public static InteractionData[] Candidates(EventData data, InteractionSpec spec, Study study)
    {
        (Window window, Site[] events) = (data.Window, study.Events.Sites);
        var index = new EventIndex(events, window.Bounds, 0);
        (int closest, double least) = events
            .Select((site, i) => index.Nearest(site, window.Bounds.Diagonal, i))
            .Index()
            .MinBy(nearest => nearest.Item);
        double to = spec.Profile?.To ?? Math.Min(1.5 * Math.Sqrt(window.Area / events.Length), window.Bounds.ShorterSide / 10),
            core = spec.Hardcore ?? 0;
        int steps = (spec.Profile ?? new()).Steps;
        double from = spec.Profile?.From ?? core + (to - core) / steps;
        double[][] radii =
            spec.R is not null
                ?
                [
                    [.. spec.R.SelectMany(row => row)],
                ]
            : spec.Family == "hardcore"
                ?
                [
                    [least * events.Length / (events.Length + 1)],
                ]
            : from < to && from > core
                ? [.. Enumerable.Range(0, steps).Select(double[] (step) => [double.Lerp(from, to, step / (steps - 1.0))])]
            : throw data.Inputs.Error("interaction.profile", "give 'from' below 'to', and above any hard core.");
        core = spec.Family == "hardcore" ? radii[0].FirstOrDefault() : core;
        if ((core > 0 || spec.Family == "hardcore") && least <= core * (1 + EventIndex.Slack))
        {
            throw data.Inputs.Error(
                "interaction",
                $"the hard core must be less than the least distance between events, but {data.Workspace.Data.Table.Locate(study.Events.Rows[closest])} is {Display.Number(least)} from another. Lower it, or use 'strauss'."
            );
        }

        InteractionData[] candidates =
        [
            .. radii.Select(r => new InteractionData(spec.Family, r, spec.Sat ?? 0, spec.Hardcore ?? 0, study.Pattern.Types.Count)),
        ];
        try
        {
            double reach = candidates[^1].ToInteraction().Reach;
            return events.Count(site => window.Distance(site, reach) >= reach) >= ModelJob.LeastEvents
                ? candidates
                : throw data.Inputs.Error(
                    "interaction",
                    study.Title(
                        $"fewer than {ModelJob.LeastEvents} events lie beyond the interaction's reach, {Display.Number(reach)}, from the boundary. Use a smaller radius."
                    )
                );
        }
        catch (ParameterException fault)
        {
            throw data.Inputs.Error($"interaction.{fault.Key}", fault.Message);
        }
    }
}
