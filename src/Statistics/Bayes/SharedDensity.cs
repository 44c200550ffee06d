using ActorGeo.Statistics.Randomness;
using ActorGeo.Statistics.Sampling;

namespace ActorGeo.Statistics.Bayes;

/// <summary>The posterior of responses that share φ, the shape and the anisotropy; or that of one response alone.</summary>
/// <remarks>
/// This is the separable model T ⊗ H (Barber 2009, equation 4.4) in its conditional form. Given H the responses' likelihoods are
/// independent, each with its own κ and ξ². A position is the first response's, followed by the κ of each later one that has a nugget.
/// </remarks>
internal sealed class SharedDensity(IReadOnlyList<IntegratedLikelihood> likelihoods, CancellationToken cancellation = default)
{
    private readonly Priors[] _priors = [.. likelihoods.Select(likelihood => likelihood.Model.Priors)];
    private readonly PosteriorDensity[] _densities = [.. likelihoods.Select(likelihood => new PosteriorDensity(likelihood, cancellation))];

    public static int Dimension(IReadOnlyList<SpatialModel> models) =>
        models[0].Priors.Dimension + models.Skip(1).Count(model => model.Priors.Nugget);

    /// <summary>Laplace's approximation at the mode that is reached from a start, or from a draw of the prior if there is none.</summary>
    public MixtureProposal Laplace(double[]? start, RandomStream random)
    {
        start ??= [.. _densities[0].FindStart(random.Split(0)).Place.Position, .. new double[_priors.Skip(1).Count(own => own.Nugget)]];
        RandomStream sills = random.Split(1);
        double LogMarginal(double[] position) => LogTarget(position, DrawSills(Locate(position), sills.Rewound()));
        return start.Length == 0 ? MixtureProposal.About([], []) : ModeFinder.Approximate(LogMarginal, start);
    }

    /// <summary>For each response, its fit at a position; null where its posterior is zero.</summary>
    public PosteriorDensity.Place?[] Locate(double[] position)
    {
        (double[] leading, double[] anisotropy) = SharedPart(position);
        var places = new PosteriorDensity.Place?[_densities.Length];
        places[0] = _densities[0].Locate(position[.._priors[0].Dimension]);
        int next = _priors[0].Dimension;
        for (int j = 1; j < places.Length; j++)
        {
            double[] kappa = _priors[j].Nugget ? [position[next]] : [];
            next += kappa.Length;
            places[j] = _densities[j].Locate([.. leading, .. kappa, .. anisotropy]);
        }

        return places;
    }

    public PosteriorDensity.Point?[] DrawSills(PosteriorDensity.Place?[] places, RandomStream random) =>
        [.. _densities.Zip(places, (density, place) => density.DrawSill(place, random))];

    /// <summary>Each response's own target holds the prior of the shared parameters, which must count only once.</summary>
    public double LogTarget(double[] position, PosteriorDensity.Point?[] points)
    {
        double sum = points.Sum(point => point?.LogTarget ?? double.NegativeInfinity);
        if (points.Length == 1 || !double.IsFinite(sum))
        {
            return sum;
        }

        (double[] leading, double[] anisotropy) = SharedPart(position);
        (_priors[0] with { Nugget = false }).Constrain([.. leading, .. anisotropy], out double logPrior);
        return sum - (points.Length - 1) * logPrior;
    }

    /// <summary>Completes the points with their coefficients, and gives each response's draw, one after another.</summary>
    public double[] Record(PosteriorDensity.Point?[] points, RandomStream random)
    {
        Draws[] draws = [.. likelihoods.Select(likelihood => Draws.Allocate(1, likelihood.Model))];
        for (int j = 0; j < draws.Length; j++)
        {
            _densities[j].Record(points[j]!, random, draws[j], 0);
        }

        return [.. draws.SelectMany(one => one.Values)];
    }

    /// <summary>The coordinates of φ and the shape, which come before κ, and those of time and the anisotropy, which follow it.</summary>
    private (double[] Leading, double[] Anisotropy) SharedPart(double[] position)
    {
        Priors first = _priors[0];
        int anisotropy = first.Dimension - first.TimeDimension - first.AnisotropyDimension;
        return (position[..(anisotropy - (first.Nugget ? 1 : 0))], position[anisotropy..first.Dimension]);
    }
}
