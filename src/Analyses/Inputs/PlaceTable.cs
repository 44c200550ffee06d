using ActorGeo.Contracts;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Bioclimate;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Inputs;

/// <summary>A table whose rows are places: its coordinate columns, and the system that they are in.</summary>
internal sealed class PlaceTable
{
    private readonly Lazy<MonthlyTable> _monthly;

    /// <param name="key">Where the job describes this table.</param>
    /// <param name="data">The data's table, when this one holds targets or held-out points: it supplies the defaults.</param>
    public PlaceTable(JobInputs inputs, string key, InputPath file, TableSpec spec, PlaceTable? data = null)
    {
        Missing = spec.Missing ?? data?.Missing ?? [];
        Table = inputs.ReadTable(key, file, spec with { Missing = Missing });
        CoordinateSystem? declared = inputs.System($"{key}.crs", spec.Crs);
        int Column(string axis, string? given, string? ofData, string[] planar, string[] angular)
        {
            string[] usual = declared?.IsGeographic == true ? [.. angular, .. planar] : [.. planar, .. angular];
            return (
                given is not null ? Table.Find(given)
                : Table.Geometry is not null ? Table.Find(axis)
                : (ofData is not null && declared is null ? Table.Find(ofData) : null) ?? Table.Guess(usual)
            )
                ?? throw inputs.Error(
                    $"{key}.{axis}",
                    given is null
                        ? $"{Table.Name} has no column that looks like {axis}. Name it with '{axis}:'. Its columns are: {Spelling.List(Table.Headers, 20)}."
                        : $"{Table.Name} has no column '{given}'. {Spelling.Suggest(given, Table.Headers, "columns")}"
                );
        }

        int x = Column("x", spec.X, data?.X, ColumnNames.X, ColumnNames.Longitude),
            y = Column("y", spec.Y, data?.Y, ColumnNames.Y, ColumnNames.Latitude);
        (X, Y) =
            x != y
                ? (Table.Headers[x], Table.Headers[y])
                : throw inputs.Error(key, $"x and y are both the column '{Table.Headers[x]}'. Name two columns.");
        bool angles = spec.Angles is not null || (declared is null or { IsGeographic: true } && CoordinateColumns.HaveAngles(Table, x, y));
        Sites = angles ? CoordinateColumns.Degrees(Table, x, y, spec.Angles) : CoordinateColumns.Numbers(Table, x, y);
        bool named = angles || (IsNamed(x, ColumnNames.Longitude, site => site.X) && IsNamed(y, ColumnNames.Latitude, site => site.Y));
        bool likeData = data is not null && (!named || data.System.IsPlanar || data.System.IsGeographic);
        System = declared
            ?? ((x, y) == (0, 1) ? Table.Geometry?.Invoke() : null)
            ?? (
                likeData ? data!.System
                : named ? CoordinateSystem.LonLat
                : CoordinateSystem.Planar
            );
        if (declared is null && Table.Guess(ColumnNames.Latitude) == x && Table.Guess(ColumnNames.Longitude) == y)
        {
            throw inputs.Error($"{key}.x", $"x is the longitude, and y the latitude. Swap '{X}' and '{Y}'.");
        }

        _monthly = new(() => new MonthlyTable(inputs, this, (inputs.Document.Spec as DataJobSpec)?.Data.Latitude));
        CheckCoordinates(inputs, key, warnOfDegrees: data is null && (declared is null || !System.IsPlanar));
    }

    public Table Table { get; }

    public string X { get; }

    public string Y { get; }

    public string[] Missing { get; }

    public CoordinateSystem System { get; }

    /// <summary>As they were read; NaN where a coordinate is missing.</summary>
    public Site[] Sites { get; }

    public MonthlyTable Monthly => _monthly.Value;

    /// <summary>Whether a name is that of a bioclimatic index which the table does not hold, but has the monthly columns for.</summary>
    public bool Computes(string name) => MonthlyClimate.Indices.ContainsKey(name) && Table.Find(name) is null && Monthly.HasTemperatures;

    public int Column(string name, string purpose) =>
        Table.Find(name)
        ?? throw new InputException(
            $"{Table.Name} has no column '{name}', which {purpose} needs. {Spelling.Suggest(name, Table.Headers, "columns")}"
                + (
                    MonthlyClimate.Indices.ContainsKey(name)
                        ? " A formula computes it from the columns t01 to t12 and p01 to p12, which 'kind: indices' makes from monthly series."
                        : ""
                )
        );

    /// <summary>The rows that a <c>where</c> filter keeps. Text matches in any case, and numbers by value.</summary>
    public int[] Filter(IReadOnlyDictionary<string, string[]>? where)
    {
        IEnumerable<int> rows = Enumerable.Range(0, Table.RowCount);
        foreach ((string name, string[] values) in where ?? new Dictionary<string, string[]>())
        {
            int column = Column(name, "'where'");
            double[] numbers =
            [
                .. values.Select(value => double.TryParse(value, null, out double number) ? number : (double?)null).OfType<double>(),
            ];
            rows = rows.Where(row =>
                values.Contains(Table.Text(row, column), StringComparer.OrdinalIgnoreCase)
                || (Table.TryNumber(row, column) is double number && numbers.Contains(number))
            );
        }

        return [.. rows];
    }

    /// <summary>Whether a coordinate's column has one of some names, or is a copy of the column that has, as in indices.csv.</summary>
    private bool IsNamed(int column, string[] names, Func<Site, double> coordinate) =>
        names.Contains(ColumnNames.Plain(Table.Headers[column]))
        || (
            Table.Guess(names) is int twin
            && Sites.Index().All(site => Table.TryNumber(site.Index, twin)?.Equals(coordinate(site.Item)) == true)
        );

    private void CheckCoordinates(JobInputs inputs, string key, bool warnOfDegrees)
    {
        int vast = Array.FindIndex(Sites, site => Math.Abs(site.X) > 1e12 || Math.Abs(site.Y) > 1e12);
        int beyondDegrees = Array.FindIndex(Sites, site => Math.Abs(site.X) > 360 || Math.Abs(site.Y) > 90);
        if (vast >= 0)
        {
            throw new InputException($"{Table.Locate(vast)}: a coordinate is beyond 1e12. Correct it, or list it under '{key}.missing'.");
        }

        if (System.IsGeographic && beyondDegrees >= 0)
        {
            throw new InputException(
                $"{Table.Locate(beyondDegrees)}: ({Sites[beyondDegrees].X}, {Sites[beyondDegrees].Y}) is not a longitude and latitude. "
                    + $"Check that '{X}' and '{Y}' are not swapped, or give the true system as '{key}.crs'. For numbers that pack degrees, minutes and seconds, set '{key}.angles' to ddmmss."
            );
        }

        if (!System.IsGeographic && beyondDegrees < 0 && warnOfDegrees)
        {
            inputs.Warnings.Add(
                $"The coordinates of {Table.Name} could be degrees, but were taken as planar. "
                    + $"Set '{key}.crs' to \"EPSG:4326\" if they are degrees, or to none if they are not."
            );
        }
    }
}
