using System.Text;
using System.Text.Unicode;

namespace ActorGeo.Formats;

internal static class TextDecoder
{
    /// <summary>Follows a byte-order mark. Without one, the text is UTF-8 if it can be, and otherwise Windows-1252.</summary>
    public static string Decode(string name, byte[] bytes)
    {
        Encoding unmarked = Utf8.IsValid(bytes) ? Encoding.UTF8 : CodePagesEncodingProvider.Instance.GetEncoding(1252)!;
        using var reader = new StreamReader(new MemoryStream(bytes), unmarked, detectEncodingFromByteOrderMarks: true);
        string text = reader.ReadToEnd();
        return text.Contains('\0')
            ? throw new InvalidDataException($"{name} is not a text file. Save it as text (for a table, CSV) in UTF-8.")
            : text;
    }
}
