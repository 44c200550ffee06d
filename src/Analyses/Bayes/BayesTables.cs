using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Analyses.Bayes.Latent;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Validation;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Diagnostics;
using MathNet.Numerics.Distributions;

namespace ActorGeo.Analyses.Bayes;

/// <summary>Writes the tables that do not depend on the targets.</summary>
internal static class BayesTables
{
    /// <summary>The z that is furthest from zero.</summary>
    public static double WorstGeweke(PosteriorSummary summary) => summary.Geweke.MaxBy(Math.Abs);

    public static void WriteParameters(ResultFolder results, ParameterTable parameters)
    {
        using CsvWriter summaries = results.Csv(
            "parameters.csv",
            "response",
            "parameter",
            "mean",
            "sd",
            "q025",
            "q500",
            "q975",
            "rhat",
            "ess_bulk",
            "ess_tail",
            "geweke_z"
        );
        using CsvWriter geweke = results.Csv("geweke.csv", "response", "parameter", "chain", "z", "p_value");
        foreach ((Response response, string name, _, PosteriorSummary s, _, _) in parameters.All)
        {
            summaries.Write(response.Name, name, s.Mean, s.Sd, s.Q025, s.Q500, s.Q975, s.Rhat, s.EssBulk, s.EssTail, WorstGeweke(s));
            foreach ((int chain, double z) in s.Geweke.Index().Where(test => !double.IsNaN(test.Item)))
            {
                geweke.Write(response.Name, name, chain + 1, z, 2 * Normal.CDF(0, 1, -Math.Abs(z)));
            }
        }
    }

    public static void WriteDraws(ResultFolder results, ParameterTable parameters, McmcSpec mcmc)
    {
        using CsvWriter csv = results.Csv(
            "draws.csv",
            [".chain", ".iteration", ".draw", .. parameters.All.Select(p => $"{p.Response.Name}.{p.Name}")]
        );
        double[][] columns = [.. parameters.All.Select(parameter => parameter.Draws)];
        var row = new Cell[3 + columns.Length];
        for (int draw = 0; draw < mcmc.Chains * mcmc.Draws; draw++)
        {
            (row[0], row[1], row[2]) = (draw / mcmc.Draws + 1, draw % mcmc.Draws + 1, draw + 1);
            for (int c = 0; c < columns.Length; c++)
            {
                row[3 + c] = columns[c][draw];
            }

            csv.Write(row);
        }
    }

    public static void WriteAccuracy(ResultFolder results, SelectionData selection, int draws)
    {
        using CsvWriter csv = results.Csv("accuracy.csv", "result", "added_error", "monte_carlo_error", "draws_used", "draws");
        int used = selection.Rule?.Draws.Length ?? draws;
        csv.Write("probability", selection.AddedToProbability, selection.MonteCarloOfProbability, used, draws);
        csv.Write("quantile", selection.AddedToQuantile, selection.MonteCarloOfQuantile, used, draws);
    }

    public static Scores Score(Response response, int j, FittedModel fit, IPosteriorFit validation)
    {
        // A density of z is one of y once it is multiplied by dz/dy.
        double[] logSlopes = [.. Enumerable.Range(0, response.Rows.Count).Select(place => response.LogSlope(response.Rows, place))];

        // A latent model's deviance has no closed form once its field is integrated out.
        DevianceInformation? dic = validation is LatentFit ? null : DevianceInformation.Of(fit);
        var values = new OrderedDictionary<string, double>
        {
            ["dic"] = dic?.Dic ?? double.NaN,
            ["p_dic"] = dic?.EffectiveParameters ?? double.NaN,
        };
        var onDataScale = new OrderedDictionary<string, double> { ["dic"] = values["dic"] - 2 * logSlopes.Sum() };
        if (validation.LeftOut.Length > 0)
        {
            double[] densities = [.. validation.LeftOut.Select(station => station[j].LogDensity)];
            (values["elpd_loo"], values["se_elpd_loo"]) = PointwiseSum.Of(densities);
            (onDataScale["elpd_loo"], onDataScale["se_elpd_loo"]) = PointwiseSum.Of(
                [.. densities.Zip(logSlopes, (own, slope) => own + slope)]
            );
        }

        return new(response, values, validation.Plan.Points, validation.Verdicts.Select(point => point[j]), onDataScale);
    }

    public static void WriteValidation(ResultFolder results, BayesJob job, IPosteriorFit validation)
    {
        Verdict[][] verdicts = validation.Verdicts;
        int[] refitted = validation.Plan.IsLeaveOneOut ? validation.Refitted : [];
        (string, Func<int, int, double>)[] latent =
        [
            ("log_density", (i, j) => verdicts[i][j].LogDensity),
            ("quantile_residual", (i, j) => verdicts[i][j].QuantileResidual!.Value),
        ];
        ValidationTable.Write(
            results,
            validation.Plan,
            job.Responses,
            (i, j) => verdicts[i][j].ToScore(),
            [
                ("pareto_k", (i, j) => verdicts[i][j].ParetoK),
                ("refitted", (i, _) => validation.Plan.Refits || refitted.Contains(i) ? 1 : 0),
                .. job.IsLatent ? latent : [],
            ]
        );
    }
}
