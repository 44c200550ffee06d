namespace ActorGeo.Analyses.Geostatistics;

/// <summary>The second part of the key of every random stream, after the seed.</summary>
internal enum GeostatisticsRandom
{
    Realisations = 0,

    /// <summary>As in <c>bayes</c>, so that both deal the same folds and their scores can be compared.</summary>
    Folds = 2,
}
