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
    private static readonly string[] PlanarX =
    [
        "x",
        "easting",
        "east",
        "utm_x",
        "x_utm",
        "utmx",
        "xutm",
        "coord_x",
        "x_coord",
        "xcoord",
        "este",
        "leste",
    ];
    private static readonly string[] PlanarY =
    [
        "y",
        "northing",
        "north",
        "utm_y",
        "y_utm",
        "utmy",
        "yutm",
        "coord_y",
        "y_coord",
        "ycoord",
        "norte",
    ];
    private static readonly string[] Longitude = ["lon", "long", "lng", "longitude", "longitud"];
    private static readonly string[] Latitude = ["lat", "latitude", "latitud"];

    private readonly Lazy<MonthlyTable> _monthly;

    /// <param name="key">Where the job describes this table.</param>
    /// <param name="data">The data's table, when this one holds targets or held-out points: it supplies the defaults.</param>
    public PlaceTable(JobInputs inputs, string key, InputPath file, TableSpec spec, PlaceTable? data = null)
    {
        Missing = spec.Missing ?? data?.Missing ?? [];
        Table = CsvReader.Read(file.Path, inputs.Read(file), Missing);
        CoordinateSystem? declared = inputs.System($"{key}.crs", spec.Crs);
        int Column(string axis, string? given, string? ofData, string[] planar, string[] angular)
        {
            string[] usual = declared?.IsGeographic == true ? [.. angular, .. planar] : [.. planar, .. angular];
            string[] names =
                given is not null ? [given]
                : ofData is not null && declared is null ? [ofData, .. usual]
                : usual;
            return names.Select(Table.Find).FirstOrDefault(found => found is not null)
                ?? throw inputs.Error(
                    $"{key}.{axis}",
                    given is null
                        ? $"{Table.Name} has no column that looks like {axis}. Name it with '{axis}:'. Its columns are: {Spelling.List(Table.Headers, 20)}."
                        : $"{Table.Name} has no column '{given}'. {Spelling.Suggest(given, Table.Headers, "columns")}"
                );
        }

        int x = Column("x", spec.X, data?.X, PlanarX, Longitude),
            y = Column("y", spec.Y, data?.Y, PlanarY, Latitude);
        (X, Y) =
            x != y
                ? (Table.Headers[x], Table.Headers[y])
                : throw inputs.Error(key, $"x and y are both the column '{Table.Headers[x]}'. Name two columns.");
        Sites = [.. Enumerable.Range(0, Table.RowCount).Select(row => new Site(Table.Number(row, x), Table.Number(row, y)))];
        bool named = Longitude.Contains(X, StringComparer.OrdinalIgnoreCase) && Latitude.Contains(Y, StringComparer.OrdinalIgnoreCase);
        bool likeData = data is not null && (!named || data.System.IsPlanar || data.System.IsGeographic);
        System = declared
            ?? (
                likeData ? data!.System
                : named ? CoordinateSystem.LonLat
                : CoordinateSystem.Planar
            );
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
                    + $"Check that '{X}' and '{Y}' are not swapped, or give the true system as '{key}.crs'."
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
