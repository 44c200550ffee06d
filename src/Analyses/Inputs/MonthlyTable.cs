using ActorGeo.Contracts;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Bioclimate;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Inputs;

/// <summary>The climates of the rows of a table, from its monthly columns.</summary>
/// <param name="latitude">Of every row, for a table in plain planar numbers.</param>
/// <param name="latitudes">Reads each row's from a column of such a table; null if it has none.</param>
internal sealed class MonthlyTable(JobInputs inputs, PlaceTable places, double? latitude, Func<double[]?> latitudes)
{
    private readonly Table _table = places.Table;
    private readonly Func<Site, Site>? _toDegrees = places.System.IsConvertible ? places.System.To(CoordinateSystem.LonLat) : null;
    private readonly Lazy<double[]?> _latitudes = new(latitudes);
    private readonly int[]?[] _columns = [.. ClimateElement.All.Select(element => element.MonthlyColumns(places.Table))];

    /// <summary>Whether it has monthly means, or the extremes to make them from.</summary>
    public bool HasTemperatures => _columns is [not null, ..] or [_, _, not null, not null];

    public bool HasRain => _columns[1] is not null;

    /// <summary>Twelve values of each of <see cref="ClimateElement.All"/>; null for one that has no columns.</summary>
    public double[]?[] Values(int row) =>
        [.. ClimateElement.All.Zip(_columns, (element, columns) => columns?.Select(column => element.Read(places, row, column)).ToArray())];

    /// <summary>An index at some rows; NaN where a month that it needs is missing.</summary>
    /// <param name="name">One of <see cref="MonthlyClimate.Indices"/>.</param>
    public double[] Index(string name, IEnumerable<int> rows, ClimateShift? shift = null)
    {
        name = name.ToLowerInvariant();
        bool ofRain = name.StartsWith("io", StringComparison.Ordinal),
            ofLatitude = name is "itc" or "ios2" or "ios3" or "ios4";
        if (!HasTemperatures || (ofRain && !HasRain))
        {
            throw new InputException(
                $"{_table.Name} lacks the monthly columns from which '{name}' is computed. Add {(HasTemperatures ? "p01 to p12" : "t01 to t12")}."
            );
        }

        if (name is "it" or "itc" && _columns is not [_, _, not null, not null])
        {
            WarnOfExtremes();
        }

        return
        [
            .. rows.Select(row => Climate(row, Values(row), ofLatitude ? Position(row).Y : 0))
                .Select(climate =>
                    double.IsNaN(climate.Latitude)
                        ? double.NaN
                        : MonthlyClimate.Indices[name](shift is null ? climate : climate.Shifted(shift))
                ),
        ];
    }

    /// <summary>The longitude and latitude of a row. A planar table has no longitude.</summary>
    public Site Position(int row) =>
        _toDegrees is not null ? _toDegrees(places.Sites[row])
        : (latitude ?? _latitudes.Value?[row]) is double given && !(Math.Abs(given) > 90) ? new(double.NaN, given)
        : throw inputs.Error(
            "data.crs",
            $"the indices depend on the latitude, which {_table.Name} does not give. Name its coordinate system here, or give 'data.latitude' in degrees."
        );

    /// <param name="values">As <see cref="Values"/> gives them.</param>
    public MonthlyClimate Climate(int row, double[]?[] values, double atLatitude)
    {
        (double[]? minimum, double[]? maximum) = values is [_, _, { } low, { } high] ? (low, high) : (null, null);
        if (
            minimum is not null
            && Enumerable.Range(0, 12).FirstOrDefault(month => minimum[month] > maximum![month], -1) is >= 0 and int swapped
        )
        {
            throw new InputException(
                $"{_table.Locate(row)}: in month {swapped + 1} the minimum temperature is above the maximum. Check that the columns are not swapped."
            );
        }

        return new(
            values[0] ?? [.. minimum!.Zip(maximum!, (a, b) => (a + b) / 2)],
            values[1] ?? [.. Enumerable.Repeat(double.NaN, 12)],
            minimum,
            maximum,
            atLatitude
        );
    }

    public void WarnOfExtremes() =>
        inputs.Warn(
            $"{_table.Name} lacks mean daily minima or maxima, so the coldest month's mean stands in for both in It and Itc. Add tmin and tmax for the exact values."
        );
}
