namespace ActorGeo.Reports;

/// <summary>A ramp of colours, as 0xRRGGBB, that readers with the common colour-vision deficiencies can tell apart.</summary>
/// <remarks>In every ramp but the diverging one, darker is more. So they also keep their order in grey.</remarks>
internal sealed class Palette(params int[] stops)
{
    /// <summary>Viridis, by van der Walt and Smith.</summary>
    public static Palette Values { get; } = new(0xFDE725, 0xADDC30, 0x5EC962, 0x28AE80, 0x21918C, 0x2C728E, 0x3B528B, 0x472D7B, 0x440154);

    /// <summary>After their magma.</summary>
    public static Palette Magma { get; } = new(0xFCFDBF, 0xFEDC9D, 0xFEB078, 0xF8765C, 0xD3436E, 0x9C2E7F, 0x641A80, 0x341069, 0x140E36);

    /// <summary>From desert through grass and forest to water, with a stop for each ombrotype.</summary>
    public static Palette Moisture { get; } = new(0xFFFDF0, 0xFFF3C4, 0xFEE08B, 0xF6BF55, 0x9DBF55, 0x2F9E73, 0x1C74A8, 0x253C94, 0x1A0B4A);

    /// <summary>Brewer's yellow-orange-red.</summary>
    public static Palette Heat { get; } = new(0xFFFFCC, 0xFED976, 0xFD8D3C, 0xE31A1C, 0x800026);

    /// <summary>Brewer's yellow-green-blue.</summary>
    public static Palette Probability { get; } =
        new(0xFFFFD9, 0xEDF8B1, 0xC7E9B4, 0x7FCDBB, 0x41B6C4, 0x1D91C0, 0x225EA8, 0x253494, 0x081D58);

    /// <summary>Brewer's yellow-orange-brown.</summary>
    public static Palette Uncertainty { get; } =
        new(0xFFFFE5, 0xFFF7BC, 0xFEE391, 0xFEC44F, 0xFE9929, 0xEC7014, 0xCC4C02, 0x993404, 0x662506);

    /// <summary>Brewer's blue-red, for values about zero.</summary>
    public static Palette Diverging { get; } =
        new(0x2166AC, 0x4393C3, 0x92C5DE, 0xD1E5F0, 0xF7F7F7, 0xFDDBC7, 0xF4A582, 0xD6604D, 0xB2182B);

    /// <summary>Okabe and Ito's colours, for series that have no order.</summary>
    public static IReadOnlyList<int> Series { get; } = [0x0072B2, 0xE69F00, 0x009E73, 0xCC79A7, 0x56B4E9, 0xD55E00, 0xF0E442, 0x000000];

    /// <summary>By the name that a job gives it. The blues, greens and greys are Brewer's.</summary>
    public static Palette Named(string? name) =>
        name switch
        {
            "magma" => Magma,
            "moisture" => Moisture,
            "heat" => Heat,
            "blues" => new(0xEFF3FF, 0xBDD7E7, 0x6BAED6, 0x2171B5, 0x08306B),
            "greens" => new(0xEDF8E9, 0xBAE4B3, 0x74C476, 0x238B45, 0x00441B),
            "greys" => new(0xF0F0F0, 0xBDBDBD, 0x737373, 0x111111),
            _ => Values,
        };

    /// <summary>For classes that have no order. Beyond eight, the colours repeat in lighter tints.</summary>
    public static int[] Unordered(int count) =>
        [.. Enumerable.Range(0, count).Select(c => new Palette(Series[c % Series.Count], 0xFFFFFF).At(1 - 1 / (1.0 + c / Series.Count)))];

    public static string Hex(int colour) => $"#{colour:x6}";

    /// <summary>For ordered classes, the lowest first.</summary>
    public int[] Steps(int count) =>
        [.. Enumerable.Range(0, count).Select(c => At(count > 3 ? c / (count - 1.0) : 0.75 * c / Math.Max(1, count - 1)))];

    public int At(double share)
    {
        double position = Math.Clamp(share, 0, 1) * (stops.Length - 1);
        int stop = Math.Min((int)position, stops.Length - 2),
            colour = 0;
        for (int shift = 0; shift < 24; shift += 8)
        {
            colour |=
                (int)Math.Round(double.Lerp((stops[stop] >> shift) & 255, (stops[stop + 1] >> shift) & 255, position - stop)) << shift;
        }

        return colour;
    }
}
