using System.Globalization;
using System.Text;
using System.Text.Unicode;
using ActorGeo.Formats.Tables;
using Parquet;
using Parquet.Schema;

namespace ActorGeo.Formats.Columnar;

/// <summary>The values of one column in one group of rows.</summary>
internal static class ParquetColumn
{
    /// <summary>Gives each row's value, or null.</summary>
    public static Func<int, object?> Read(ParquetRowGroupReader group, DataField field) =>
        ReaderOf(field) is { } read ? read(group, field) : throw new FormatException($"column '{field.Name}' is of an unknown type");

    /// <summary>Whether a row has at most one value in it, of a kind that a cell can hold.</summary>
    public static bool IsReadable(DataField field) => field.MaxRepetitionLevel == 0 && ReaderOf(field) is not null;

    public static void Add(Cells cells, object? value) =>
        cells.AddValue(
            value switch
            {
                float number => (double)number,

                // The cast of a decimal is not always the nearest double.
                decimal number => double.Parse(number.ToString(CultureInfo.InvariantCulture), CultureInfo.InvariantCulture),

                // Older writers do not mark their text as text.
                ReadOnlyMemory<byte> bytes => Utf8.IsValid(bytes.Span) ? Encoding.UTF8.GetString(bytes.Span) : null,
                _ => value,
            }
        );

    private static Func<ParquetRowGroupReader, DataField, Func<int, object?>>? ReaderOf(DataField field) =>
        Type.GetTypeCode(field.ClrType) switch
        {
            TypeCode.Boolean => Values<bool>,
            TypeCode.SByte => Values<sbyte>,
            TypeCode.Byte => Values<byte>,
            TypeCode.Int16 => Values<short>,
            TypeCode.UInt16 => Values<ushort>,
            TypeCode.Int32 => Values<int>,
            TypeCode.UInt32 => Values<uint>,
            TypeCode.Int64 => Values<long>,
            TypeCode.UInt64 => Values<ulong>,
            TypeCode.Single => Values<float>,
            TypeCode.Double => Values<double>,
            TypeCode.Decimal => Values<decimal>,
            TypeCode.DateTime => Values<DateTime>,
            _ when field.ClrType == typeof(Guid) => Values<Guid>,
            _ when field.ClrType == typeof(ReadOnlyMemory<char>) => Values<ReadOnlyMemory<char>>,
            _ when field.ClrType == typeof(ReadOnlyMemory<byte>) => Values<ReadOnlyMemory<byte>>,
            _ => null,
        };

    private static Func<int, object?> Values<T>(ParquetRowGroupReader group, DataField field)
        where T : struct
    {
        var values = new T[group.RowCount];
        int[] levels = new int[group.RowCount];
        Memory<int>? wanted = field.MaxDefinitionLevel > 0 ? levels : default(Memory<int>?);
        group.ReadRawAsync<T>(field, values, wanted, null).AsTask().GetAwaiter().GetResult();

        // The values that are not null lie together at the start.
        int[] positions = new int[levels.Length];
        int next = 0;
        for (int row = 0; row < levels.Length; row++)
        {
            positions[row] = levels[row] == field.MaxDefinitionLevel ? next++ : -1;
        }

        return row => positions[row] < 0 ? null : values[positions[row]];
    }
}
