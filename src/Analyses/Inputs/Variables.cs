using System.Globalization;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Bioclimate;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Inputs;

/// <summary>The columns that some formulas need, as numbers or as the levels of factors.</summary>
internal sealed record Variables(IReadOnlyList<string> Numbers, IReadOnlyList<string> Factors)
{
    /// <summary>The same level whether a file writes 2 or 2.0, or a raster holds it.</summary>
    public static string? Level(double code) => double.IsNaN(code) ? null : code.ToString(CultureInfo.InvariantCulture);

    /// <param name="words">Those that the codes number from 0; null if the codes are the levels themselves.</param>
    public static string?[] Levels(double[] codes, string[]? words)
    {
        if (words is not null)
        {
            return Array.ConvertAll(codes, code => double.IsNaN(code) ? null : words[(int)code]);
        }

        var known = new Dictionary<double, string?>();
        return Array.ConvertAll(codes, code => known.TryGetValue(code, out string? level) ? level : known[code] = Level(code));
    }

    public static string?[] Levels(Table table, int column, int[] rows) =>
        [.. rows.Select(row => table.TryNumber(row, column) is double code ? Level(code) : table.Text(row, column))];

    /// <summary>Whether most of a column is text. Censored cells such as &lt;0.1 are not.</summary>
    public static bool IsText(Table table, int column)
    {
        if (table.IsNumeric(column))
        {
            return false;
        }

        IEnumerable<double?> all = Enumerable.Range(0, table.RowCount).Select(row => table.TryNumber(row, column));
        double?[] cells = [.. all.Where(cell => cell is not double.NaN)];
        return 2 * cells.Count(cell => cell is null) > cells.Length;
    }

    public static Variables Union(IEnumerable<Variables> all) =>
        all.Aggregate((some, more) => new([.. some.Numbers.Union(more.Numbers)], [.. some.Factors.Union(more.Factors)]));

    public Variables Without(string name) => new([.. Numbers.Except([name])], [.. Factors.Except([name])]);

    public Variables With(IEnumerable<string> numbers) => this with { Numbers = [.. numbers.Union(Numbers)] };

    /// <param name="shift">With one, every bioclimatic index is computed from the shifted monthly columns.</param>
    public Frame Read(PlaceTable places, int[] rows, CoordinateSystem working, ClimateShift? shift = null)
    {
        Func<Site, Site> convert = places.System.To(working);
        double[]? times = places.MeasuredAt?.Read(rows);
        Site[] sites =
        [
            .. rows.Select((row, place) => times is null ? convert(places.Sites[row]) : convert(places.Sites[row]).At(times[place])),
        ];
        Func<Site, Site>? toDegrees = working.MeasuresChords ? places.System.To(CoordinateSystem.LonLat) : null;
        return new Frame(
            places.Table.Name,
            rows,
            sites,
            Numbers.ToDictionary(
                name => name,
                name =>
                    places.Computes(name) || (shift is not null && MonthlyClimate.Indices.ContainsKey(name))
                        ? places.Monthly.Index(name, rows, shift)
                        : Measured(places, name, rows)
            ),
            Factors.ToDictionary(name => name, name => Levels(places, name, rows))
        )
        {
            Names = times is null ? places.Names : places.Names with { Times = places.MeasuredAt!.Texts(rows, times) },
            OnSphere = toDegrees is null
                ? null
                : [.. rows.Zip(sites, (row, site) => Sphere.Position(toDegrees(places.Sites[row]), site.T))],
        };
    }

    private static double[] Measured(PlaceTable places, string name, int[] rows)
    {
        if (places.MeasuredAt is { AreDates: true } time && time.Name == name)
        {
            return time.Read(rows);
        }

        if (places.CovariateFor(name) is not { } covariate)
        {
            return places.Measurements.Read(places.Column(name, "a formula"), rows);
        }

        covariate.RequireNumbers(name);
        return places.Covariates!.Sample(name, places, rows);
    }

    private static string?[] Levels(PlaceTable places, string name, int[] rows)
    {
        if (places.CovariateFor(name) is { } covariate)
        {
            return covariate.Levels(places.Covariates!.Sample(name, places, rows));
        }

        if (DatePart.Find(places, name, "a formula") is { } part)
        {
            return [.. rows.Select(row => Level(part.Value(row)))];
        }

        int column = places.Column(name, "a formula");
        places.WarnIfMerged(column);
        return Levels(places.Table, column, rows);
    }
}
