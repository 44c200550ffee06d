using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;

namespace ActorGeo.Statistics.Averaging;

/// <summary>Kriging with each of the models of an average, on its own scale; or with the only one. Threads may share it.</summary>
/// <param name="observations">On the formula's scale.</param>
/// <inheritdoc cref="IKriging.Of"/>
internal sealed class AveragedKriging(Observations observations, AveragedModel[] models, Neighbourhood? neighbourhood, Grid? patches = null)
{
    private readonly IKriging[] _engines = Array.ConvertAll(models, one =>
        IKriging.Of(one.Scale.Apply(observations), one.Model, neighbourhood, patches)
    );

    public AveragedEstimates Predict(KrigingTargets targets, CancellationToken cancellation) =>
        new(models, Array.ConvertAll(_engines, engine => engine.Predict(targets, cancellation)));

    /// <inheritdoc cref="IKriging.LeaveOneOut"/>
    public AveragedEstimates LeaveOneOut(int[] rows, CancellationToken cancellation) =>
        new(models, Array.ConvertAll(_engines, engine => engine.LeaveOneOut(rows, cancellation)));
}
