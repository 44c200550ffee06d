using System.Runtime.InteropServices;
using ActorGeo.Contracts.Work;
using ActorGeo.Reports.Maps;

namespace ActorGeo.Analyses.Maps;

/// <summary>What the coordinator knows of a finished map: totals over all targets, and the values of those that the report draws.</summary>
internal sealed class MapResult(MapSchema schema, MapImage image) : MapTotals(schema)
{
    private readonly Dictionary<int, double[]> _layers = [];
    private readonly MapTotals _supported = new(schema);
    private readonly float[][] _shown = [.. schema.Shown.Select(_ => Enumerable.Repeat(float.NaN, image.Shown.Count).ToArray())];

    public MapImage Image => image;

    /// <summary>What headlines speak of: the targets that are not extrapolated, or all if none is left.</summary>
    public MapTotals Supported => _supported.Count > 0 ? _supported : this;

    /// <summary>For each of <see cref="MapImage.Shown"/>; null if the map does not mark any.</summary>
    public bool[]? IsExtrapolated => Schema.Extrapolation is { } marks ? Array.ConvertAll(Layer(marks.Column), flag => flag == 1) : null;

    public int[] KeptColumns { get; init; } = [];

    /// <summary>Those columns of every usable target's row, by rank.</summary>
    public List<BlobRange> Rows { get; } = [];

    /// <summary>
    /// A column's value at each of <see cref="MapImage.Shown"/>; NaN where there is no result. Each call gives the same array.
    /// </summary>
    public double[] Layer(int column) =>
        _layers.GetValueOrDefault(column)
        ?? (_layers[column] = Array.ConvertAll(_shown[Schema.Shown.IndexOf(column)], value => (double)value));

    /// <summary>An image of at most so many of the targets that have a value in a column, spread evenly over the map.</summary>
    public MapImage Sample(int column, int most)
    {
        float[] values = _shown[Schema.Shown.IndexOf(column)];
        return image.Thin(position => !float.IsNaN(values[position]), most);
    }

    /// <summary>A column's value at the targets of such a sample.</summary>
    public double[] Layer(int column, MapImage sample)
    {
        HashSet<int> wanted = [.. sample.Shown];
        return [.. Layer(column).Where((_, position) => wanted.Contains(image.Shown[position]))];
    }

    /// <param name="shown">The positions in <see cref="MapImage.Shown"/> of the unit's shown places.</param>
    public void Add(MapPart part, int[] shown)
    {
        Digest.Merge(part.Digest);
        _supported.Digest.Merge(part.Supported ?? MapDigest.Empty(Schema));
        Rows.AddRange(part.Rows is null ? [] : [part.Rows]);
        ReadOnlySpan<float> values = MemoryMarshal.Cast<byte, float>(part.Shown.AsSpan());
        for (int layer = 0; layer < _shown.Length; layer++)
        {
            for (int i = 0; i < shown.Length; i++)
            {
                _shown[layer][shown[i]] = values[layer * shown.Length + i];
            }
        }
    }
}
