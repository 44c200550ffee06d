using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Statistics.Sampling;

namespace ActorGeo.Statistics.Bayes;

/// <summary>One response's posterior as the samplers see it: β integrated out, and ξ² proposed from nearly its conditional.</summary>
/// <remarks>A position is a point of the whole space, which <see cref="Priors.Constrain"/> maps to the correlation parameters.</remarks>
internal sealed class PosteriorDensity(IntegratedLikelihood likelihood, CancellationToken cancellation = default)
{
    private const int StartingCandidates = 20;

    /// <summary>When this many draws from the prior all have a likelihood of zero, the priors are taken to exclude the data.</summary>
    private const int MostStartingCandidates = 1000;

    private readonly Priors _priors = likelihood.Model.Priors;

    public static ArithmeticException NoLikelihood() => new("No parameters within the priors give the data a likelihood above zero.");

    /// <summary>The best of a few draws from the whole of the prior's box, so that chains start apart but not in a far tail.</summary>
    public Point FindStart(RandomStream random)
    {
        Point? best = null;
        for (int tried = 0; tried < StartingCandidates || (best is null && tried < MostStartingCandidates); tried++)
        {
            double[] position = new double[_priors.Dimension];
            MixtureProposal.DrawStandard(random, position);
            Point? candidate = DrawSill(Locate(position), random);
            if (candidate?.LogTarget > (best?.LogTarget ?? double.NegativeInfinity))
            {
                best = candidate;
            }
        }

        return best ?? throw NoLikelihood();
    }

    /// <summary>Laplace's approximation, with ξ² integrated out, at the mode that is reached from a start.</summary>
    /// <remarks>One draw of ξ² estimates its integral closely; and smoothly, when every position gets the same random numbers.</remarks>
    public MixtureProposal Laplace(double[] start, RandomStream random)
    {
        double LogMarginal(double[] position) => DrawSill(Locate(position), random.Rewound())?.LogTarget ?? double.NegativeInfinity;
        return start.Length == 0 ? MixtureProposal.About([], []) : ModeFinder.Approximate(LogMarginal, start);
    }

    /// <summary>Fits the trend at a position; null where the posterior is zero.</summary>
    public Place? Locate(double[] position)
    {
        cancellation.ThrowIfCancellationRequested();
        CorrelationParameters parameters = _priors.Constrain(position, out double logJacobian);
        Interval support = _priors.SillSupport(parameters.Kappa);
        if (!double.IsFinite(logJacobian) || !(support.Width > 0) || likelihood.Fit(parameters) is not { } fit)
        {
            return null;
        }

        var sill = new LogLinearDensity(
            logXi2 => SillLogDensity(fit, logXi2),
            new Interval(Math.Log(support.Low), Math.Log(support.High)),
            Math.Log(fit.SumOfSquares / likelihood.DegreesOfFreedom)
        );
        return new Place(position, fit, logJacobian + fit.LogWeight, sill);
    }

    public Point? DrawSill(Place? place, RandomStream random)
    {
        if (place is null)
        {
            return null;
        }

        (double logXi2, double logProposal) = place.Sill.Draw(random);
        return new Point(place, logXi2, place.LogWeight + SillLogDensity(place.Fit, logXi2) - logProposal);
    }

    /// <summary>Completes a point with β from its conditional, and writes it as one of some draws.</summary>
    public void Record(Point point, RandomStream random, Draws draws, int draw)
    {
        GlsFit fit = point.Place.Fit;
        double xi2 = Math.Exp(point.LogXi2);
        double deviance = likelihood.DrawCoefficients(fit, xi2, random, draws.Beta(draw));
        draws.Set(draw, fit.Parameters, xi2, deviance, fit.Jitter);
    }

    /// <summary>The terms of the log posterior that hold ξ², as a density of log ξ².</summary>
    private double SillLogDensity(GlsFit fit, double logXi2)
    {
        double xi2 = Math.Exp(logXi2);
        return (1 - likelihood.DegreesOfFreedom / 2.0) * logXi2
            - fit.SumOfSquares / (2 * xi2)
            + _priors.SillLogDensity(xi2, fit.Parameters.Kappa);
    }

    /// <summary>Correlation parameters, with the terms of the log posterior that are free of ξ², and the proposal for log ξ².</summary>
    internal sealed record Place(double[] Position, GlsFit Fit, double LogWeight, LogLinearDensity Sill);

    /// <param name="LogTarget">The log posterior, less the log density with which ξ² was proposed.</param>
    internal sealed record Point(Place Place, double LogXi2, double LogTarget);
}
