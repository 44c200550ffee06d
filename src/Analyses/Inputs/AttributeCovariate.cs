using ActorGeo.Contracts;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Formats;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geometries;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Inputs;

/// <summary>An attribute of the first polygon that holds a place. It is a factor if its column is mostly text.</summary>
internal sealed class AttributeCovariate : Covariate
{
    private readonly PolygonIndex _polygons;

    /// <summary>For each feature.</summary>
    private readonly double[] _values;

    public AttributeCovariate(CovariateData data, InputFile file, TableOptions options, CovariateSystems systems)
        : base(data)
    {
        PolygonFile polygons = PolygonReader.Read(file, options);
        Table table =
            PolygonReader.Attributes(file, options) is { Headers.Count: > 2 } found && found.RowCount == polygons.Features.Count
                ? found
                : throw new InputException($"{file.Name} has no attributes. Save it with them, and keep a Shapefile's .dbf beside it.");

        // The first two columns stand for a point's coordinates.
        int column =
            table.Find(data.Attribute!) is >= 2 and int own
                ? own
                : throw new InputException(
                    $"{file.Name} has no attribute '{data.Attribute}', which '{data.Key}' needs. "
                        + Spelling.Suggest(data.Attribute!, [.. table.Headers.Skip(2)], "attributes")
                );
        int[] rows = [.. Enumerable.Range(0, table.RowCount)];
        if (Variables.IsText(table, column))
        {
            string?[] levels = Variables.Levels(table, column, rows);
            string[] words = [.. levels.OfType<string>().Distinct().Order(StringComparer.Ordinal)];
            double Code(string? level) => level is null ? double.NaN : Array.BinarySearch(words, level, StringComparer.Ordinal);
            _values = Array.ConvertAll(levels, Code);
            Words = words;
        }
        else
        {
            _values = Array.ConvertAll(rows, row => table.Number(row, column));
        }

        System = systems.Declared ?? polygons.System ?? systems.Assumed;
        _polygons = new(polygons.Features, System, systems.Working);
    }

    public override CoordinateSystem System { get; }

    public override long Bytes => _polygons.Bytes;

    public override string[]? Words { get; }

    public override Func<Site, double> ForOneThread() =>
        site => _polygons.FeatureAt(site) is >= 0 and int feature ? _values[feature] : double.NaN;
}
