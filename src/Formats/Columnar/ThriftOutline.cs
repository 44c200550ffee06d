namespace ActorGeo.Formats.Columnar;

/// <summary>
/// Walks a structure in Thrift's compact protocol, and keeps its sizes. The Parquet library allocates whatever a count or a length
/// says, so they are held to the bytes that are there before it sees them.
/// </summary>
internal sealed class ThriftOutline
{
    private const int MaxDepth = 16;

    private readonly byte[] _bytes;
    private readonly int _limit;
    private readonly Dictionary<(int Field, int Inner), long> _numbers = [];

    /// <exception cref="FormatException">No whole structure lies between the offsets.</exception>
    public ThriftOutline(byte[] bytes, int start, int limit)
    {
        _bytes = bytes;
        _limit = limit;
        End = start;
        ReadStructure(depth: 0, parent: 0);
    }

    private enum Kind
    {
        Stop = 0,
        True = 1,
        False = 2,
        Byte = 3,
        Short = 4,
        Int = 5,
        Long = 6,
        Double = 7,
        Binary = 8,
        List = 9,
        Set = 10,
        Structure = 12,
    }

    /// <summary>The offset after the structure.</summary>
    public int End { get; private set; }

    /// <summary>A field's integer, or the length of its list; or that of a field within it. Null if there is none.</summary>
    public long? Number(int field, int inner = 0) => _numbers.TryGetValue((field, inner), out long number) ? number : null;

    private static FormatException Damaged() => new("its description of itself is damaged");

    private void ReadStructure(int depth, int parent)
    {
        int field = 0;
        for (int header = Next(); (Kind)header != Kind.Stop; header = Next())
        {
            // The high half is the step from the last field's number, or 0 if the number follows.
            field = header >> 4 == 0 ? (int)Signed() : field + (header >> 4);
            if (ReadValue((Kind)(header & 15), depth, field) is long number && depth <= 1)
            {
                _numbers[depth == 0 ? (field, 0) : (parent, field)] = number;
            }
        }
    }

    private long? ReadValue(Kind kind, int depth, int field)
    {
        switch (depth <= MaxDepth ? kind : throw Damaged())
        {
            case Kind.True or Kind.False:
                return null;
            case Kind.Byte:
                return Next();
            case Kind.Short or Kind.Int or Kind.Long:
                return Signed();
            case Kind.Double or Kind.Binary:
                int length = Fitting(kind == Kind.Double ? sizeof(double) : Unsigned());
                End += length;
                return null;
            case Kind.List or Kind.Set:
                return ReadList(depth + 1);
            case Kind.Structure:
                ReadStructure(depth + 1, field);
                return null;
            default:
                throw Damaged();
        }
    }

    private int ReadList(int depth)
    {
        int header = Next();
        int count = Fitting(header >> 4 == 15 ? Unsigned() : (ulong)(header >> 4));
        var kind = (Kind)(header & 15);
        for (int item = 0; item < count; item++)
        {
            // In a list, a truth value has a byte of its own.
            ReadValue(kind is Kind.True or Kind.False ? Kind.Byte : kind, depth, field: 0);
        }

        return count;
    }

    private int Fitting(ulong count) => count <= (ulong)(_limit - End) ? (int)count : throw Damaged();

    private byte Next() => End < _limit ? _bytes[End++] : throw Damaged();

    private long Signed()
    {
        ulong zigzag = Unsigned();
        return (long)(zigzag >> 1) ^ -(long)(zigzag & 1);
    }

    private ulong Unsigned()
    {
        ulong value = 0;
        for (int shift = 0; shift < 64; shift += 7)
        {
            byte part = Next();
            value |= (ulong)(part & 0x7F) << shift;
            if (part < 0x80)
            {
                return value;
            }
        }

        throw Damaged();
    }
}
