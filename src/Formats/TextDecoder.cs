using System.Buffers;
using System.Text;
using System.Text.RegularExpressions;
using System.Text.Unicode;

namespace ActorGeo.Formats;

internal static partial class TextDecoder
{
    /// <summary>Follows a byte-order mark, then the encoding that is named. Without either, see <see cref="Guess"/>.</summary>
    /// <param name="key">Where the job can name the encoding.</param>
    public static string Decode(string name, byte[] bytes, string? encoding = null, string key = "data", Action<string>? warn = null)
    {
        (Encoding chosen, int mark) = bytes switch
        {
            [0xEF, 0xBB, 0xBF, ..] => (Encoding.UTF8, 3),
            [0xFF, 0xFE, 0, 0, ..] => (Encoding.UTF32, 4),
            [0xFF, 0xFE, ..] => (Encoding.Unicode, 2),
            [0xFE, 0xFF, ..] => (Encoding.BigEndianUnicode, 2),
            _ => (encoding is null ? Guess(bytes) : Named(encoding, key), 0),
        };

        bool isSupposed = encoding is null && chosen.CodePage == 1252;
        string text = isSupposed && HasUtf8Line(bytes) ? DecodeMixed(bytes, chosen) : chosen.GetString(bytes.AsSpan(mark));

        // Old programs end a file with Ctrl-Z, or pad it.
        text = text.TrimEnd('\0', '\x1A');
        if (text.Contains('\0'))
        {
            throw new InvalidDataException($"{name} is not a text file. Save it as text (for a table, CSV) in UTF-8.");
        }

        if (isSupposed && Garbled().Match(text) is { Success: true } odd)
        {
            warn?.Invoke(
                $"{name} is not UTF-8, and as Windows-1252 it has '{odd.Value}'. If that is garbled, name its encoding as '{key}.encoding', such as windows-1253."
            );
        }

        return text;
    }

    /// <summary>UTF-16 if every other byte at the start is zero; UTF-8 if it can be; otherwise Windows-1252.</summary>
    public static Encoding Guess(ReadOnlySpan<byte> bytes) =>
        bytes is [not 0, 0, not 0, 0, ..] ? Encoding.Unicode
        : bytes is [0, not 0, 0, not 0, ..] ? Encoding.BigEndianUnicode
        : Utf8.IsValid(bytes) ? Encoding.UTF8
        : CodePagesEncodingProvider.Instance.GetEncoding(1252)!;

    public static Encoding Named(string encoding, string key) =>
        Find(encoding)
        ?? throw new InvalidDataException(
            $"'{encoding}' is not a known encoding. Set '{key}.encoding' to a name such as utf-8, windows-1250 or iso-8859-7."
        );

    /// <summary>By its name or its code page; null if it is not known.</summary>
    public static Encoding? Find(string encoding)
    {
        string name = encoding.Trim().ToLowerInvariant();
        name = name == "utf8" ? "utf-8" : IsoName().Replace(name, "iso-8859-$1");
        try
        {
            return CodePage().Match(name) is { Success: true } page && int.TryParse(page.Groups[1].Value, out int number)
                ? CodePagesEncodingProvider.Instance.GetEncoding(number) ?? Encoding.GetEncoding(number)
                : CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        }
        catch (Exception fault) when (fault is ArgumentException or NotSupportedException)
        {
            return null;
        }
    }

    /// <summary>A whole line with accents is seldom valid UTF-8 by chance.</summary>
    private static bool HasUtf8Line(ReadOnlySpan<byte> bytes)
    {
        foreach (Range line in bytes.SplitAny("\r\n"u8))
        {
            if (!Ascii.IsValid(bytes[line]) && Utf8.IsValid(bytes[line]))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>Reads UTF-8 into which text from an older file was pasted.</summary>
    private static string DecodeMixed(ReadOnlySpan<byte> bytes, Encoding legacy)
    {
        char[] text = new char[bytes.Length];
        int length = 0;
        while (!bytes.IsEmpty)
        {
            Span<char> rest = text.AsSpan(length);
            OperationStatus status = Utf8.ToUtf16(bytes, rest, out int read, out int written, replaceInvalidSequences: false);
            length += written;
            if (status != OperationStatus.Done)
            {
                length += legacy.GetChars(bytes.Slice(read, 1), text.AsSpan(length));
                read++;
            }

            bytes = bytes[read..];
        }

        return new(text, 0, length);
    }

    /// <summary>Western words seldom have three accented letters in a row, or these signs beside a letter.</summary>
    [GeneratedRegex(@"[\u00A1-\u00FF]{3,20}|[A-Za-z][³¹¥£¾¼\u0081\u008D\u008F\u0090\u009D][a-z]")]
    private static partial Regex Garbled();

    [GeneratedRegex("^(?:cp|ansi |oem )?([0-9]+)$")]
    private static partial Regex CodePage();

    [GeneratedRegex("^(?:iso)?[-_ ]?8859[-_]?([0-9]+)$")]
    private static partial Regex IsoName();
}
