using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Statistics.Sampling;

namespace ActorGeo.Statistics.Latent;

/// <summary>Where a latent chain starts: at a draw from Laplace's approximation, about the mode that a climb of its own reaches.</summary>
internal static class LaplaceStart
{
    private const int Candidates = 12;
    private const int NewtonSteps = 5;

    /// <summary>The longest step of Newton's method for a count, on the scale of the link.</summary>
    private const double LongestStep = 2;

    public static LatentState Of(Standardisation map, RandomStream random, CancellationToken cancellation)
    {
        LatentModel model = map.Model;
        double[] origin = new double[map.Dimension];
        double[] eta = [.. model.Field.Response];
        PseudoData pseudo = PseudoData.At(model, eta, new(1, model.Scale * model.Scale));
        double LogMarginal(double[] position)
        {
            cancellation.ThrowIfCancellationRequested();
            return model.Constrain(position) is { } parameters && map.TrySet(parameters, pseudo)
                ? map.Evaluate(origin, [])
                : double.NegativeInfinity;
        }

        // At z = 0, η is the posterior mean given the pseudo-data; so renewing them there is a step of Newton's method.
        void FindField(double[] position)
        {
            double longest = model.Distribution.HoldsNugget ? double.PositiveInfinity : LongestStep;
            for (int step = 0; step < NewtonSteps && double.IsFinite(LogMarginal(position)); step++)
            {
                eta = [.. eta.Zip(map.Eta, (now, next) => Math.Clamp(next, now - longest, now + longest))];
                pseudo = PseudoData.At(model, eta, map.Parameters.Nuisance);
            }
        }

        double[] Candidate(int _) => [.. Enumerable.Range(0, model.Dimension).Select(_ => 0.8 * random.Normal())];
        FindField(new double[model.Dimension]);
        double[] best = Enumerable.Range(0, Candidates).Select(Candidate).MaxBy(LogMarginal)!;
        FindField(best);
        MixtureProposal laplace = ModeFinder.Approximate(LogMarginal, best);
        double[] mode = [.. laplace.Centre(0)];
        FindField(mode);
        double[] start = [.. mode];
        laplace.Step(random, 0.5, start);
        start =
            double.IsFinite(LogMarginal(start)) ? start
            : double.IsFinite(LogMarginal(mode)) ? mode
            : throw PosteriorDensity.NoLikelihood();

        // A draw of the field may lie far out in a likelihood's steep tail, from where no long step returns; so z starts half way.
        double[] z = Array.ConvertAll(origin, _ => 0.5 * random.Normal());
        return new(0, start, z, pseudo, laplace.Values, 0.7, 0.1, 0, [], new double[PseudoData.SumsPerRow * model.Count]);
    }
}
