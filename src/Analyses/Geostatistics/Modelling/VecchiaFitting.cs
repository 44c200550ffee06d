using ActorGeo.Analyses.Geostatistics.Kernels;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Variograms;
using ActorGeo.Statistics.Vecchia;

namespace ActorGeo.Analyses.Geostatistics.Modelling;

/// <summary>Fits by Vecchia's likelihood: every model on a sample of its terms, and then the best one on all of them.</summary>
internal sealed class VecchiaFitting(Survey survey, LikelihoodScope scope, int neighbours)
{
    private const int EvaluationsPerParameter = 200,
        SampleTerms = 8000,
        TypicalRounds = 5;

    /// <summary>Among the models, the one that is used; known once the stages have run.</summary>
    public int Best { get; private set; }

    /// <summary>The choice of <see cref="ModelChoice.ByLikelihood"/>.</summary>
    public int Likeliest { get; private set; }

    /// <summary>For each model, its CRPS in a <see cref="GapComparison"/>; null if there was none.</summary>
    public double[]? GapLosses { get; private set; }

    /// <summary>
    /// Whether the longest structure was fitted to the gaps. Where a model is not quite true, the likelihood bends that structure to suit
    /// the shortest distances.
    /// </summary>
    public bool IsTuned { get; private set; }

    public static double Seconds(int observations, int neighbours, IEnumerable<CovarianceModel> templates) =>
        1e-5 * observations
        + templates.Sum(template =>
            10 * template.FreeCount * template.FreeCount * Math.Min(observations, SampleTerms) * TermSeconds(neighbours, template)
        )
        + templates.Max(template => TypicalRounds * 2 * template.FreeCount * observations * TermSeconds(neighbours, template));

    /// <param name="fits">The least-squares fits, from which it starts, and which it replaces.</param>
    public IEnumerable<Stage> Stages(CovarianceModel[] templates, ModelFit[] fits)
    {
        var sets = new ConditioningSets(survey.Observations, neighbours);
        var found = new VecchiaSearchResult[templates.Length];
        yield return Search(sets, templates, [.. fits.Select(fit => Start(fit.Model))], found);
        Array.ConvertAll(found, result => FitData.Unpack(result.Fit)).CopyTo(fits, 0);
        double weight = ConditioningSets.SampleWeight(scope.Count);
        Best = Likeliest = ModelChoice.ByLikelihood(
            [.. templates.Select(template => template.FreeCount)],
            [.. fits.Select(fit => fit.Criterion)],
            scope.Count,
            weight
        );
        (CovarianceModel template, VecchiaSearchResult start) = (templates[Best], found[Best]);
        if (templates.Length > 1 && new GapComparison(survey, scope, neighbours) is { IsPossible: true } gaps)
        {
            yield return gaps.Score(fits.Select(fit => fit.Model));
            GapLosses = Array.ConvertAll(gaps.Results, result => result.Loss);
            Best = ModelChoice.ByGaps(Likeliest, GapLosses);
            (template, start, CovarianceModel model) = (templates[Best], found[Best], fits[Best].Model);
            if (Longest(model) is int longest)
            {
                static CovarianceModel Mix(CovarianceModel most, CovarianceModel one, int s) =>
                    new([.. most.Structures.Select((own, i) => i == s ? one.Structures[s] : own)]);
                yield return gaps.Tune(Mix(model, template, longest), model);
                GapResult tuned = gaps.Results.MinBy(result => result.Loss)!;
                (template, GapLosses[Best], IsTuned) = (Mix(template, tuned.Model.ToModel(), longest), tuned.Loss, true);
                yield return Search(sets, [template], [tuned.Model.ToModel()], found);
                (start, fits[Best]) = (found[0], FitData.Unpack(found[0].Fit));
            }
        }

        foreach (Stage stage in weight == 1 ? [] : Polish(sets, template, start, fit => fits[Best] = fit))
        {
            yield return stage;
        }
    }

    /// <summary>Among nested structures, the one of longest range; null if there is only one.</summary>
    private static int? Longest(CovarianceModel model) =>
        model.Structures.Index().Where(s => !s.Item.Family.IsNoise).ToArray() is { Length: > 1 } nested
            ? nested.MaxBy(s => s.Item.EffectiveRange).Index
            : null;

    private IEnumerable<Stage> Polish(ConditioningSets sets, CovarianceModel template, VecchiaSearchResult start, Action<ModelFit> finish)
    {
        var likelihood = new LikelihoodFit(scope, template);
        var polish = new NewtonPolish(start.Point, start.Curvature);
        byte[][] blocks = [.. sets.Blocks().Select(block => Packing.Pack(TermData.Of(block)))];
        LikelihoodParts best = default;
        while (!polish.IsDone)
        {
            double[][] points = polish.Points;
            CovarianceModel[] models = Array.ConvertAll(points, likelihood.ModelAt);
            List<TermSums[]> sums = [];
            yield return new Stage
            {
                Title = "Summing the likelihood",
                Worker = WorkerKind.Tile,
                Kernel = VecchiaTermsKernel.Name,
                Input = Packing.Pack(Array.ConvertAll(models, CovarianceData.Of)),
                Units = blocks.Length,
                UnitInput = unit => blocks[unit],
                Fold = (_, outputs) => sums.Add([.. VecchiaTermsKernel.Read(outputs[0])]),
            };
            LikelihoodParts[] parts =
            [
                .. models.Select(
                    (model, m) => TermSums.Total(sums.Select(block => block[m])).ToParts(VecchiaTermsKernel.Covariance(model).Scales[0])
                ),
            ];
            polish.Take(Array.ConvertAll(parts, likelihood.Deviance));
            best = polish.Best == points[0] ? parts[0] : best;
        }

        finish(likelihood.Result(polish.Best, best, polish.HasConverged));
    }

    private static double TermSeconds(int neighbours, CovarianceModel template) =>
        2e-7
        + neighbours
            * neighbours
            * (8e-12 * neighbours + template.Structures.Sum(structure => structure.Family.Shape is null ? 2e-10 : 1.5e-9));

    /// <summary>
    /// A variogram's bins are far wider than the spacing of dense data, so least squares gives every nested structure a long range, and
    /// the search stays there. They start instead with equal sills, and ranges spread from twice that spacing to the main one's.
    /// </summary>
    private CovarianceModel Start(CovarianceModel guess)
    {
        int[] nested = [.. Enumerable.Range(0, guess.Structures.Count).Where(s => !guess.Structures[s].Family.IsNoise)];
        if (nested.Length < 2)
        {
            return guess;
        }

        Structure main = guess.Structures[nested.MaxBy(s => guess.Structures[s].Sill[0, 0])];
        double shortest = 2 * survey.Workspace.Bounds.Diagonal / Math.Sqrt(2.0 * scope.Count),
            longest = Math.Clamp(main.Range, 4 * shortest, Math.Max(4 * shortest, scope.Cutoff));
        Structure Spread(Structure structure, int place) =>
            main with
            {
                Family = structure.Family,
                Sill = SillMatrix.Of(1, (_, _) => scope.Variance / nested.Length),
                Range = shortest * Math.Pow(longest / shortest, place / (nested.Length - 1.0)),
                Shape = 1,
            };
        return new([
            .. guess.Structures.Select(
                (structure, s) => structure.Family.IsNoise ? structure : Spread(structure, Array.IndexOf(nested, s))
            ),
        ]);
    }

    private Stage Search(ConditioningSets sets, CovarianceModel[] templates, CovarianceModel[] guesses, VecchiaSearchResult[] found)
    {
        int budget = EvaluationsPerParameter * templates.Max(template => template.FreeCount);
        int evaluations = (int)Math.Clamp(3 / (SampleTerms * templates.Max(template => TermSeconds(neighbours, template))), 10, budget),
            steps = (budget + evaluations - 1) / evaluations;

        // The costliest models come last among the templates, and start first.
        int Model(int unit) => templates.Length - 1 - unit;
        return new Stage
        {
            Title = "Maximising the likelihood",
            Worker = WorkerKind.Chain,
            Kernel = VecchiaSearchKernel.Name,
            Input = Packing.Pack(
                new VecchiaSearchPlan(
                    Array.ConvertAll(sets.Sample(), TermData.Of),
                    scope.Count,
                    scope.Variance,
                    scope.Cutoff,
                    scope.Restricted,
                    evaluations,
                    steps
                )
            ),
            Units = templates.Length,
            Steps = steps,
            UnitInput = unit =>
                Packing.Pack(new LikelihoodTask(CovarianceData.Of(templates[Model(unit)]), CovarianceData.Of(guesses[Model(unit)]), 1)),
            Fold = (unit, outputs) => found[Model(unit)] = Packing.Unpack<VecchiaSearchResult>(outputs[^1]),
        };
    }
}
