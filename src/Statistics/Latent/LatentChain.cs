using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Latent.Distributions;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Statistics.Sampling;
using ActorGeo.Statistics.Simulation;

namespace ActorGeo.Statistics.Latent;

/// <summary>All that a latent chain needs to continue to the same draws.</summary>
/// <param name="Walk">The random walk's step, in units of the proposal's scale.</param>
/// <param name="Leap">The step of Hamilton's equations, as an angle.</param>
/// <param name="JumpRate">How often the independence moves of the warm-up were lately accepted.</param>
/// <param name="History">The positions of the warm-up's window.</param>
/// <param name="Sums">Of that window, for <see cref="PseudoData"/>.</param>
internal sealed record LatentState(
    int Iteration,
    double[] Position,
    double[] Z,
    PseudoData Pseudo,
    double[] Proposal,
    double Walk,
    double Leap,
    double JumpRate,
    double[] History,
    double[] Sums
);

/// <summary>How long a chain runs, and which fields it keeps.</summary>
/// <param name="Groups">The kept iterations, evenly spaced, at which fields are kept.</param>
/// <param name="PerGroup">The fields that are drawn at each of those, with the hyperparameters held still.</param>
internal sealed record LatentSchedule(int Warmup, int Draws, int Groups, int PerGroup)
{
    public bool KeepsFields(int draw) => (draw + 1L) * Groups / Draws > (long)draw * Groups / Draws;
}

/// <summary>What a chain has kept. Both kinds of draws have the layout of <see cref="Bayes.Draws"/>.</summary>
/// <param name="Fields">For each of <paramref name="FieldDraws"/>, w at every row, with its nugget.</param>
internal sealed record LatentOutput(List<double> Draws, List<double> FieldDraws, List<float> Fields);

/// <summary>A chain for a latent model, whose stationary distribution is the exact posterior.</summary>
/// <remarks>
/// An iteration moves the hyperparameters by Metropolis-Hastings with z held still, and then z by Hamiltonian Monte Carlo. The normal part
/// of its motion is an exact rotation (Shahbaba et al. 2014), so steps are long. The chain starts from Laplace's approximation; in warm-up
/// it learns better pseudo-data, a proposal, and both step sizes.
/// </remarks>
internal sealed class LatentChain
{
    private const int MostLeaps = 32;
    private const double TargetOfLeaps = 0.8;
    private const double TargetOfWalks = 0.3;

    /// <summary>
    /// Above this rate of acceptance an independence move goes further than a walk, so only one iteration in a few walks.
    /// </summary>
    private const double GoodJumpRate = 0.15;
    private const int WalkEvery = 4;

    /// <summary>With so few rows an iteration costs less than its draw's share of the maps, so each draw takes two.</summary>
    private const int FewRows = 150;

    /// <summary>As shares of the warm-up.</summary>
    private static readonly double[] WindowEnds = [0.08, 0.2, 0.4, 0.65];

    private readonly LatentModel _model;
    private readonly LatentSchedule _schedule;
    private readonly RandomStream _random;
    private readonly List<double> _history;
    private readonly double[] _sums;
    private readonly double[] _gradient;
    private Standardisation _current;
    private Standardisation _candidate;
    private PseudoData _pseudo;
    private MixtureProposal _proposal;
    private double[] _position;
    private double[] _z;
    private double _walk;
    private double _leap;
    private double _jumpRate;
    private int _iteration;

    public LatentChain(LatentModel model, LatentSchedule schedule, RandomStream random, LatentState? state, CancellationToken cancellation)
    {
        _model = model;
        _schedule = schedule;
        _random = random;
        _current = Standardisation.Of(model);
        _candidate = _current.Fork();
        _gradient = new double[_current.Dimension];
        state ??= LaplaceStart.Of(_current, random.Split(-1), cancellation);
        _iteration = state.Iteration;
        _position = state.Position;
        _z = state.Z;
        _pseudo = state.Pseudo;
        _proposal = new(model.Dimension, state.Proposal);
        _walk = state.Walk;
        _leap = state.Leap;
        _jumpRate = state.JumpRate;
        _history = [.. state.History];
        _sums = state.Sums;
        if (!_current.TrySet(model.Constrain(_position)!, _pseudo))
        {
            throw PosteriorDensity.NoLikelihood();
        }
    }

    public LatentState State =>
        new(_iteration, _position, _z, _pseudo, _proposal.Values, _walk, _leap, _jumpRate, [.. _history], IsWarming ? _sums : []);

    private bool IsWarming => _iteration < _schedule.Warmup;

    /// <summary>Runs until <paramref name="end"/> iterations are done, warm-up included.</summary>
    public LatentOutput RunTo(int end, CancellationToken cancellation)
    {
        var output = new LatentOutput([], [], []);
        for (; _iteration < end; _iteration++)
        {
            cancellation.ThrowIfCancellationRequested();
            RandomStream random = _random.Split(_iteration);
            double walked = MoveParameters(random);
            double leapt = MoveField(random.Split(0));
            if (IsWarming)
            {
                Learn(walked, leapt);
                continue;
            }

            if (_model.Count <= FewRows)
            {
                MoveParameters(random);
                MoveField(random.Split(-1));
            }

            output.Draws.AddRange(Draw());
            for (int field = 0; _schedule.KeepsFields(_iteration - _schedule.Warmup) && field < _schedule.PerGroup; field++)
            {
                MoveField(random.Split(1 + field));
                output.FieldDraws.AddRange(Draw());
                KeepField(output.Fields, random);
            }
        }

        return output;
    }

    private static double[] Normals(RandomStream random, int count)
    {
        double[] normals = new double[count];
        NormalNoise.Fill(random, normals);
        return normals;
    }

    private static double Acceptance(double logRatio) => logRatio > 0 ? 1 : logRatio > -700 ? Math.Exp(logRatio) : 0;

    /// <summary>An independence move, and then another or a random walk, whose probability of acceptance it returns.</summary>
    private double MoveParameters(RandomStream random)
    {
        double density = _current.Evaluate(_z, []);
        double Try(double[] position, double logProposalRatio)
        {
            double other = _model.Constrain(position) is { } parameters && _candidate.TrySet(parameters, _pseudo)
                ? _candidate.Evaluate(_z, [])
                : double.NegativeInfinity;
            double acceptance = Acceptance(other - density + logProposalRatio);
            if (random.Uniform() < acceptance)
            {
                (_current, _candidate) = (_candidate, _current);
                _position = position;
                density = other;
            }

            return acceptance;
        }

        double Jump()
        {
            double[] jumped = new double[_position.Length];
            _proposal.Draw(random, jumped);
            return Try(jumped, _proposal.LogDensity(_position) - _proposal.LogDensity(jumped));
        }

        double acceptance = Jump();
        _jumpRate = IsWarming ? double.Lerp(_jumpRate, acceptance, 0.02) : _jumpRate;
        if (!IsWarming && _jumpRate > GoodJumpRate && _iteration % WalkEvery != 0)
        {
            return Jump();
        }

        double[] walked = [.. _position];
        _proposal.Step(random, _walk, walked);
        return Try(walked, 0);
    }

    /// <summary>About a quarter of a turn, after which z would be independent of its start. It leaves the standardisation at z.</summary>
    private double MoveField(RandomStream random)
    {
        double[] z = [.. _z];
        double[] momentum = Normals(random.Split(0), z.Length);
        double turn = Math.PI / 2 * (0.8 + 0.4 * random.Uniform());
        int leaps = (int)Math.Ceiling(turn / (_leap * (0.6 + 0.6 * random.Uniform())));
        (double sin, double cos) = Math.SinCos(turn / leaps);

        double Energy(double density) => (Vectors.Dot(z, z) + Vectors.Dot(momentum, momentum)) / 2 - density;
        double start = Energy(_current.Evaluate(z, _gradient));
        double density = 0;
        for (int leap = 0; leap < Math.Min(leaps, MostLeaps) && double.IsFinite(density); leap++)
        {
            Vectors.AddScaled(momentum, turn / leaps / 2, _gradient);
            Vectors.Rotate(z, momentum, sin, cos);
            density = _current.Evaluate(z, _gradient);
            Vectors.AddScaled(momentum, turn / leaps / 2, _gradient);
        }

        double acceptance = Acceptance(start - Energy(density));
        if (random.Uniform() < acceptance)
        {
            _z = z;
        }
        else
        {
            _current.Evaluate(_z, []);
        }

        return acceptance;
    }

    private void Learn(double walked, double leapt)
    {
        int done = _iteration + 1;
        double rate = done < 0.8 * _schedule.Warmup ? 0.25 : 0.06;
        _walk = Math.Clamp(_walk * Math.Exp(rate * (walked - TargetOfWalks)), 0.02, 3);
        _leap = Math.Clamp(_leap * Math.Exp(rate * (leapt - TargetOfLeaps)), 0.005, 3);
        _history.AddRange(_position);
        PseudoData.Add(_model, _current.Eta, _current.Parameters.Nuisance, _sums);
        bool isLast = done == _schedule.Warmup;
        int window = Array.FindLastIndex(WindowEnds, share => done == (int)(share * _schedule.Warmup));
        int count = _history.Count / _position.Length;
        if ((window < 0 && !isLast) || count < 10)
        {
            return;
        }

        // Successive positions are far from independent, so a proposal needs many of them.
        if (count >= 15 * _position.Length)
        {
            int components = Math.Clamp(count / (50 * _position.Length), 1, 5);
            _proposal = MixtureProposal.Fit(_position.Length, [.. _history], [.. Enumerable.Repeat(1.0 / count, count)], components);
        }

        PseudoData pseudo = PseudoData.FromSums(_sums, count);
        if (!isLast && _candidate.TrySet(_current.Parameters, pseudo) && double.IsFinite(_candidate.Evaluate(_z, [])))
        {
            (_current, _candidate) = (_candidate, _current);
            _pseudo = pseudo;
        }

        // The last two windows are pooled.
        if (window != WindowEnds.Length - 1)
        {
            _history.Clear();
            Array.Clear(_sums);
        }
    }

    private double[] Draw()
    {
        Hyperparameters parameters = _current.Parameters;
        var draw = Draws.Allocate(1, _model.Field);
        double[] extras = [.. parameters.Sds, parameters.Dispersion];
        draw.Set(0, parameters.Correlation, parameters.Xi2, double.NaN, 0);
        _current.Coefficients().CopyTo(draw.Beta(0));
        extras.AsSpan(0, _model.Field.Extras).CopyTo(draw.Extras(0));
        return draw.Values;
    }

    private void KeepField(List<float> fields, RandomStream random)
    {
        double[] field = [.. _current.Eta];
        foreach ((double coefficient, double[] column) in _current.Coefficients().Zip(_model.Field.Design))
        {
            Vectors.AddScaled(field, -coefficient, column);
        }

        Nuisance nuisance = _current.Parameters.Nuisance;
        for (int i = 0; i < field.Length; i++)
        {
            fields.Add((float)(field[i] + _model.Distribution.DrawNugget(_model.Data[i], _current.Eta[i], nuisance, random)));
        }
    }
}
