namespace ActorGeo.Reports.Maps;

/// <summary>How extrapolated places are drawn: in greys, which keep a trace of their values, under a hatching.</summary>
internal static class Veil
{
    public const string HatchColour = "#777";
    public const double HatchWidth = 0.5;

    private const int Darkest = 0xB0;
    private const int Lightest = 0xD8;

    /// <summary>The pure grey that stands for a colour. A darker colour gets a darker grey.</summary>
    public static int Over(int colour)
    {
        double luma = (0.2126 * (colour >> 16) + 0.7152 * ((colour >> 8) & 255) + 0.0722 * (colour & 255)) / 255;
        return 0x010101 * (int)double.Lerp(Darkest, Lightest, luma);
    }
}
