using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats;
using ActorGeo.Formats.Geometries;
using ActorGeo.Formats.Tables;
using ActorGeo.Reports.Maps;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Ensembles.Zones;

/// <param name="Region">In the working system; null for the whole map.</param>
internal sealed record Zone(string Name, Region? Region)
{
    /// <summary>Null for a map without a list of times.</summary>
    public string? Time { get; init; }

    public string Title =>
        Time is null ? Name
        : Region is null ? Time
        : $"{Name}, {Time}";

    /// <summary>Its part in the window, as maps draw it; null if it has none.</summary>
    public District? ToDistrict(Region? window) =>
        (window is null ? Region : Region?.Cut(window)) is { IsEmpty: false } part ? new(Name, part.Rings, part.Middle) : null;
}

/// <summary>Reads a job's zones.</summary>
internal static class ZoneSet
{
    private const string Key = "zones";
    private const int MostZones = 50_000;

    public static Zone[] Read(JobInputs inputs, ZonesSpec spec, Workspace workspace)
    {
        if (spec.File is not { } path)
        {
            inputs.Forbid("zones.name", "this names an attribute of 'zones.file', which the job lacks.");
            inputs.Forbid("zones.layer", "this names a layer of 'zones.file', which the job lacks.");
            return [new("all", null)];
        }

        InputFile file = inputs.Open(path, Content.Polygons, Key, spec.Layer);
        TableOptions options = inputs.Options(Key, file);
        PolygonFile polygons = PolygonReader.Read(file, options);
        string[] names = Names(inputs, spec, PolygonReader.Attributes(file, options), polygons.Features.Count);
        IGrouping<string, int>[] named = [.. Enumerable.Range(0, names.Length).GroupBy(feature => names[feature])];
        if (named.Length > MostZones)
        {
            throw new InputException($"{path} has {named.Length:N0} zones, and the limit is {MostZones:N0}. Split it.");
        }

        Region?[] regions =
        [
            .. Region.OfEach(
                named.Select(features => features.SelectMany(feature => polygons.Features[feature]).ToArray()),
                polygons.System ?? workspace.Data.System,
                workspace.System
            ),
        ];
        int[] arealess = [.. named.Where((_, zone) => regions[zone] is not { IsEmpty: false }).SelectMany(features => features)];
        if (arealess.Length == names.Length)
        {
            throw inputs.Error(
                Key,
                $"{path} encloses no area in the working system, {workspace.System.Name}. Check its coordinates and their system."
            );
        }

        inputs.Drop(path.Path, arealess, "it encloses no area");
        Zone[] zones =
        [
            .. named.Zip(regions, (features, region) => new Zone(features.Key, region)).Where(zone => zone.Region is { IsEmpty: false }),
        ];
        workspace.RequireNear(path.Path, Box.Around([.. zones.SelectMany(zone => zone.Region!.Bounds.Corners)]));
        return zones;
    }

    /// <summary>By the attribute that the job names, or one that is called name, or else by number.</summary>
    private static string[] Names(JobInputs inputs, ZonesSpec spec, Table? attributes, int features)
    {
        var naming = new PolygonNames(inputs, "zones.name", spec.File!, attributes);
        if ((naming.Column(spec.Name) ?? attributes?.Find("name")) is not int found)
        {
            naming.WarnOfNumbers(features);
            return [.. Enumerable.Range(1, features).Select(number => $"{number}")];
        }

        string[] names = [.. Enumerable.Range(0, features).Select(row => attributes!.Label(row, found))];
        int[] unnamed = [.. Enumerable.Range(0, features).Where(row => names[row].Length == 0)];
        if (unnamed.Length > 0)
        {
            inputs.Warn(
                $"{spec.File} has no {attributes!.Headers[found]} in {JobInputs.RowList(unnamed)}. Each of those is a zone that is "
                    + "named by its row."
            );
        }

        return [.. names.Select((name, row) => name.Length > 0 ? name : $"row {row + 1}")];
    }
}
