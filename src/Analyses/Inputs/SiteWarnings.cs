using System.Text.RegularExpressions;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Tables;
using ActorGeo.Reports;
using ActorGeo.Statistics.Exploration;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Inputs;

/// <summary>What can be wrong with where the data lies, and with the plane that it is laid on.</summary>
internal static partial class SiteWarnings
{
    /// <summary>
    /// A UTM zone keeps within this for 1,200 km from its meridian, and the local projection for 2,500 km from its centre.
    /// </summary>
    private const double MostScaleError = 0.02;

    /// <summary>The local projection keeps within this for 3,900 km from its centre.</summary>
    private const double MostScaleErrorOfEvents = 0.05;

    /// <summary>The scale varies slowly, so this many sites show its range.</summary>
    private const int MostMeasured = 500;

    /// <param name="rows">Of the data, from 0.</param>
    /// <param name="sites">Of those rows, in the working system.</param>
    public static void OfStrays(JobInputs inputs, PlaceTable data, int[] rows, Site[] sites)
    {
        if (Suspects.Strays(sites) is [var first, ..] strays)
        {
            Site read = data.Sites[rows[first.Place]];
            inputs.Warn(
                $"{data.Table.Name}, {data.Names.List(strays.Select(stray => rows[stray.Place]))}: stray coordinates, far from all "
                    + "the other sites, "
                    + $"{(strays.Length > 1 ? "such as " : "at ")}({read.X}, {read.Y}). They stretch the map, and the distances from which defaults are taken. "
                    + "Look for a slipped digit, a lost sign, or x and y swapped."
            );
        }
    }

    /// <summary>Eastings start afresh in each UTM zone, so rows of two zones that are read as one lie on top of each other.</summary>
    /// <param name="rows">Of the data, from 0.</param>
    public static void OfZones(JobInputs inputs, PlaceTable data, int[] rows)
    {
        Table table = data.Table;
        if (data.System.IsGeographic || table.Geometry is not null || !rows.All(row => data.Sites[row].X is > 100_000 and < 900_000))
        {
            return;
        }

        foreach ((int column, string header) in table.Headers.Index().Where(header => ZoneHeader().IsMatch(header.Item)))
        {
            Match[] cells = [.. rows.Select(row => table.Text(row, column)).OfType<string>().Distinct().Select(text => Zone().Match(text))];
            string[] zones = [.. cells.Select(cell => cell.Groups["zone"].Value).Distinct().Order(StringComparer.Ordinal)];

            // A plain "zone" of 1, 2 and 3 is more often a stratum, and one of 10C and 11D a plot.
            bool isUtm = UtmHeader().IsMatch(header) || cells.All(cell => cell.Groups["band"].Length > 0);
            if (zones.Length > 1 && cells.All(cell => cell.Success) && isUtm)
            {
                inputs.Warn(
                    $"{table.Name}: column '{header}' names the UTM zones {Spelling.List(zones)}, but all rows were read in one system. "
                        + "If each row's coordinates are in its own zone, the map is wrong: give longitude and latitude, "
                        + "or keep one zone with 'data.where'."
                );
            }
        }
    }

    /// <param name="sites">In the working system.</param>
    public static void OfDistortion(JobInputs inputs, CoordinateSystem system, Site[] sites)
    {
        if (system.Definition is { Unit: not 1 } or { Projection.Method: Method.WebMercator or Method.Mercator })
        {
            inputs.Warn(
                $"Distances in {system.Name} are not metres on the ground, though the report calls them so. Set 'crs' to a system in metres that fits the region, such as its UTM zone."
            );
            return;
        }

        if (!system.IsConvertible || sites.Length == 0)
        {
            return;
        }

        double error = GreatestScaleError(system, sites);
        if (error > MostScaleError)
        {
            string remedy = system.LocalCentre is null
                ? "Set 'crs' to a system that fits the region."
                : "No flat map of so large a region is true. Analyse it in parts, with 'data.where'.";
            inputs.Warn(
                $"The projection, {system.Name}, distorts distances among the data by up to {Display.Percent(error)}, "
                    + $"so ranges and errors there are wrong by as much. {remedy}"
            );
        }
    }

    /// <summary>Refuses events in degrees that are too widely spread for the local projection.</summary>
    /// <param name="sites">In the working system.</param>
    /// <param name="strays">The share of the sites that may lie far off, since a window may yet drop them.</param>
    public static void RequireFlat(JobInputs inputs, CoordinateSystem system, Site[] sites, double strays)
    {
        if (system.LocalCentre is null || inputs.Document.Has("crs") || sites.Length == 0)
        {
            return;
        }

        double[] errors = [.. ScaleErrors(system, sites)];
        if (errors.Count(error => error > MostScaleErrorOfEvents) > strays * errors.Length)
        {
            throw inputs.Error(
                "data",
                "the events are spread too widely for a flat map: the local projection distorts distances among them by more than "
                    + $"{Display.Percent(MostScaleErrorOfEvents)}. Correct any stray coordinates, or take one region at a time with "
                    + "'data.where'. To accept the distortion, name a projected system as 'crs'."
            );
        }
    }

    public static double GreatestScaleError(CoordinateSystem system, Site[] sites) =>
        sites.Length == 0 ? 0 : ScaleErrors(system, sites).Aggregate(0.0, double.MaxNumber);

    /// <summary>At an even sample of the sites, and at the outermost ones.</summary>
    private static IEnumerable<double> ScaleErrors(CoordinateSystem system, Site[] sites)
    {
        Func<Site, Site> toDegrees = system.To(CoordinateSystem.LonLat);
        Site[] outermost = [sites.MinBy(s => s.X), sites.MaxBy(s => s.X), sites.MinBy(s => s.Y), sites.MaxBy(s => s.Y)];
        IEnumerable<Site> spread = Enumerable.Range(0, MostMeasured).Select(i => sites[(int)((long)i * sites.Length / MostMeasured)]);
        return spread.Concat(outermost).Distinct().Select(site => Tissot.ScaleError(toDegrees, site));
    }

    [GeneratedRegex(@"^(utm[\W_]*)?(zon[ae]|[hf]uso)([\W_]*utm)?$", RegexOptions.IgnoreCase)]
    private static partial Regex ZoneHeader();

    [GeneratedRegex("utm|[hf]uso", RegexOptions.IgnoreCase)]
    private static partial Regex UtmHeader();

    [GeneratedRegex("^(?<zone>[1-5]?[0-9]|60) ?(?<band>[F-HJ-NP-X])?$")]
    private static partial Regex Zone();
}
