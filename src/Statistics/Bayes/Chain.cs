using ActorGeo.Statistics.Randomness;
using ActorGeo.Statistics.Sampling;
using static ActorGeo.Statistics.Bayes.PosteriorDensity;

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

    /// <summary>Iterations key their random numbers from 0, so the streams of the start have negative keys.</summary>
    private const int StartStream = -1;
    private const int ModeStream = -2;

    private readonly SpatialModel _model;
    private readonly int _warmup;
    private readonly RandomStream _random;
    private readonly PosteriorDensity _density;
    private readonly ProposalTuner _tuner;
    private Point _current;
    private int _iteration;

    public Chain(SpatialModel model, int warmup, RandomStream random, ChainState? state = null)
    {
        _model = model;
        _warmup = warmup;
        _random = random;
        _density = new PosteriorDensity(new IntegratedLikelihood(model));
        int dimension = model.Priors.Dimension;
        if (state is null)
        {
            _tuner = ProposalTuner.Start(dimension, warmup);
            _current = _density.FindStart(random.Split(StartStream));
            if (model.Neighbours > 0 && dimension > 0)
            {
                MixtureProposal laplace = _density.Laplace(_current.Place.Position, random.Split(ModeStream));
                _tuner = new ProposalTuner(dimension, warmup, laplace, ProposalTuner.OptimalStepSize(dimension), [], walks: false);
                _current = _density.DrawSill(_density.Locate([.. laplace.Centre(0)]), random.Split(ModeStream)) ?? _current;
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
            Place place = _density.Locate(state.Position)
                ?? throw new ArgumentException("The state is not one of this model.", nameof(state));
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
        Draws draws = Draws.Allocate(Math.Max(0, end - firstKept), _model);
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
            Accept(_density.DrawSill(_current.Place, random), 0, random);
            _density.Record(_current, random, draws, _iteration - firstKept);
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
        Point? candidate = _density.DrawSill(position.Length == 0 ? _current.Place : _density.Locate(position), random);
        double logProposal = _tuner.Proposal.LogDensity(position);
        Accept(candidate, _tuner.Proposal.LogDensity(_current.Place.Position) - logProposal, random);
        return (position, (candidate?.LogTarget ?? double.NegativeInfinity) - logProposal);
    }

    /// <summary>A random-walk move. It returns whether the move was accepted.</summary>
    private bool Walk(RandomStream random)
    {
        double[] position = [.. _current.Place.Position];
        _tuner.Proposal.Step(random, _tuner.StepSize, position);
        return position.Length > 0 && Accept(_density.DrawSill(_density.Locate(position), random), 0, random);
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
}
