using System.Buffers.Binary;
using System.Text;
using System.Text.Unicode;
using ActorGeo.Formats.Tables;

namespace ActorGeo.Formats.Geometries;

/// <summary>The dBASE table of a Shapefile's attributes, which also marks the records that are deleted.</summary>
internal sealed class DbaseTable
{
    private const int DescriptorBytes = 32;

    /// <summary>The code pages, with the values of the header's language byte that name each.</summary>
    private static readonly (int Page, byte[] Languages)[] CodePages =
    [
        (437, [1, 11, 13, 15, 17, 21, 24, 25, 27]),
        (620, [105]),
        (737, [106, 134]),
        (850, [2, 10, 14, 16, 18, 20, 22, 26, 29, 37, 55]),
        (852, [31, 34, 35, 64, 100, 135]),
        (857, [107, 136]),
        (860, [36]),
        (861, [103]),
        (863, [28, 108]),
        (865, [8, 23, 102]),
        (866, [38, 101]),
        (874, [80, 124]),
        (895, [104]),
        (932, [19, 123]),
        (936, [77, 122]),
        (949, [78, 121]),
        (950, [79, 120]),
        (1250, [200]),
        (1251, [201]),
        (1253, [203]),
        (1254, [202]),
        (1255, [125]),
        (1256, [126]),
        (1257, [204]),
        (10000, [4]),
        (10007, [150]),
        (10029, [151]),
    ];

    private readonly InputFile _file;
    private readonly int _start;
    private readonly int _width;
    private readonly List<Field> _fields = [];

    public DbaseTable(InputFile file)
    {
        byte[] bytes = file.Bytes;
        _file = file;
        Count = BinaryPrimitives.ReadInt32LittleEndian(bytes.AsSpan(4));
        _start = BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(8));
        _width = BinaryPrimitives.ReadUInt16LittleEndian(bytes.AsSpan(10));

        // A record's first byte is its mark of deletion.
        int offset = 1;
        for (int at = DescriptorBytes; at + DescriptorBytes <= _start && bytes[at] != '\r'; at += DescriptorBytes)
        {
            _fields.Add(new(UpToNul(bytes.AsSpan(at, 11)).ToArray(), (char)bytes[at + 11], offset, bytes[at + 16]));
            offset += _fields[^1].Width;
        }

        if (offset > _width)
        {
            throw new FormatException("the fields of its .dbf are wider than its records");
        }
    }

    public int Count { get; }

    public bool IsDeleted(int record) => Record(record)[0] == '*';

    public IEnumerable<string> Names(Encoding encoding) => _fields.Select(field => encoding.GetString(field.Name).Trim());

    /// <summary>The encoding that the job names, else the .cpg, else the language byte, else the text itself.</summary>
    public Encoding FindEncoding(InputFile? cpg, TableOptions options)
    {
        if (options.Encoding is { } named)
        {
            return TextDecoder.Named(named, options.Key);
        }

        Encoding? Named(string page, string source)
        {
            Encoding? known = TextDecoder.Find(page);
            if (known is null)
            {
                options.Warn(
                    $"{source} names the encoding '{string.Concat(page.Take(40))}', which is not known. "
                        + $"If the text is garbled, name its encoding as '{options.Key}.encoding', such as windows-1250."
                );
            }

            return known;
        }

        string declared = cpg is null ? "" : Encoding.UTF8.GetString(cpg.Bytes).Trim('\uFEFF', '\0', ' ', '\t', '\r', '\n');
        if (declared.Length > 0 && Named(declared, cpg!.Name) is { } ofCpg)
        {
            return ofCpg;
        }

        int page = Array.Find(CodePages, entry => entry.Languages.Contains(_file.Bytes[29])).Page;
        Encoding? ofLanguage = page == 0 ? null : Named($"{page}", _file.Name);

        // Many writers set a language whatever the text. Text in a code page of single bytes is almost never valid UTF-8.
        bool isUtf8 = _fields.TrueForAll(field => Utf8.IsValid(field.Name)) && Utf8.IsValid(_file.Bytes.AsSpan(_start));
        return isUtf8 && ofLanguage is null or { IsSingleByte: true } ? Encoding.UTF8 : ofLanguage ?? TextDecoder.Find("1252")!;
    }

    public void Copy(int record, Encoding encoding, Cells cells)
    {
        foreach (Field field in _fields)
        {
            string text = encoding.GetString(UpToNul(Record(record).Slice(field.Offset, field.Width).TrimStart((byte)0))).Trim(' ');
            if (field.Type is 'N' or 'F' && Number(text) is double number)
            {
                cells.Add(number);
            }
            else
            {
                cells.Add(field.Type == 'D' ? Date(text) : text);
            }
        }
    }

    /// <summary>Blanks and stars mark a missing number.</summary>
    private static double? Number(string text) =>
        text.All(letter => letter == '*') ? double.NaN : Numerals.Parse(text.Replace(',', '.'), '.');

    private static string Date(string text) =>
        text switch
        {
            "00000000" => "",
            { Length: 8 } when text.All(char.IsAsciiDigit) => $"{text[..4]}-{text[4..6]}-{text[6..]}",
            _ => text,
        };

    /// <summary>What follows a NUL is left over from an earlier value.</summary>
    private static ReadOnlySpan<byte> UpToNul(ReadOnlySpan<byte> text) => text.IndexOf((byte)0) is >= 0 and int end ? text[..end] : text;

    private ReadOnlySpan<byte> Record(int record) => _file.Bytes.AsSpan(checked(_start + record * _width), _width);

    private sealed record Field(byte[] Name, char Type, int Offset, int Width);
}
