using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;

namespace ActorGeo.Statistics;

/// <summary>Kriging of one variable whose mean is constant and unknown. Threads may share it.</summary>
/// <remarks>A nearly singular matrix gets from 1e-8 to 1e-4 of the variance on its diagonal.</remarks>
public sealed class OrdinaryKriging
{
    private const int MostInOneSystem = 5000;
    private const int MostNeighbours = 1000;

    private readonly IKriging _kriging;
    private readonly int _count;

    /// <summary>Prepares to predict from all the observations.</summary>
    /// <param name="sites">From 2 to 5,000.</param>
    /// <param name="values">One for each site.</param>
    /// <param name="model">With a sill or a nugget above zero.</param>
    /// <exception cref="ArgumentException">A number is out of bounds or not finite, or the lists differ in length.</exception>
    public OrdinaryKriging(IReadOnlyList<Location> sites, IReadOnlyList<double> values, VariogramModel model)
        : this(sites, values, model, null) { }

    /// <summary>Prepares to predict each target from its nearest observations.</summary>
    /// <param name="sites">At least two.</param>
    /// <param name="values">One for each site.</param>
    /// <param name="model">With a sill or a nugget above zero.</param>
    /// <param name="neighbours">From 1 to 1,000.</param>
    /// <exception cref="ArgumentException">A number is out of bounds or not finite, or the lists differ in length.</exception>
    public OrdinaryKriging(IReadOnlyList<Location> sites, IReadOnlyList<double> values, VariogramModel model, int neighbours)
        : this(sites, values, model, new Neighbourhood((int)Arguments.Within(neighbours, new(1, MostNeighbours)))) { }

    private OrdinaryKriging(IReadOnlyList<Location> sites, IReadOnlyList<double> values, VariogramModel model, Neighbourhood? nearest)
    {
        ArgumentNullException.ThrowIfNull(model);
        Site[] places = Arguments.Sites(sites, 2);
        double[] observed = Arguments.Values(values, _count = places.Length);
        if (nearest is null && _count > MostInOneSystem)
        {
            throw new ArgumentException($"Beyond {MostInOneSystem} sites, give a number of neighbours.", nameof(sites));
        }

        if (model.Covariance(0) == 0)
        {
            throw new ArgumentException("The model has no variance.", nameof(model));
        }

        _kriging = IKriging.Of(new(places, [new(observed, Intercept(_count), observed.Average())]), model.Structures, nearest);
    }

    /// <summary>Predicts the value at each target. At an observed site that is the datum, with no error.</summary>
    /// <param name="targets">Any number of places.</param>
    /// <param name="cancellationToken">Stops the work.</param>
    /// <exception cref="ArgumentException">A coordinate is not finite.</exception>
    public IReadOnlyList<KrigingEstimate> Predict(IReadOnlyList<Location> targets, CancellationToken cancellationToken = default)
    {
        Site[] places = Arguments.Sites(targets, 0);
        return places.Length == 0 ? [] : Read(_kriging.Predict(new(places, [Intercept(places.Length)], Quantity.Value), cancellationToken));
    }

    /// <summary>Predicts each observation from the others, to check the model.</summary>
    /// <param name="cancellationToken">Stops the work.</param>
    public IReadOnlyList<KrigingEstimate> LeaveOneOut(CancellationToken cancellationToken = default) =>
        Read(_kriging.LeaveOneOut([.. Enumerable.Range(0, _count)], cancellationToken));

    private static double[][] Intercept(int rows) =>
        [
            [.. Enumerable.Repeat(1.0, rows)],
        ];

    private static KrigingEstimate[] Read(Estimates estimates) =>
        [.. estimates.Means[0].Zip(estimates.Sds[0], (mean, sd) => new KrigingEstimate(mean, sd))];
}
