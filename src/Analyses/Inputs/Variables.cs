using System.Globalization;
using ActorGeo.Analyses.Formulas;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Bioclimate;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Inputs;

/// <summary>The columns that some formulas need, as numbers or as the levels of factors.</summary>
internal sealed record Variables(IReadOnlyList<string> Numbers, IReadOnlyList<string> Factors)
{
    /// <summary>
    /// The covariates. A column is a factor if it is marked as one, or is mostly text; a stray word among numbers is an error,
    /// and censored cells such as &lt;0.1 are not text.
    /// </summary>
    public static Variables Of(IEnumerable<Formula> formulas, PlaceTable data)
    {
        bool IsText(Variable variable)
        {
            int column = data.Column(variable.Column, "a formula");
            if (data.Table.IsNumeric(column))
            {
                return false;
            }

            double?[] cells =
            [
                .. Enumerable
                    .Range(0, data.Table.RowCount)
                    .Select(row => data.Table.TryNumber(row, column))
                    .Where(cell => cell is not double.NaN),
            ];
            return 2 * cells.Count(cell => cell is null) > cells.Length;
        }

        ILookup<bool, string> columns = formulas
            .SelectMany(formula => formula.Variables)
            .Where(variable => !variable.IsCoordinate)
            .Distinct()
            .ToLookup(
                variable =>
                    variable.Function == "factor" || (variable.Function is null && !data.Computes(variable.Column) && IsText(variable)),
                variable => variable.Column
            );
        return new([.. columns[false].Distinct()], [.. columns[true].Distinct()]);
    }

    /// <summary>The same level whether a file writes 2 or 2.0, or a raster holds it.</summary>
    public static string? Level(double code) => double.IsNaN(code) ? null : code.ToString(CultureInfo.InvariantCulture);

    public Variables With(IEnumerable<string> numbers) => this with { Numbers = [.. numbers.Union(Numbers)] };

    /// <param name="shift">With one, every bioclimatic index is computed from the shifted monthly columns.</param>
    public Frame Read(PlaceTable places, int[] rows, CoordinateSystem working, ClimateShift? shift = null)
    {
        Func<Site, Site> convert = places.System.To(working);
        return new Frame(
            places.Table.Name,
            rows,
            [.. rows.Select(row => convert(places.Sites[row]))],
            Numbers.ToDictionary(
                name => name,
                name =>
                    places.Computes(name) || (shift is not null && MonthlyClimate.Indices.ContainsKey(name))
                        ? places.Monthly.Index(name, rows, shift)
                        : places.Measurements.Read(places.Column(name, "a formula"), rows)
            ),
            Factors.ToDictionary(name => name, name => Levels(places, name, rows))
        );
    }

    private static string?[] Levels(PlaceTable places, string name, int[] rows)
    {
        if (DatePart.Find(places, name, "a formula") is { } part)
        {
            return [.. rows.Select(row => Level(part.Value(row)))];
        }

        Table table = places.Table;
        int column = places.Column(name, "a formula");
        places.WarnIfMerged(column);
        return [.. rows.Select(row => table.TryNumber(row, column) is double code ? Level(code) : table.Text(row, column))];
    }
}
