using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Statistics.Sampling;

namespace ActorGeo.Statistics.Bayes;

/// <summary>
/// All that a chain needs to continue to the same draws. Random numbers are keyed by iteration, so they have no state here.
/// </summary>
internal sealed record ChainState(
    int Iteration,
    double[] Position,
    double LogXi2,
    double LogTarget,
    double[] Proposal,
    double StepSize,
    double[] History
);

/// <summary>A Metropolis-Hastings chain for one response.</summary>
/// <remarks>
/// β is integrated out, and drawn exactly at each kept iteration. Each move proposes the correlation parameters, and with them
/// ξ² from a close approximation to its conditional, which the acceptance ratio corrects. So the chain mixes as if ξ² were
/// integrated out too, under any prior. Moves are independence proposals, learnt in warm-up; every few iterations a
/// random-walk move follows, which frees the chain where the proposal is too thin. Under Vecchia's approximation the
/// posterior is narrow and each move costly, so a chain first climbs from its own start to the mode.
/// </remarks>
internal sealed class Chain
{
    /// <summary>A random-walk move costs as much as an independent one and goes less far, so one iteration in this many has it.</summary>
    private const int WalkEvery = 6;

    private const int StartingCandidates = 20;

    /// <summary>When this many draws from the prior all have a likelihood of zero, the priors are taken to exclude the data.</summary>
    private const int MostStartingCandidates = 1000;

    /// <summary>Iterations key their random numbers from 0, so the streams of the start have negative keys.</summary>
    private const int StartStream = -1;
    private const int ModeStream = -2;

    private readonly SpatialModel _model;
    private readonly int _warmup;
    private readonly RandomStream _random;
    private readonly IntegratedLikelihood _likelihood;
    private readonly ProposalTuner _tuner;
    private Point _current;
    private int _iteration;

    public Chain(SpatialModel model, int warmup, RandomStream random, ChainState? state = null)
    {
        _model = model;
        _warmup = warmup;
        _random = random;
        _likelihood = new IntegratedLikelihood(model);
        int dimension = model.Priors.Dimension;
        if (state is null)
        {
            _tuner = ProposalTuner.Start(dimension, warmup);
            _current = FindStart(random.Split(StartStream));
            if (model.Neighbours > 0 && dimension > 0)
            {
                MixtureProposal laplace = ModeFinder.Approximate(LogMarginal, _current.Place.Position);
                _tuner = new ProposalTuner(dimension, warmup, laplace, ProposalTuner.OptimalStepSize(dimension), [], walks: false);
                _current = DrawSill(Locate([.. laplace.Centre(0)]), random.Split(ModeStream)) ?? _current;
            }
        }
        else
        {
            _tuner = new ProposalTuner(
                dimension,
                warmup,
                new MixtureProposal(dimension, state.Proposal),
                state.StepSize,
                [.. state.History],
                walks: model.Neighbours == 0
            );
            Place place = Locate(state.Position) ?? throw new ArgumentException("The state is not one of this model.", nameof(state));
            _current = new Point(place, state.LogXi2, state.LogTarget);
            _iteration = state.Iteration;
        }
    }

    public ChainState State =>
        new(
            _iteration,
            _current.Place.Position,
            _current.LogXi2,
            _current.LogTarget,
            _tuner.Proposal.Values,
            _tuner.StepSize,
            [.. _tuner.History]
        );

    /// <summary>With few sites a move costs far less than predicting from a draw, so a second one is worth its time.</summary>
    public static int JumpsPerDraw(int sites) => sites <= 200 ? 2 : 1;

    /// <summary>Runs until <paramref name="end"/> iterations are done, warm-up included, and returns the new kept draws.</summary>
    public Draws RunTo(int end, CancellationToken cancellation = default)
    {
        int firstKept = Math.Max(_iteration, _warmup);
        Draws draws = Draws.Allocate(Math.Max(0, end - firstKept), _model.Design.Length);
        for (; _iteration < end; _iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            RandomStream random = _random.Split(_iteration);
            if (_iteration < _warmup)
            {
                Warm(random);
                continue;
            }

            for (int jump = 0; jump < JumpsPerDraw(_model.Sites.Length); jump++)
            {
                Jump(random);
            }

            if (_iteration % WalkEvery == 0)
            {
                Walk(random);
            }

            // Where the moves failed, ξ² and β still change.
            Accept(DrawSill(_current.Place, random), 0, random);
            GlsFit fit = _current.Place.Fit;
            double xi2 = Math.Exp(_current.LogXi2);
            double deviance = _likelihood.DrawCoefficients(fit, xi2, random, draws.Beta(_iteration - firstKept));
            draws.Set(_iteration - firstKept, fit.Parameters, xi2, deviance, fit.Jitter);
        }

        return draws;
    }

    private void Warm(RandomStream random)
    {
        if (_tuner.IsWalking(_iteration))
        {
            bool accepted = Walk(random);
            _tuner.RecordStep(_current.Place.Position, accepted);
        }
        else
        {
            (double[] proposed, double logWeight) = Jump(random);
            _tuner.Record(proposed, logWeight);
        }

        _tuner.EndIteration(_iteration);
    }

    /// <summary>An independence move. It returns the point that it proposed, and the log of its importance weight.</summary>
    private (double[] Proposed, double LogWeight) Jump(RandomStream random)
    {
        double[] position = new double[_model.Priors.Dimension];
        _tuner.Proposal.Draw(random, position);
        Point? candidate = DrawSill(position.Length == 0 ? _current.Place : Locate(position), random);
        double logProposal = _tuner.Proposal.LogDensity(position);
        Accept(candidate, _tuner.Proposal.LogDensity(_current.Place.Position) - logProposal, random);
        return (position, (candidate?.LogTarget ?? double.NegativeInfinity) - logProposal);
    }

    /// <summary>A random-walk move. It returns whether the move was accepted.</summary>
    private bool Walk(RandomStream random)
    {
        double[] position = [.. _current.Place.Position];
        _tuner.Proposal.Step(random, _tuner.StepSize, position);
        return position.Length > 0 && Accept(DrawSill(Locate(position), random), 0, random);
    }

    /// <summary>The Metropolis-Hastings rule: accept with probability min(1, π(x′) q(x) / π(x) q(x′)).</summary>
    private bool Accept(Point? candidate, double logProposalRatio, RandomStream random)
    {
        if (candidate is not null && Math.Log(random.Uniform()) < candidate.LogTarget - _current.LogTarget + logProposalRatio)
        {
            _current = candidate;
            return true;
        }

        return false;
    }

    /// <summary>The best of a few draws from the whole of the prior's box, so that chains start apart but not in a far tail.</summary>
    private Point FindStart(RandomStream random)
    {
        Point? best = null;
        for (int tried = 0; tried < StartingCandidates || (best is null && tried < MostStartingCandidates); tried++)
        {
            double[] position = new double[_model.Priors.Dimension];
            MixtureProposal.DrawStandard(random, position);
            Point? candidate = DrawSill(Locate(position), random);
            if (candidate?.LogTarget > (best?.LogTarget ?? double.NegativeInfinity))
            {
                best = candidate;
            }
        }

        return best ?? throw new ArithmeticException("No parameters within the priors give the data a likelihood above zero.");
    }

    /// <summary>The log posterior with ξ² integrated out. A fixed draw of it estimates that closely, and smoothly.</summary>
    private double LogMarginal(double[] position) =>
        DrawSill(Locate(position), _random.Split(ModeStream))?.LogTarget ?? double.NegativeInfinity;

    /// <summary>Fits the trend at a position; null where the posterior is zero.</summary>
    private Place? Locate(double[] position)
    {
        CorrelationParameters parameters = _model.Priors.Constrain(position, out double logJacobian);
        Interval support = _model.Priors.SillSupport(parameters.Kappa);
        if (!double.IsFinite(logJacobian) || !(support.Width > 0) || _likelihood.Fit(parameters) is not { } fit)
        {
            return null;
        }

        var sill = new LogLinearDensity(
            logXi2 => SillLogDensity(fit, logXi2),
            new Interval(Math.Log(support.Low), Math.Log(support.High)),
            Math.Log(fit.SumOfSquares / _likelihood.DegreesOfFreedom)
        );
        return new Place(position, fit, logJacobian + fit.LogWeight, sill);
    }

    private Point? DrawSill(Place? place, RandomStream random)
    {
        if (place is null)
        {
            return null;
        }

        (double logXi2, double logProposal) = place.Sill.Draw(random);
        return new Point(place, logXi2, place.LogWeight + SillLogDensity(place.Fit, logXi2) - logProposal);
    }

    /// <summary>The terms of the log posterior that hold ξ², as a density of log ξ².</summary>
    private double SillLogDensity(GlsFit fit, double logXi2)
    {
        double xi2 = Math.Exp(logXi2);
        return (1 - _likelihood.DegreesOfFreedom / 2.0) * logXi2
            - fit.SumOfSquares / (2 * xi2)
            + _model.Priors.SillLogDensity(xi2, fit.Parameters.Kappa);
    }

    /// <summary>Correlation parameters, with the terms of the log posterior that are free of ξ², and the proposal for log ξ².</summary>
    private sealed record Place(double[] Position, GlsFit Fit, double LogWeight, LogLinearDensity Sill);

    /// <param name="LogTarget">The log posterior, less the log density with which ξ² was proposed.</param>
    private sealed record Point(Place Place, double LogXi2, double LogTarget);
}
