using System.Globalization;
using System.Xml;
using System.Xml.Linq;

namespace ActorGeo.Formats.Rasters;

/// <summary>Reads the numbers and the XML in which rasters are described.</summary>
internal static class MetadataText
{
    private const int MostDepth = 64;

    /// <summary>Reads a number as C programs print it, in any locale; null if it is not one.</summary>
    public static double? Number(string text)
    {
        string word = text.Trim().ToLowerInvariant().Replace(',', '.');
        string unsigned = word.TrimStart('-', '+');
        if (unsigned is "nan" or "nan(ind)" or "1.#qnan" or "1.#ind")
        {
            return double.NaN;
        }

        if (unsigned is "inf" or "infinity" or "1.#inf")
        {
            return word[0] == '-' ? double.NegativeInfinity : double.PositiveInfinity;
        }

        // The largest double, rounded to 15 digits, is just beyond it.
        return double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
            ? Math.Clamp(value, double.MinValue, double.MaxValue)
            : null;
    }

    /// <summary>Reads a number that a file may leave out; null if it does.</summary>
    /// <exception cref="InvalidDataException">The text is not a number.</exception>
    public static double? Number(string name, string what, string? text) =>
        string.IsNullOrWhiteSpace(text)
            ? null
            : Number(text)
                ?? throw new InvalidDataException($"{name}: its {what} is not a number. Correct it, or export the raster again.");

    /// <exception cref="InvalidDataException">The text is malformed, has a DTD, or is nested too deep.</exception>
    public static XElement Xml(string name, string text)
    {
        XmlReader Open() =>
            XmlReader.Create(new StringReader(text.Trim()), new() { DtdProcessing = DtdProcessing.Prohibit, CheckCharacters = false });
        try
        {
            // An element's text is gathered by recursion, which deep nesting would overflow.
            using XmlReader scan = Open();
            while (scan.Read())
            {
                if (scan.Depth > MostDepth)
                {
                    throw new XmlException($"It is nested more than {MostDepth} deep.");
                }
            }

            using XmlReader reader = Open();
            return XElement.Load(reader);
        }
        catch (Exception fault) when (fault is XmlException or ArgumentException)
        {
            throw new InvalidDataException($"{name} is not well-formed XML without a DTD. Correct it, or export the raster again.", fault);
        }
    }
}
