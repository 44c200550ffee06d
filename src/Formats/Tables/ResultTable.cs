using System.Globalization;
using nietras.SeparatedValues;

namespace ActorGeo.Formats.Tables;

internal enum FieldType
{
    Integer,
    Real,
    Text,
}

internal sealed record Field(string Name, FieldType Type)
{
    /// <summary>The same fields, with a number after each name that an earlier one has in any case.</summary>
    public static Field[] Distinct(IEnumerable<Field> fields, params string[] reserved)
    {
        var taken = new HashSet<string>(reserved, StringComparer.OrdinalIgnoreCase);
        string Free(string name) => Enumerable.Range(1, int.MaxValue).Select(copy => copy == 1 ? name : $"{name}_{copy}").First(taken.Add);
        return [.. fields.Select(field => field with { Name = Free(field.Name.Length > 0 ? field.Name : "value") })];
    }
}

/// <summary>Reads back what <see cref="CsvWriter"/> wrote, and gives each column a type. It holds one part at a time.</summary>
internal sealed class ResultTable
{
    /// <summary>These are text even where they hold numbers.</summary>
    private static readonly string[] Labels =
        ["id", "name", "station", "zone", "level", "type", "variant", "response", "with", "class", "with_class"];

    private static readonly string[] Counts =
        ["point", "with_point", "order", "pattern", "realisation", "column", "row", "chain", "step", "targets", "cells"];

    private readonly IEnumerable<byte[]> _parts;

    /// <param name="parts">Each of whole rows. They are gone through more than once.</param>
    public ResultTable(IEnumerable<byte[]> parts)
    {
        _parts = parts;
        string[] headers = Lines().First();
        FieldType[] types = Array.ConvertAll(headers, header =>
            Labels.Contains(header) ? FieldType.Text
            : Counts.Contains(header) ? FieldType.Integer
            : FieldType.Real
        );
        foreach (string[] line in Lines().Skip(1))
        {
            for (int column = 0; column < types.Length; column++)
            {
                types[column] = Widened(types[column], line[column]);
            }
        }

        Fields = [.. headers.Zip(types, (header, type) => new Field(Restored(header), type))];
    }

    public Field[] Fields { get; }

    /// <summary>Each value is a long, a double or a string, as its field says; or null.</summary>
    public IEnumerable<object?[]> Rows => Lines().Skip(1).Select(line => line.Select(Value).ToArray());

    private static FieldType Widened(FieldType type, string cell) =>
        type == FieldType.Text || cell.Length == 0 ? type
        : type == FieldType.Integer && long.TryParse(cell, CultureInfo.InvariantCulture, out _) ? FieldType.Integer
        : double.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out _) ? FieldType.Real
        : FieldType.Text;

    /// <summary>Without the apostrophe that keeps a spreadsheet from running it.</summary>
    private static string Restored(string text) => text is ['\'', '=' or '+' or '-' or '@' or '\t' or '\r', ..] ? text[1..] : text;

    private static string[] Cells(SepReader reader) => reader.Current[..].ToStringsArray();

    private object? Value(string cell, int column) =>
        cell.Length == 0
            ? null
            : Fields[column].Type switch
            {
                FieldType.Integer => long.Parse(cell, CultureInfo.InvariantCulture),
                FieldType.Real => double.Parse(cell, CultureInfo.InvariantCulture),
                _ => Restored(cell),
            };

    private IEnumerable<string[]> Lines()
    {
        foreach (byte[] part in _parts)
        {
            using SepReader reader = Sep.New(',').Reader(options => options with { HasHeader = false, Unescape = true }).From(part);
            while (reader.MoveNext())
            {
                yield return Cells(reader);
            }
        }
    }
}
