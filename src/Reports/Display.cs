using System.Globalization;
using System.Xml;

namespace ActorGeo.Reports;

/// <summary>How numbers and text are shown to a reader.</summary>
internal static class Display
{
    public const string Fonts = "Helvetica, Arial, sans-serif";

    /// <summary>A number for reading: a few significant digits, and an exponent only when it is very small or large.</summary>
    public static string Number(double value, int digits = 3)
    {
        if (!double.IsFinite(value) || value == 0)
        {
            return double.IsNaN(value) ? "–"
                : value == 0 ? "0"
                : value > 0 ? "∞"
                : "−∞";
        }

        int exponent = (int)Math.Floor(Math.Log10(Math.Abs(value)));
        string format = exponent is < -3 or > 8
            ? $"0.{new string('#', digits - 1)}e0"
            : $"#,0.{new string('#', Math.Max(0, digits - 1 - exponent))}";
        return value.ToString(format, CultureInfo.InvariantCulture).Replace('-', '−');
    }

    public static string Fixed(double value, string format) => double.IsNaN(value) ? "–" : value.ToString(format, null).Replace('-', '−');

    /// <summary>As in "a, b and c".</summary>
    public static string Series(string[] names) =>
        names.Length < 2 ? string.Concat(names) : $"{string.Join(", ", names[..^1])} and {names[^1]}";

    public static string Percent(double share) => share is > 0 and < 0.005 ? "<1%" : FormattableString.Invariant($"{100 * share:0}%");

    /// <summary>A user's text without the control characters that XML cannot hold.</summary>
    public static string Text(string text) =>
        string.Concat(text.EnumerateRunes().Select(r => r.IsBmp && !XmlConvert.IsXmlChar((char)r.Value) ? "\uFFFD" : r.ToString()));

    public static string Shortened(string text, int most) => text.Length > most ? text[..(most - 1)] + "…" : text;

    /// <summary>The greatest of 1, 2 or 5 times a power of ten that does not pass a value.</summary>
    public static double RoundDown(double value)
    {
        double power = Math.Pow(10, Math.Floor(Math.Log10(value)));
        return power
            * (
                value >= 5 * power ? 5
                : value >= 2 * power ? 2
                : 1
            );
    }
}
