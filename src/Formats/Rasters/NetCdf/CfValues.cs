using BitMiracle.LibTiff.Classic;

namespace ActorGeo.Formats.Rasters.NetCdf;

/// <summary>What a variable's stored numbers mean: which are missing (CF 2.5.1), and how the others are packed (CF 8.1).</summary>
internal sealed class CfValues
{
    private readonly SampleType _stored;
    private readonly double[] _missing;
    private readonly double _least;
    private readonly double _greatest;

    public CfValues(NetCdfVariable variable)
    {
        _stored = variable.Type!.Value;
        bool isUnsigned = string.Equals(variable.Text("_Unsigned"), "true", StringComparison.OrdinalIgnoreCase);
        Type = isUnsigned && _stored.Format == SampleFormat.INT ? _stored with { Format = SampleFormat.UINT } : _stored;
        Scaling = Rasters.Scaling.Of(variable.Number("scale_factor"), variable.Number("add_offset"));
        double[] fill = variable.Numbers("_FillValue") is [_, ..] given ? given : DefaultFill(_stored);
        _missing = [.. fill.Concat(variable.Numbers("missing_value")).Select(AsSample)];

        double? Bound(string attribute, int index)
        {
            if (variable.Attributes.GetValueOrDefault(attribute) is not { } bounds || index >= bounds.Numbers.Length)
            {
                return null;
            }

            // The bounds should be packed too, but a real number beside packed integers is an unpacked one.
            return bounds.IsReal && Type.Format != SampleFormat.IEEEFP && Scaling is { Scale: > 0 } packing
                ? Math.Round((bounds.Numbers[index] - packing.Offset) / packing.Scale)
                : AsSample(bounds.Numbers[index]);
        }

        _least = Bound("valid_range", 0) ?? Bound("valid_min", 0) ?? double.NegativeInfinity;
        _greatest = Bound("valid_range", 1) ?? Bound("valid_max", 0) ?? double.PositiveInfinity;
    }

    public SampleType Type { get; }

    public Scaling? Scaling { get; }

    /// <summary>A sample, still packed; NaN if it is missing.</summary>
    public double Read(byte[] samples, int index)
    {
        double sample = Type.Read(samples, index);
        return sample < _least || sample > _greatest || _missing.AsSpan().Contains(sample) ? double.NaN : sample;
    }

    /// <summary>What NetCDF leaves where nothing was written. Bytes have too few values to spare one.</summary>
    private static double[] DefaultFill(SampleType type) =>
        (type.Format, type.Bits) switch
        {
            (SampleFormat.IEEEFP, _) => [9.9692099683868690e36],
            (_, 8) => [],
            (SampleFormat.INT, int bits) => [1 - Math.ScaleB(1, bits - 1)],
            (_, int bits) => [Math.ScaleB(1, bits) - 1],
        };

    /// <summary>An attribute may be more precise than the samples, or signed where they are not.</summary>
    private double AsSample(double number) =>
        Type is { Format: SampleFormat.IEEEFP, Bits: 32 } ? (float)number
        : Type != _stored && number < 0 ? number + Math.ScaleB(1, Type.Bits)
        : number;
}
