using ActorGeo.Statistics.Covariance;

namespace ActorGeo.Analyses.Maps;

/// <summary>Cuts places into tiles of nearly equal size, in whole panels of the solver.</summary>
internal sealed class Tiling
{
    /// <summary>A shorter unit would cost its coordinator more than a few hundredths of its own time.</summary>
    public const double LeastSeconds = 0.15;

    public const int UsualPlaces = 48_000;

    /// <summary>What a tile may hold of values that must be kept for every draw. Larger tiles repeat fewer factorisations.</summary>
    private const long Budget = 52_000_000;
    private const int Panel = CorrelationSystem.PanelWidth,
        MaxPanels = 100;

    private readonly int _places,
        _panels;

    public Tiling(int places, long bytesPerPlace)
        : this(places, bytesPerPlace, (int)Math.Clamp(Budget / (bytesPerPlace * Panel), 1, MaxPanels)) { }

    private Tiling(int places, long bytesPerPlace, int most)
    {
        (_places, _panels) = (places, (places + Panel - 1) / Panel);
        Count = (_panels + most - 1) / most;
        Largest = Math.Min(most, _panels) * Panel;
        Bytes = Largest * bytesPerPlace;
    }

    public int Count { get; }

    /// <summary>No tile has more places.</summary>
    public int Largest { get; }

    public long Bytes { get; }

    public Range this[int tile] => new(Start(tile), Start(tile + 1));

    /// <summary>For work that keeps nothing for each place.</summary>
    public static Tiling ByTime(int places, double secondsPerPlace, double seconds = LeastSeconds, int mostPlaces = UsualPlaces) =>
        new(places, 0, (int)Math.Clamp(seconds / (secondsPerPlace * Panel), 1, mostPlaces / Panel));

    public int[][] Cut(int[] places) => [.. Enumerable.Range(0, Count).Select(tile => places[this[tile]])];

    private int Start(int tile) => (int)Math.Min(_places, (long)tile * _panels / Count * Panel);
}
