using System.Globalization;
using System.Text.RegularExpressions;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Bioclimate;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Indices;

/// <param name="Row">Its first in the file, from 0.</param>
/// <param name="Years">The fewest values behind one of its monthly means; NaN for normals.</param>
internal sealed record Station(int Row, string Name, Site Degrees, double Altitude, double Years, MonthlyClimate Climate)
{
    /// <summary>The first year of its period; null for a job without periods.</summary>
    public int? Period { get; init; }

    public Diagnosis Diagnosis => field ??= Diagnosis.Of(Climate, Altitude, Degrees.X);
}

/// <summary>The stations of a table of normals, or of series that are averaged month by month.</summary>
internal sealed partial class Stations
{
    private const int EnoughYears = 25;

    private static readonly string[] YearNames = ["year", "yr", "ano", "anio", "anyo"],
        MonthNames = ["month", "mes", "mon", "date", "fecha", "data"];

    private readonly JobInputs _inputs;
    private readonly PlaceTable _places;
    private readonly Table _table;
    private readonly Periods? _periods;
    private readonly int? _name,
        _altitude,
        _year,
        _month;
    private readonly int?[] _series = [];

    /// <summary>What each station's normals were made from, by its first row.</summary>
    private readonly Dictionary<int, List<Reading>[]?[]> _readings = [];

    public Stations(JobInputs inputs, IndicesSpec spec, Workspace workspace)
    {
        (_inputs, _places, _table) = (inputs, workspace.Data, workspace.Data.Table);
        SeriesSpec series = spec.Series ?? new();
        _name = Column("station", spec.Station, [.. ColumnNames.Station, .. ColumnNames.StationCode]);
        _altitude = Column("altitude", spec.Altitude, ColumnNames.Altitude);
        _year = Column("series.year", series.Year, YearNames);
        if (spec.Series is not null || !_places.Monthly.HasTemperatures)
        {
            _month = Column("series.month", series.Month, MonthNames);
            _series =
            [
                .. ClimateElement.All.Zip([series.T, series.P, series.Tmin, series.Tmax], (element, given) =>
                    Column($"series.{element.Key}", given, element.Names)
                ),
            ];
        }

        bool complete = _month is null
            ? _places.Monthly.HasTemperatures && _places.Monthly.HasRain
            : _series is [not null, not null, ..] or [_, not null, not null, not null];
        inputs.Refuse(
            (
                "series",
                !complete,
                $"{_table.Name} needs monthly temperature and precipitation: the columns t01 to t12 and p01 to p12, or a row for each month, as in "
                    + $"'series: {{year: year, month: month, t: t, p: p}}'. Its columns are: {Spelling.List(_table.Headers, 20)}."
            )
        );
        inputs.Forbid("data.duplicates", "each station is diagnosed on its own.");
        if (_name is int names)
        {
            _places.WarnIfMerged(names);
        }

        int[][] groups = [.. Groups(workspace.Rows)];
        inputs.Refuse(
            (
                "periods",
                spec.Periods is not null && !IsAveraged,
                $"{_table.Name} has one set of normals a station. Periods need yearly series."
            )
        );
        _periods = spec.Periods is null ? null : new(inputs, spec.Periods, _table, workspace.Rows, row => When(row).Year);
        All = Complete([.. (_periods?.Cut(groups) ?? groups).Select(Read)]);
        Warn();
        WarnOfOutliers(workspace);
    }

    public Station[] All { get; }

    public string? NameColumn => Header(_name);

    public string? AltitudeColumn => Header(_altitude);

    /// <summary>Null unless the table is long.</summary>
    public SeriesSpec? Series =>
        _month is null
            ? null
            : new()
            {
                Year = Header(_year),
                Month = Header(_month),
                T = Header(_series[0]),
                P = Header(_series[1]),
                Tmin = Header(_series[2]),
                Tmax = Header(_series[3]),
            };

    /// <summary>How many rows of the table they have.</summary>
    public int Rows { get; private set; }

    private string? Header(int? column) => column is int c ? _table.Headers[c] : null;

    private int? Column(string key, string? given, string[] usual) =>
        given is null ? _table.Guess(usual) : _places.Column(given, $"'{key}'");

    /// <summary>The rows of each station. Two stations of one name are told apart by their code, unless the job names the column.</summary>
    private IEnumerable<int[]> Groups(int[] rows)
    {
        int? code = _inputs.Document.Has("station") ? null : _table.Guess(ColumnNames.StationCode);
        code = code is int c && rows.DistinctBy(row => _table.Text(row, c)).Count() < rows.Length ? code : null;
        int[][] groups =
        [
            .. rows.GroupBy(row => (code ?? _name) is int key && _table.Text(row, key) is { } text ? (object)text : _places.Sites[row])
                .Select(group => group.ToArray()),
        ];
        return _month is not null || (_year is not null && groups.Length < rows.Length)
            ? Averaged(groups)
            : rows.Select(row => new[] { row });
    }

    private int[][] Averaged(int[][] groups)
    {
        IsAveraged = true;
        int[] moved =
        [
            .. groups
                .Where(rows => rows.Select(row => _places.Sites[row]).Where(site => site.IsFinite).Distinct().Skip(1).Any())
                .Select(rows => rows[0]),
        ];
        if (moved.Length > 0)
        {
            _inputs.Warn(
                $"{_table.Name}: the stations that start at {JobInputs.RowList(moved)} have several positions; the first is used. If they are different stations, name the column of their codes as 'station'."
            );
        }

        return groups;
    }

    public bool IsAveraged { get; private set; }

    private (Station Station, int Rows) Read(int[] rows)
    {
        int row = rows.FirstOrDefault(one => _places.Sites[one].IsFinite, rows[0]);
        List<Reading>[]?[] values = Collect(rows);
        _readings[row] = values;
        static double Mean(List<Reading> years) => years.Select(year => year.Value).DefaultIfEmpty(double.NaN).Average();
        double[]?[] means = [.. values.Select(months => months?.Select(Mean).ToArray())];
        Site degrees = _places.Monthly.Position(row);
        double altitude = _altitude is int c ? rows.Select(one => _table.Number(one, c)).FirstOrDefault(double.IsFinite, double.NaN) : 0;
        if (altitude is < -500 or > 9000)
        {
            throw new InputException(
                $"{_table.Locate(row)}: {altitude} in column '{AltitudeColumn}' is not an altitude in metres. Correct it, or list it under 'data.missing'."
            );
        }

        string name = (_name is int n ? _table.Text(row, n) : null) ?? $"row {row + 1}";
        double years = IsAveraged ? values.OfType<List<Reading>[]>().Min(months => months.Min(month => month.Count)) : double.NaN;
        MonthlyClimate climate = _places.Monthly.Climate(row, means, degrees.Y);
        return (new(row, name, degrees, altitude, years, climate) { Period = _periods?.Of(row) }, rows.Length);
    }

    /// <summary>For each element that the table has, and each month, the values that are not missing.</summary>
    private List<Reading>[]?[] Collect(int[] rows)
    {
        var values = new List<Reading>[]?[ClimateElement.All.Count];
        var seen = new Dictionary<(string? Year, int Month), int>();
        foreach (int row in rows)
        {
            (string? year, int first) = When(row);
            if (!seen.TryAdd((year, first), row))
            {
                throw new InputException(
                    $"{_table.Locate(row)} repeats the station, year and month of row {seen[(year, first)] + 1}. Keep one row for each: sum up daily data by month, "
                        + "or name the columns that tell the rows apart as 'station' and 'series.year'. "
                        + "If they are written only in their first row, list them under 'data.fill_down'."
                );
            }

            double[]?[] read =
                _month is null ? _places.Monthly.Values(row)
                : first < 0 ? []
                :
                [
                    .. ClimateElement.All.Zip(_series, (element, column) =>
                        column is int c ? new[] { element.Read(_places, row, c) } : null
                    ),
                ];
            foreach ((int element, double[]? months) in read.Index().Where(one => one.Item is not null))
            {
                values[element] ??= [.. Enumerable.Range(0, 12).Select(_ => new List<Reading>())];
                foreach ((int step, double value) in months!.Index().Where(month => double.IsFinite(month.Item)))
                {
                    values[element]![first + step].Add(new(row, value));
                }
            }
        }

        return values.Any(months => months is not null)
            ? values
            : throw new InputException(
                $"{_table.Locate(rows[0])}: this station has no month from 1 to 12. Check the column '{Header(_month)}'."
            );
    }

    /// <summary>A row's year and first month. Weather services write a year's summary as month 13, which gives −1.</summary>
    private (string? Year, int Month) When(int row)
    {
        string? year = _year is int y ? _table.Text(row, y) : null;
        if (_month is not int column)
        {
            return (year, 0);
        }

        string text = _table.Text(row, column) ?? "";
        if (YearSummary().Match(text) is { Success: true } summary)
        {
            return (summary.Groups["year"].Value, -1);
        }

        string plain = _table.TryNumber(row, column) is double number ? number.ToString(CultureInfo.InvariantCulture) : text;
        if (plain == "13" || ColumnNames.Month(plain) is not null)
        {
            return (year, ColumnNames.Month(plain) ?? -1);
        }

        if (!CalendarDate.IsDate(text))
        {
            throw new InputException(
                $"{_table.Locate(row)}: '{text}' in column '{Header(column)}' is not a month. "
                    + "Write its number, its name, or a date as 1991-01."
            );
        }

        DateColumn dates = _places.Dates(column);
        return ($"{dates.Year(row)}", dates.Month(row)!.Value - 1);
    }

    private Station[] Complete((Station Station, int Rows)[] stations)
    {
        string? Lacks(Station station) =>
            !_places.Sites[station.Row].IsFinite || !double.IsFinite(station.Degrees.Y) ? "a coordinate"
            : double.IsNaN(station.Climate.T) ? "a month's temperature"
            : double.IsNaN(station.Climate.P) ? "a month's precipitation"
            : double.IsNaN(station.Climate.It) ? "the coldest month's minimum or maximum"
            : double.IsNaN(station.Altitude) ? AltitudeColumn
            : null;
        ILookup<string?, (Station Station, int Rows)> lacking = stations.ToLookup(one => Lacks(one.Station));
        foreach (IGrouping<string?, (Station Station, int Rows)> group in lacking.Where(group => group.Key is not null))
        {
            _inputs.Drop(
                _table.Name,
                [.. group.Select(one => one.Station.Row)],
                $"{group.Key} is missing{(IsAveraged ? " for the station that starts there" : "")}"
            );
        }

        Rows = lacking[null].Sum(one => one.Rows);
        return Rows > 0
            ? [.. lacking[null].Select(one => one.Station)]
            : throw new InputException(
                $"No station of {_table.Name} is complete: {string.Join(" or ", lacking.Select(group => group.Key))} is missing in each. Check those columns."
            );
    }

    private void WarnOfOutliers(Workspace workspace)
    {
        Func<Site, Site> toWorking = _places.System.To(workspace.System);
        StationRecord[] records =
        [
            .. All.Select(station => new StationRecord(station, toWorking(_places.Sites[station.Row]), _readings[station.Row]))
                .Where(record => record.Site.IsFinite),
        ];
        foreach (IEnumerable<StationRecord> period in records.GroupBy(record => _periods?.Of(record.Station.Row)))
        {
            new ClimateScreen(_inputs, _table.Name, [.. period]).Warn(hasAltitudes: _altitude is not null);
        }

        _readings.Clear();
    }

    private void Warn()
    {
        if (_altitude is null)
        {
            _inputs.Warn(
                $"{_table.Name} has no column of altitudes, so every station is taken as lowland, and one in the mountains may get too cold a macrobioclimate. Name the column as 'altitude'."
            );
        }

        if (All[0].Climate.Minimum is null)
        {
            _places.Monthly.WarnOfExtremes();
        }

        int enough = _periods is null ? EnoughYears : (int)Math.Ceiling(_periods.Years * EnoughYears / 30.0);
        if (
            All.Where(station => station.Years < enough).Select(station => $"{station.Name} ({station.Years})").ToArray()
            is [_, ..] brief
        )
        {
            _inputs.Warn(
                $"Some month has fewer than {enough} years of data at {Spelling.List(brief)}. A class near its bound may differ from "
                    + "that of a full normal."
            );
        }
    }

    [GeneratedRegex("^((?<year>[0-9]{4})([-/]13([-/][0-9]{1,2})?|13)|13[-/](?<year>[0-9]{4}))$")]
    private static partial Regex YearSummary();
}
