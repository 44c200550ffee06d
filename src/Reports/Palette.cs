namespace ActorGeo.Reports;

/// <summary>A ramp of colours, as 0xRRGGBB, that readers with the common colour-vision deficiencies can tell apart.</summary>
internal sealed class Palette(params int[] stops)
{
    /// <summary>Viridis, by van der Walt and Smith.</summary>
    public static Palette Values { get; } = new(0x440154, 0x472D7B, 0x3B528B, 0x2C728E, 0x21918C, 0x28AE80, 0x5EC962, 0xADDC30, 0xFDE725);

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

    public static string Hex(int colour) => $"#{colour:x6}";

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
