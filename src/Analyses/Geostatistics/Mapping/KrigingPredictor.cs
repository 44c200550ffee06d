using System.Runtime.CompilerServices;
using ActorGeo.Analyses.Geostatistics.Kernels;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Analyses.Targets;
using ActorGeo.Statistics.Averaging;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Predictive;
using MessagePack;

namespace ActorGeo.Analyses.Geostatistics.Mapping;

/// <summary>Where a map's targets lie, and how many they are.</summary>
[MessagePackObject]
internal sealed record MapExtent([property: Key(0)] SpanData X, [property: Key(1)] SpanData Y, [property: Key(2)] int Count)
{
    /// <summary>They keep near the observations, so that one stray target does not stretch them all.</summary>
    public Grid? Patches(Site[] observed)
    {
        Box data = Box.Around(observed);
        Box reach = data.Grow(data.Diagonal / 4);
        static Interval Within(Interval span, Interval limits) =>
            new(Math.Clamp(span.Low, limits.Low, limits.High), Math.Clamp(span.High, limits.Low, limits.High));
        return KrigingPatch.Layout(new(Within(X.ToInterval(), reach.X), Within(Y.ToInterval(), reach.Y)), Count, observed.Length);
    }
}

[MessagePackObject]
internal sealed record KrigingModel(
    [property: Key(0)] KrigingData Kriging,
    [property: Key(1)] AveragingData? Averaging,
    [property: Key(2)] SurfaceShape Shape,
    [property: Key(3)] Question[] Questions,
    [property: Key(4)] MapExtent Extent
);

/// <summary>Kriging gives each response a normal distribution at each target; an average over models gives a mixture.</summary>
internal sealed class KrigingPredictor(KrigingModel model) : IPredictor
{
    public const string Name = "krige.map/3";

    /// <summary>The names of its <see cref="Rows.Notes"/>.</summary>
    public const string Jitter = "jitter",
        VarianceShare = "variance share",
        DirectionShare = "direction share";

    private readonly KrigedPlaces _places = new(model.Averaging);
    private readonly SurfaceRow _row = new(model.Shape);
    private readonly Summariser[] _summarisers = Array.ConvertAll(model.Questions, question => new Summariser(question));
    private readonly Prepared<AveragedKriging> _kriging = new(() =>
    {
        Observations observations = model.Kriging.Observations.ToObservations();
        return model.Kriging.Prepare(observations, patches: model.Extent.Patches(observations.Sites));
    });

    [MethodImpl(Simd.Hot)]
    public void Predict(TargetBatch targets, Rows rows, CancellationToken cancellation)
    {
        AveragedEstimates estimates = _kriging.Value.Predict(_places.ForKriging(targets), cancellation);
        rows.Notes[Jitter] = estimates.Jitter;
        rows.Notes[VarianceShare] = estimates.Adaptation.Variance;
        rows.Notes[DirectionShare] = estimates.Adaptation.Direction;
        for (int target = 0; target < targets.Count; target++)
        {
            Span<double> row = rows[target];
            for (int a = 0; a < _summarisers.Length; a++)
            {
                if (estimates.NormalAt(a, target) is not { } normal)
                {
                    Fill(estimates.MixtureAt(target), a, row);
                }
                else if (!double.IsNaN(normal.Mean))
                {
                    Fill(normal, a, row);
                }
            }

            _row.Derive(row);
        }
    }

    [MethodImpl(Simd.Inline)]
    private void Fill<T>(T predictive, int a, Span<double> row)
        where T : IPredictive
    {
        _summarisers[a].Summarise(predictive, _row.Summaries[a].Of(row));
        _summarisers[a].Classify(predictive, _row.Classes[a].Of(row));
    }
}
