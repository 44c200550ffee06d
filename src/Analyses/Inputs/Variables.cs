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
    /// The covariates. A column is a factor if it is marked as one, or is mostly text; a stray word among numbers is an error.
    /// </summary>
    public static Variables Of(IEnumerable<Formula> formulas, PlaceTable data)
    {
        bool IsText(Variable variable)
        {
            int column = data.Column(variable.Column, "a formula");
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
        Table table = places.Table;
        T[] Column<T>(string name, Func<int, int, T> read)
        {
            int column = places.Column(name, "a formula");
            return [.. rows.Select(row => read(row, column))];
        }

        Func<Site, Site> convert = places.System.To(working);
        return new Frame(
            table.Name,
            rows,
            [.. rows.Select(row => convert(places.Sites[row]))],
            Numbers.ToDictionary(
                name => name,
                name =>
                    places.Computes(name) || (shift is not null && MonthlyClimate.Indices.ContainsKey(name))
                        ? places.Monthly.Index(name, rows, shift)
                        : Column(name, table.Number)
            ),
            Factors.ToDictionary(
                name => name,
                name => Column(name, (row, c) => table.TryNumber(row, c) is double code ? Level(code) : table.Text(row, c))
            )
        );
    }
}
