using ActorGeo.Analyses.Geostatistics.Kernels;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Variograms;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Analyses.Geostatistics.Modelling;

/// <summary>The stages that fit a job's model, or each of the models that it compares.</summary>
internal sealed class ModelFitting(Survey survey, VariogramPlan variograms, FitPlan plan, SampleVariograms samples)
{
    private const double StepSeconds = 1;

    /// <summary>The variograms to which a model is fitted.</summary>
    public SampleVariogram[] SamplesOf(CovarianceModel template) =>
        plan.IsChoice && template.IsAnisotropic ? samples.Compass : samples.Main;

    /// <param name="take">Receives the fit.</param>
    public IEnumerable<Stage> Stages(Action<VariogramFit> take)
    {
        if (!plan.IsNeeded)
        {
            take(new([new(plan.Templates[0], new(plan.Templates[0], double.NaN, true))]));
            yield break;
        }

        CovarianceModel[] templates = [.. plan.Templates.Where(template => Lack(template) is null)];
        if (templates.Length < (plan.IsChoice ? 2 : 1))
        {
            throw new InputException(
                $"{survey.Data.Source}: {plan.Templates.Select(Lack).OfType<string>().First()} Raise 'bins.cutoff' or 'bins.count', or give the numbers of the 'model'."
            );
        }

        var fits = new ModelFit[templates.Length];
        yield return LeastSquares(templates, fits);
        LikelihoodChoice? choice = null;
        if (plan.IsVecchia)
        {
            var vecchia = new VecchiaFitting(
                survey,
                LikelihoodScope.Of(survey.Observations, variograms.Bins.Cutoff, plan.Method == "reml"),
                plan.Neighbours!.Value,
                plan.IsBalanced
            );
            foreach (Stage stage in vecchia.Stages(templates, fits))
            {
                yield return stage;
            }

            choice = vecchia.Choice;
        }
        else if (plan.IsLikelihood)
        {
            yield return Likelihood(templates, fits);
        }

        int[][] repeats = new DistinctSites(survey.Data.Positions).Repeats();
        Candidate[] candidates = [.. templates.Zip(fits, (template, fit) => KeepRepeatsApart(AsRegression(new(template, fit)), repeats))];
        take(new(candidates, choice?.Best, choice?.Deviances));
    }

    /// <summary>What the variograms lack for fitting a model, or null.</summary>
    private string? Lack(CovarianceModel template)
    {
        int needed = plan.IsLikelihood
            ? 1
            : Math.Max(1, template.Map(s => s with { Sill = SillMatrix.Of(1, (_, _) => s.Sill[0, 0]) }).FreeCount);
        return LagSeries
            .Of(SamplesOf(template))
            .Select(series =>
                (
                    series,
                    name: series.A == series.B
                        ? survey.Responses[series.A].Name
                        : $"{survey.Responses[series.A].Name} with {survey.Responses[series.B].Name}"
                )
            )
            .Select(one =>
                one.series.Bins.Length < needed
                    ? $"the variogram of {one.name} has pairs in {one.series.Bins.Length} of its bins, and the fit needs {needed}."
                : one.series.A == one.series.B && one.series.Bins.All(bin => bin.Gamma == 0)
                    ? $"the variogram of {one.name} is zero in every bin."
                : null
            )
            .FirstOrDefault(lack => lack is not null);
    }

    private Stage LeastSquares(CovarianceModel[] templates, ModelFit[] fits) =>
        new()
        {
            Title = "Fitting variograms",
            Worker = WorkerKind.Chain,
            Kernel = survey.IsFlat ? LeastSquaresKernel.Name : LeastSquaresKernel.WiderName,
            Input = Packing.Pack(
                new LeastSquaresPlan(
                    plan.IsLikelihood ? "wls" : plan.Method,
                    variograms.Bins.Cutoff,
                    variograms.Bins.Count,
                    PlacesData.Of(plan.Method == "gls" ? survey.Data.Sites : [])
                )
            ),
            Units = templates.Length,
            UnitInput = unit =>
                Packing.Pack(
                    new LeastSquaresTask(
                        CovarianceData.Of(templates[unit]),
                        Array.ConvertAll(SamplesOf(templates[unit]), SampleData.Of),
                        SamplesOf(templates[unit]) == samples.Main ? variograms.Tolerance : SampleVariograms.CompassTolerance
                    )
                ),
            Fold = (unit, outputs) => fits[unit] = FitData.Unpack(outputs[0]),
        };

    /// <param name="fits">The least-squares fits, from which it starts, and which it replaces.</param>
    private Stage Likelihood(CovarianceModel[] templates, ModelFit[] fits)
    {
        ModelFit[] guesses = [.. fits];
        double[] stretches = plan.Stretches(survey.Data.Count);
        int budget = 200 * templates.Max(template => template.FreeCount);
        int evaluations = (int)Math.Clamp(StepSeconds / Search.FactorisationSeconds(survey.Data.Count), 4, budget);
        int steps = (budget + evaluations - 1) / evaluations;
        return new Stage
        {
            Title = "Maximising the likelihood",
            Worker = WorkerKind.Chain,
            Kernel = survey.IsFlat ? LikelihoodKernel.Name : LikelihoodKernel.WiderName,
            Input = Packing.Pack(
                new LikelihoodPlan(
                    ObservationData.Of(survey.Observations),
                    variograms.Bins.Cutoff,
                    plan.Method == "reml",
                    evaluations,
                    steps
                )
            ),
            Units = templates.Length * stretches.Length,
            Steps = steps,
            UnitInput = unit =>
                Packing.Pack(
                    new LikelihoodTask(
                        CovarianceData.Of(templates[unit / stretches.Length]),
                        CovarianceData.Of(guesses[unit / stretches.Length].Model),
                        stretches[unit % stretches.Length]
                    )
                ),
            Fold = (unit, outputs) =>
            {
                (int model, int start) = Math.DivRem(unit, stretches.Length);
                ModelFit fit = FitData.Unpack(outputs[^1]);

                // Starts that reach one maximum differ by the search's tolerance, and then the first is kept.
                fits[model] = start == 0 || fit.Criterion < fits[model].Criterion - 1e-5 ? fit : fits[model];
            },
        };
    }

    /// <summary>
    /// The regression that models are compared with has the residuals' covariance: a fit to short lags would be unfair to it.
    /// </summary>
    private Candidate AsRegression(Candidate candidate)
    {
        if (!plan.IsChoice || plan.IsLikelihood || candidate.IsSpatial)
        {
            return candidate;
        }

        KrigedResponse[] responses = survey.Responses;
        double[,] products = SillMatrix.Of(responses.Length, (a, b) =>
            survey.Shared(a, b).Average(place => responses[a].Residuals[place] * responses[b].Residuals[place])
        );
        double[,] correlations = SillMatrix.Project(SillMatrix.Correlations(products));
        double[,] sill = SillMatrix.Of(responses.Length, (a, b) => correlations[a, b] * responses[a].Sd * responses[b].Sd);
        return candidate with { Fit = new(candidate.Model.Map(structure => structure with { Sill = sill }), double.NaN, true) };
    }

    /// <summary>No bin holds the pairs at distance zero, so a fit can leave no nugget although rows at one site differ.</summary>
    private Candidate KeepRepeatsApart(Candidate candidate, int[][] repeats)
    {
        double Missing(int a)
        {
            double[][] groups =
            [
                .. repeats
                    .Select(rows => survey.Responses[a].Residuals.At(rows).Where(double.IsFinite).ToArray())
                    .Where(group => group.Length > 1),
            ];
            double squares = groups.Sum(group => group.Length * ArrayStatistics.PopulationVariance(group));
            double within = squares / Math.Max(1, groups.Sum(group => group.Length - 1));
            return candidate.Model.Noise(a) < within / 100 ? within : 0;
        }

        double[] missing = [.. survey.Responses.Select((_, a) => Missing(a))];
        Structure Raise(Structure structure, int s) =>
            structure.Family.IsNoise && candidate.Template.Structures[s].HasFreeSill
                ? structure with
                {
                    Sill = SillMatrix.Of(missing.Length, (a, b) => structure.Sill[a, b] + (a == b ? missing[a] : 0)),
                }
                : structure;
        return missing.Max() > 0 && candidate.Template.Structures.Any(structure => structure.Family.IsNoise && structure.HasFreeSill)
            ? new(candidate.Template, candidate.Fit with { Model = new([.. candidate.Model.Structures.Select(Raise)]) }, IsRaised: true)
            : candidate;
    }
}
