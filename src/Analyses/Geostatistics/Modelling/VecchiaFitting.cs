using ActorGeo.Analyses.Geostatistics.Kernels;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Variograms;
using ActorGeo.Statistics.Vecchia;

namespace ActorGeo.Analyses.Geostatistics.Modelling;

/// <param name="Deviances">The deviance of each model, on the same sample of the terms.</param>
internal sealed record LikelihoodChoice(int Best, double[] Deviances);

/// <summary>Fits by Vecchia's likelihood: every model on a sample of its terms, and then the best one on all of them.</summary>
internal sealed class VecchiaFitting(Survey survey, LikelihoodScope scope, int neighbours, bool isBalanced)
{
    private const int TypicalRounds = 12;
    private const int TypicalLastRounds = 3;

    /// <summary>Known once the stages have run.</summary>
    public LikelihoodChoice? Choice { get; private set; }

    public static double Seconds(int observations, int neighbours, IEnumerable<CovarianceModel> templates) =>
        1e-5 * observations
        + TypicalRounds * Math.Min(observations, TermWeights.SampleTerms) * templates.Sum(template => RoundSeconds(neighbours, template))
        + TypicalLastRounds * observations * templates.Max(template => RoundSeconds(neighbours, template));

    /// <param name="fits">The least-squares fits, from which it starts, and which it replaces.</param>
    public IEnumerable<Stage> Stages(CovarianceModel[] templates, ModelFit[] fits)
    {
        var sets = new ConditioningSets(survey.Observations, neighbours);
        TermWeights all = isBalanced ? TermWeights.Balanced(scope.Count) : TermWeights.Equal(scope.Count);
        TermWeights sample = all.Sample(sets.Walk);

        // A deviance is itself uncertain by about the inflation.
        static double Tolerance(TermWeights weights) => weights.Inflation / 50;
        IEnumerable<CovarianceModel> starts = fits.Select(fit => Start(fit.Model.Map(LessAnisotropic)));
        FisherScoring[] searches =
        [
            .. templates.Zip(starts, (template, start) => new FisherScoring(scope, template, start, Tolerance(sample))),
        ];
        foreach (Stage stage in Rounds(sets, sample, templates, searches))
        {
            yield return stage;
        }

        double[] deviances = Array.ConvertAll(searches, search => search.Fit.Criterion);
        int best = ModelChoice.ByLikelihood(
            [.. templates.Select(template => template.FreeCount)],
            deviances,
            scope.Count,
            sample.Inflation
        );
        Choice = new(best, deviances);
        if (sample != all)
        {
            searches[best].Restart(Tolerance(all));
            foreach (Stage stage in Rounds(sets, all, [templates[best]], [searches[best]]))
            {
                yield return stage;
            }
        }

        Array.ConvertAll(searches, search => search.Fit).CopyTo(fits, 0);
    }

    /// <summary>The seconds that one term takes in a round.</summary>
    private static double RoundSeconds(int neighbours, CovarianceModel template) =>
        template.FreeCount
        * (
            2e-7
            + neighbours
                * neighbours
                * (8e-12 * neighbours + template.Structures.Sum(PairSeconds))
        );

    private static double PairSeconds(Structure structure) =>
        (structure.Family.Shape is null ? 2e-10 : 1.5e-9) + (structure.ChangesInTime ? 6e-9 : 0);

    /// <summary>Least squares often finds a thin anisotropy by chance, and the likelihood may have a lesser maximum beside it.</summary>
    private static Structure LessAnisotropic(Structure guess) =>
        guess.Ratio is > 0 and < 0.7 ? guess with { Ratio = 0.7, Range = guess.Range * Math.Sqrt(guess.Ratio / 0.7) } : guess;

    /// <summary>
    /// A variogram's bins are far wider than the spacing of dense data, so least squares gives every nested structure a long range, and
    /// the search stays there. They start instead with equal sills, and ranges spread from twice that spacing to the main one's.
    /// </summary>
    private CovarianceModel Start(CovarianceModel guess)
    {
        int[] nested = [.. Enumerable.Range(0, guess.Structures.Count).Where(s => !guess.Structures[s].Family.IsNoise)];
        if (survey.Times is { } times)
        {
            return new([.. guess.Structures.Select((_, s) => StartInTime(guess, s, times))]);
        }

        if (nested.Length < 2)
        {
            return guess;
        }

        Structure main = guess.Structures[nested.MaxBy(s => guess.Structures[s].Sill[0, 0])];
        double shortest = 2 * survey.Workspace.Bounds.Diagonal / Math.Sqrt(2.0 * scope.Count);
        double longest = Math.Clamp(main.Range, 4 * shortest, Math.Max(4 * shortest, scope.Cutoff));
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

    /// <summary>
    /// With times they start with equal sills too. The first separable structure is regional and quick, and a second is local.
    /// </summary>
    private Structure StartInTime(CovarianceModel guess, int s, TimeScales times)
    {
        Structure own = guess.Structures[s];
        bool isLocal =
            !own.ChangesInTime
            || guess.Structures.Take(s).Any(earlier => earlier is { Time: not null, Family.Kind: StructureKind.Bounded });
        return own with
        {
            Sill = SillMatrix.Of(1, (_, _) => scope.Variance / guess.Structures.Count),
            Range = own.Family.Kind != StructureKind.Bounded ? own.Range : scope.Cutoff / (isLocal ? 5 : 1),
            Speed = own.Speed == 0 ? 0 : scope.Cutoff / (3 * times.Step),
            Time = own.Time is null ? null : own.Time with { Range = 3 * times.Step },
        };
    }

    /// <summary>The searches share each round, until the last of them is done.</summary>
    private IEnumerable<Stage> Rounds(ConditioningSets sets, TermWeights weights, CovarianceModel[] templates, FisherScoring[] searches)
    {
        int terms = weights.Values.Count(weight => weight > 0);
        int size = (int)Math.Clamp(Math.Min(terms / 8 + 1, 0.5 / templates.Sum(template => RoundSeconds(neighbours, template))), 64, 4096);
        byte[][] blocks = [.. sets.Blocks(weights, size).Select(block => Packing.Pack(TermData.Of(block)))];
        bool isSample = terms < scope.Count;
        while (Array.FindAll(searches, search => !search.IsDone) is { Length: > 0 } active)
        {
            List<ChangeData[]> changes = [];
            yield return new Stage
            {
                Title = isSample ? "Maximising the likelihood of a sample" : "Maximising the likelihood",
                Worker = WorkerKind.Tile,
                Kernel = TermsKernel.Name,
                Input = Packing.Pack(
                    new TermsRound(
                        [.. active.Select(search => Array.ConvertAll(search.Models, CovarianceData.Of))],
                        [.. active.Select(search => search.Contrast)],
                        isSample
                    )
                ),
                Units = blocks.Length,
                UnitInput = unit => blocks[unit],
                Fold = (_, outputs) => changes.Add(Packing.Unpack<ChangeData[]>(outputs[0])),
            };
            foreach ((int s, FisherScoring search) in active.Index())
            {
                search.Take(TermChanges.Total([.. changes.Select(block => block[s].ToChanges())]));
            }
        }
    }
}
