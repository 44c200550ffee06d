using System.Globalization;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Tables;

namespace ActorGeo.Analyses.Indices;

/// <summary>The blocks of years into which monthly series are cut. Each is known by its first year.</summary>
internal sealed class Periods
{
    private readonly Dictionary<int, int> _years;
    private readonly int _from;

    /// <param name="yearOf">Takes a row, and gives its year as it is written.</param>
    public Periods(JobInputs inputs, PeriodsSpec spec, Table table, int[] rows, Func<int, string?> yearOf)
    {
        int Read(int row) =>
            double.TryParse(yearOf(row), CultureInfo.InvariantCulture, out double year) && double.IsInteger(year) && Math.Abs(year) < 1e6
                ? (int)year
                : throw new InputException($"{table.Locate(row)} has no year, which 'periods' needs. Name the column as 'series.year'.");
        _years = rows.ToDictionary(row => row, Read);
        _from = spec.From ?? _years.Values.Min();
        Years = spec.Years;
        inputs.Refuse(("periods.from", _from > _years.Values.Max(), $"the data ends in {_years.Values.Max()}. Give an earlier year."));
    }

    public int Years { get; }

    public static string Name(int first, int years) => years == 1 ? $"{first}" : $"{first}–{first + years - 1}";

    public int Of(int row) => _from + (_years[row] - _from) / Years * Years;

    /// <summary>The rows of each station in each period. Years before the first period are left out.</summary>
    public int[][] Cut(int[][] stations) =>
        [
            .. from rows in stations
            from period in rows.Where(row => _years[row] >= _from).GroupBy(Of).OrderBy(own => own.Key)
            select period.ToArray(),
        ];
}
