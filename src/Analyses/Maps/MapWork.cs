namespace ActorGeo.Analyses.Maps;

/// <summary>How a job kind predicts a map. The rates are fixed, so that the units depend on the job alone.</summary>
/// <param name="Kernel">The name under which its <see cref="MapKernel"/> is registered.</param>
/// <param name="Model">What its <see cref="IPredictor"/> is made from.</param>
/// <param name="Pieces">The usable targets, cut into what one unit should predict.</param>
/// <param name="MostAtOnce">The targets that the predictor is given in one call.</param>
internal sealed record MapWork(string Title, string Kernel, byte[] Model, double SecondsPerTarget, Tiling Pieces, int MostAtOnce)
{
    /// <summary>Reading, summarising and compressing one value.</summary>
    public const double SecondsPerValue = 5e-8;

    /// <summary>Each unit costs the seed some milliseconds, so a large map has only about this many, until they take a second.</summary>
    private const int UsualUnits = 64;

    /// <summary>A unit holds its compressed values until it ends, which for this many is some 20 MB.</summary>
    private const int MostValues = 6_000_000;

    /// <summary>The columns of every target's row that are stored, for a later stage.</summary>
    public int[] KeptColumns { get; init; } = [];

    /// <summary>For a predictor that gains nothing from many targets at once.</summary>
    /// <param name="seconds">For each target, beside the pipeline's own work.</param>
    /// <param name="storedBytes">What it reads from the job's storage for each target.</param>
    /// <param name="targets">How many of the map's are predicted, if not all.</param>
    public static MapWork Of(string title, string kernel, byte[] model, Map map, double seconds, long storedBytes = 0, int? targets = null)
    {
        int count = targets ?? map.Count;

        // Rows should stay in the cache; but a read from the storage may be a request, so those are made long.
        long most = storedBytes > 0 ? (32 << 20) / (storedBytes + 8 * map.Schema.Width) : (1 << 20) / (8 * map.Schema.Width);
        double all = seconds * map.Schema.Slices + map.Schema.Width * SecondsPerValue;
        double unitSeconds = Math.Clamp(count * all / UsualUnits, Tiling.LeastSeconds, 1);
        var pieces = Tiling.ByTime(count, all, unitSeconds, Math.Max(Tiling.UsualPlaces, MostValues / map.Schema.Width));
        return new(title, kernel, model, all, pieces, (int)Math.Clamp(most, 240, 65_536));
    }
}
