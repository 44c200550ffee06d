using ActorGeo.Formats.Tables;
using Parquet;
using Parquet.Schema;
using Field = ActorGeo.Formats.Tables.Field;

namespace ActorGeo.Formats.Columnar;

/// <summary>Writes a table as Parquet, a group of rows at a time.</summary>
internal static class ParquetTableWriter
{
    private const int CellsInGroup = 1_000_000;

    public static void Write(Stream output, IEnumerable<Field> fields, IEnumerable<object?[]> rows) =>
        WriteAsync(output, Field.Distinct(fields), rows).GetAwaiter().GetResult();

    private static async Task WriteAsync(Stream output, Field[] fields, IEnumerable<object?[]> rows)
    {
        DataField[] columns = Array.ConvertAll(fields, field => new DataField(field.Name, TypeOf(field), isNullable: true));
        await using ParquetWriter writer = await ParquetWriter.CreateAsync(new(columns), output);
        foreach (object?[][] some in rows.Chunk(Math.Max(1, CellsInGroup / fields.Length)))
        {
            using ParquetRowGroupWriter group = writer.CreateRowGroup();
            foreach ((int c, DataField column) in columns.Index())
            {
                await (
                    fields[c].Type switch
                    {
                        FieldType.Integer => group.WriteAsync<long>(column, Array.ConvertAll(some, row => (long?)row[c])),
                        FieldType.Real => group.WriteAsync<double>(column, Array.ConvertAll(some, row => (double?)row[c])),
                        _ => group.WriteAsync(column, Array.ConvertAll(some, row => (string?)row[c])),
                    }
                );
            }
        }
    }

    private static Type TypeOf(Field field) =>
        field.Type switch
        {
            FieldType.Integer => typeof(long),
            FieldType.Real => typeof(double),
            _ => typeof(string),
        };
}
