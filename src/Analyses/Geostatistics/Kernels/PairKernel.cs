using System.Collections.Concurrent;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Maps;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Variograms;
using MessagePack;

namespace ActorGeo.Analyses.Geostatistics.Kernels;

/// <param name="Residuals">For each response, at each place; NaN where it is missing.</param>
[MessagePackObject]
internal sealed record ResidualData([property: Key(0)] PlacesData Places, [property: Key(1)] double[][] Residuals)
{
    /// <summary>With times or on the sphere, the sites for the variograms of all directions. The others use the plane.</summary>
    [Key(2)]
    public PlacesData? Positions { get; init; }

    /// <summary>With <see cref="Lags"/>, as in <see cref="SpaceTimeBins"/>.</summary>
    [Key(3)]
    public double Step { get; init; }

    [Key(4)]
    public int Lags { get; init; }
}

/// <summary>The two variables whose pairs are summed, at the places that have both responses.</summary>
/// <param name="Mix">At 0 the variables are the responses A and B. Otherwise both are A + Mix × B.</param>
/// <param name="MostSites">Beyond this many, a sample of the places is taken.</param>
[MessagePackObject]
internal sealed record PairSeries(
    [property: Key(0)] int A,
    [property: Key(1)] int B,
    [property: Key(2)] double Mix,
    [property: Key(3)] int MostSites
);

/// <param name="Count">The number of bins; 0 for the cells of a variogram map.</param>
/// <param name="Azimuth">Null for all directions.</param>
[MessagePackObject]
internal sealed record PairTask(
    [property: Key(0)] PairSeries Series,
    [property: Key(1)] double Cutoff,
    [property: Key(2)] int Count,
    [property: Key(3)] double? Azimuth = null,
    [property: Key(4)] double Tolerance = 90,
    [property: Key(5)] bool Robust = false,
    [property: Key(6)] int Part = 0,
    [property: Key(7)] int Parts = 1
);

/// <summary>Units are parts of all pairs: a <see cref="PairTask"/> in, the values of its <see cref="PairSums"/> out.</summary>
internal sealed class PairKernel(byte[] stageInput) : IKernel
{
    public const string Name = "variogram.pairs/1";

    /// <inheritdoc cref="LikelihoodKernel.WiderName"/>
    public const string WiderName = "variogram.pairs/2";

    private readonly ResidualData _data = Packing.Unpack<ResidualData>(stageInput);
    private readonly ConcurrentDictionary<PairSeries, Prepared<PairWalker>> _walkers = [];

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        PairTask task = Packing.Unpack<PairTask>(input);
        if (_data.Positions is { } positions && task is { Count: > 0, Azimuth: null })
        {
            SpaceTimePairs pairs = Walker(task.Series, positions, (sites, u, v) => new SpaceTimePairs(sites, u, v));
            var classes = new SpaceTimeBins(new(task.Cutoff, task.Count), _data.Step, _data.Lags);
            return new(Packing.Pack(pairs.Sum(classes, task.Robust, task.Part, task.Parts, cancellation).Values), []);
        }

        PairWalker InPlane() => Walker(task.Series, _data.Places, (sites, u, v) => new PairWalker(sites, u, v));
        PairWalker walker = _walkers.GetOrAdd(task.Series, _ => new(InPlane)).Value;
        PairSums Sum<TClasses>(TClasses classes)
            where TClasses : struct, ILagClasses => walker.Sum(classes, task.Robust, task.Part, task.Parts, cancellation);
        var bins = new DistanceBins(task.Cutoff, task.Count);
        PairSums sums =
            task.Count == 0 ? Sum(new LagCells(task.Cutoff))
            : task.Azimuth is double azimuth ? Sum(new DirectionalBins(bins, azimuth, task.Tolerance))
            : Sum(bins);
        return new(Packing.Pack(sums.Values), []);
    }

    private T Walker<T>(PairSeries series, PlacesData all, Func<Site[], double[], double[], T> make)
    {
        double[] a = _data.Residuals[series.A];
        double[] b = _data.Residuals[series.B];
        int[] places = [.. Enumerable.Range(0, a.Length).Where(place => !double.IsNaN(a[place] + b[place]))];
        places = places.At(Samples.Thin(places.Length, series.MostSites));
        Site[] sites = all.ToSites().At(places);
        double[] first = Array.ConvertAll(places, place => a[place] + series.Mix * b[place]);
        return make(sites, first, series.Mix == 0 ? b.At(places) : first);
    }
}
