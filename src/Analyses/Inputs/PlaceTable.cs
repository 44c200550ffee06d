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
    private readonly JobInputs _inputs;
    private readonly string _key;
    private readonly Lazy<MonthlyTable> _monthly;
    private readonly Dictionary<int, DateColumn> _dates = [];
    private readonly Dictionary<string, int> _renamed = [];

    /// <param name="key">Where the job describes this table.</param>
    /// <param name="data">The data's table, when this one holds targets or held-out points: it supplies the defaults.</param>
    public PlaceTable(JobInputs inputs, string key, InputPath file, TableSpec spec, PlaceTable? data = null)
    {
        _inputs = inputs;
        _key = key;
        Missing = spec.Missing ?? data?.Missing ?? [];
        Table = inputs.ReadTable(key, file, spec with { Missing = Missing });
        foreach (string name in spec.FillDown ?? [])
        {
            Table.FillDown(Column(name, "'fill_down'"));
        }

        Table = spec is DataSpec { Join: { } join } ? JoinedTable.Of(inputs, Table, join, Missing) : Table;
        Table = GeometryColumn.Expand(inputs, key, Table, spec, data);
        Covariates = data?.Covariates;
        foreach ((string term, string column) in (spec as TargetsSpec)?.Columns ?? [])
        {
            _renamed[term] = Table.Find(column) ?? throw inputs.Error(
                $"{key}.columns.{term}",
                $"{Table.Name} has no column '{column}'. {Spelling.Suggest(column, Table.Headers, "columns")}"
            );
        }

        int? Named(string? name, string own) => name is null ? null : Column(name, $"'{key}.{own}'");
        Names = RowNames.Of(Table, Named(spec.Id, "id"), Named(spec.Name, "name"));
        inputs.NamesOf[Table.Name] = Names;
        Measurements = new(inputs, key, Table, spec, data?.Measurements);
        DateOrder = (spec as DataSpec)?.DateOrder is { } order ? Enum.Parse<DateOrder>(order, ignoreCase: true) : data?.DateOrder;
        int? time = Named(spec.Time, "time") ?? (data?.Time is { } dataTime ? Table.Find(dataTime.Name) : null);
        Time = time is null ? null : new(inputs, this, time.Value, data?.Time);
        CoordinateSystem? declared = inputs.System($"{key}.crs", spec.Crs);
        (int x, int y) = FindCoordinates(spec, declared, data);
        X = Table.Headers[x];
        Y = Table.Headers[y];
        WarnIfMerged(x);

        Hemisphere = spec.Hemisphere ?? data?.Hemisphere;
        var columns = new CoordinateColumns(inputs, key, Table, spec.Angles, Hemisphere);
        bool angles = spec.Angles is not null || (declared is null or { IsGeographic: true } && columns.HaveAngles(x, y));
        Sites = angles ? columns.Degrees(x, y) : columns.Numbers(x, y);
        int? longitude = NamedDegrees(x, Axis.X);
        int? latitude = NamedDegrees(y, Axis.Y);
        bool named = angles || (longitude is not null && latitude is not null);
        bool likeData = data is not null && (!named || data.System.IsPlanar || data.System.IsGeographic);
        CoordinateSystem byNames = named ? CoordinateSystem.LonLat : CoordinateSystem.Planar;
        System = declared ?? ((x, y) == (0, 1) ? Table.Geometry?.Invoke() : null) ?? (likeData ? data!.System : byNames);
        if (System.IsGeographic)
        {
            Sites = columns.InHemispheres(Sites, longitude ?? x, latitude ?? y);
        }

        if (declared is null && NamesAngle(x, Axis.Y) && NamesAngle(y, Axis.X))
        {
            throw inputs.Error($"{key}.x", $"x is the longitude, and y the latitude. Swap '{X}' and '{Y}'.");
        }

        _monthly = new(() => new MonthlyTable(inputs, this, (inputs.Document.Spec as DataJobSpec)?.Data.Latitude, columns.Latitudes));
        CheckCoordinates(inputs, key, warnOfDegrees: data is null && (declared is null || !System.IsPlanar));
        if (inputs.Document.Spec is not (EventJobSpec or PatternSpec))
        {
            inputs.Forbid("data.drop_outside", "a window drops only events, and never a measurement.");
        }

        if (inputs.Document.Spec is not (EnvelopeSpec or IntensitySpec or FittedSpec))
        {
            inputs.Forbid($"{key}.time", "this kind of job does not use times.");
        }

        if (data is { Time: null })
        {
            inputs.Forbid($"{key}.time", "it needs 'data.time'.");
        }

        if (data is null && Time is null)
        {
            inputs.Forbid("targets.times", "it needs 'data.time'.");
        }
    }

    public Table Table { get; }

    public RowNames Names { get; }

    public string X { get; }

    public string Y { get; }

    public string[] Missing { get; }

    public CoordinateSystem System { get; }

    /// <summary>As they were read; NaN where a coordinate is missing.</summary>
    public Site[] Sites { get; }

    public MonthlyTable Monthly => _monthly.Value;

    public Measurements Measurements { get; }

    /// <summary>Null unless the job gives it.</summary>
    public DateOrder? DateOrder { get; }

    /// <summary>Null unless the job names a column of times, and this table has it.</summary>
    public TimeColumn? Time { get; }

    /// <summary>The same for a job that models measurements, whose sites then have times. Events keep theirs apart.</summary>
    public TimeColumn? MeasuredAt => _inputs.Document.Spec is FittedSpec ? Time : null;

    /// <summary>They supply the terms that the table lacks. The data's table gets them once the working system is known.</summary>
    public CovariateSet? Covariates { get; set; }

    private string? Hemisphere { get; }

    /// <summary>Whether a name is that of a bioclimatic index which the table does not hold, but has the monthly columns for.</summary>
    public bool Computes(string name) => MonthlyClimate.Indices.ContainsKey(name) && Find(name) is null && Monthly.HasTemperatures;

    /// <summary>The covariate that stands in for a column; null if the table has that column, or the job no such covariate.</summary>
    public Covariate? CovariateFor(string name) => Find(name) is null ? Covariates?.Find(name) : null;

    public int Column(string name, string purpose) =>
        Find(name)
        ?? throw new InputException(
            $"{Table.Name} has no column '{name}', which {purpose} needs. {Spelling.Suggest(name, Table.Headers, "columns")}"
                + (
                    MonthlyClimate.Indices.ContainsKey(name)
                        ? " A formula computes it from the columns t01 to t12 and p01 to p12, which 'kind: indices' makes from monthly series."
                        : ""
                )
                + (_key == "targets" ? $" If it has another name there, give 'targets.columns: {{{name}: NAME}}'." : "")
                + (Covariates?.Names.Length > 0 ? $" The covariates are: {Spelling.List(Covariates.Names)}." : "")
        );

    /// <summary>The rows that a <c>where</c> filter keeps.</summary>
    public int[] Filter(IReadOnlyDictionary<string, WhereSpec>? where) =>
        where is null ? [.. Enumerable.Range(0, Table.RowCount)] : new RowFilter(_inputs, this).Apply(where);

    public DateColumn Dates(int column)
    {
        if (!_dates.TryGetValue(column, out DateColumn? dates))
        {
            WarnIfMerged(column);
            dates = new(_inputs, Table, column, DateOrder);
            _dates[column] = dates;
        }

        return dates;
    }

    /// <summary>Reads a date that the job gives at a key.</summary>
    public CalendarDate Date(string text, string key)
    {
        DateOrder[] orders = DateOrder is DateOrder given ? [given] : [Inputs.DateOrder.Dmy, Inputs.DateOrder.Mdy];
        CalendarDate[] readings = [.. orders.Select(order => CalendarDate.Parse(text, order)).OfType<CalendarDate>().Distinct()];
        string fault = Numerals.IsNumber(text) ? "is not a date" : "is neither a number nor a date";
        return readings switch
        {
            [CalendarDate only] => only,
            [] => throw _inputs.Error(key, $"'{text}' {fault}. Write a date as 2020-06-01."),
            _ => throw _inputs.Error(key, $"'{text}' may be {readings[0]} or {readings[1]}. Write it so, or set 'data.date_order'."),
        };
    }

    /// <summary>Warns of a column that sorts or places the rows, if its empty cells seem to stand for the value above them.</summary>
    public void WarnIfMerged(int column)
    {
        if (Table.Geometry is null && Table.LooksMerged(column))
        {
            _inputs.Warn(
                $"{Table.Name}: column '{Table.Headers[column]}' is often empty below a value, as merged cells are when saved as text. "
                    + $"Those cells were taken as missing. If they have the value above them, list such columns under '{_key}.fill_down'."
            );
        }
    }

    private int? Find(string name) => _renamed.TryGetValue(name, out int column) ? column : Table.Find(name);

    private (int X, int Y) FindCoordinates(TableSpec spec, CoordinateSystem? declared, PlaceTable? data)
    {
        int? Given(string axis, string? name)
        {
            if (name is null)
            {
                return Table.Geometry is null ? null : Table.Find(axis);
            }

            return Table.Find(name)
                ?? throw _inputs.Error(
                    $"{_key}.{axis}",
                    $"{Table.Name} has no column '{name}'. {Spelling.Suggest(name, Table.Headers, "columns")}"
                );
        }

        int? givenX = Given("x", spec.X);
        int? givenY = Given("y", spec.Y);
        if (
            data is not null
            && declared is null
            && (givenX ?? Table.Find(data.X)) is int sameX
            && (givenY ?? Table.Find(data.Y)) is int sameY
        )
        {
            givenX = sameX;
            givenY = sameY;
        }

        bool? wantsDegrees = declared is null or { IsPlanar: true } ? null : declared.IsGeographic;
        (int x, int y) = new CoordinateGuess(_inputs, _key, Table, spec.Angles is null ? wantsDegrees : true).Columns(givenX, givenY);

        // This refuses a name that two columns have, since run.json could not say which was meant.
        _ = Table.Find(Table.Headers[x]);
        _ = Table.Find(Table.Headers[y]);
        return x != y ? (x, y) : throw _inputs.Error(_key, $"x and y are both the column '{Table.Headers[x]}'. Name two columns.");
    }

    /// <summary>A usual name means degrees. One such as Long_m or Länge does so only if the numbers could be degrees.</summary>
    private bool NamesAngle(int column, Axis axis) =>
        (axis == Axis.X ? ColumnNames.Longitude : ColumnNames.Latitude).Contains(ColumnNames.Plain(Table.Headers[column]))
        || (
            CoordinateName.Of(Table.Headings[column]) is { Naming: Naming.Angles } name
            && name.Axis == axis
            && 2 * Sites.Count(site => Math.Abs(site.X) > 360 || Math.Abs(site.Y) > 360) < Sites.Length
        );

    /// <summary>The column that names a coordinate as degrees: its own, or one of which it is a copy, as in indices.csv; or null.</summary>
    private int? NamedDegrees(int column, Axis axis)
    {
        if (NamesAngle(column, axis))
        {
            return column;
        }

        int? twin = Table.Guess(axis == Axis.X ? ColumnNames.Longitude : ColumnNames.Latitude);
        bool IsCopied(Site site, int row) => Table.TryNumber(row, twin!.Value)?.Equals(axis == Axis.X ? site.X : site.Y) == true;
        return twin is not null && Sites.Select(IsCopied).All(same => same) ? twin : null;
    }

    private void CheckCoordinates(JobInputs inputs, string key, bool warnOfDegrees)
    {
        int vast = Array.FindIndex(Sites, site => Math.Abs(site.X) > 1e12 || Math.Abs(site.Y) > 1e12);
        double quarter = System.IsGeographic ? 90 / System.Definition!.Unit : 90;
        int beyondDegrees = Array.FindIndex(Sites, site => Math.Abs(site.X) > 4 * quarter || Math.Abs(site.Y) > quarter);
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
