using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Analyses.Validation;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Work;
using ActorGeo.Formats.Tables;
using ActorGeo.Statistics.Diagnostics;
using ActorGeo.Statistics.Predictive;

namespace ActorGeo.Analyses.Fits;

/// <summary>How one variant compares with the others.</summary>
/// <param name="Difference">Of its elpd from the best one's.</param>
/// <param name="Scores">For each response of the first variant, those of <see cref="Scores.Names"/>.</param>
internal sealed record Standing(Variant Variant, PointwiseSum Elpd, PointwiseSum Difference, double Dic, double Weight, double[][] Scores);

/// <summary>Its one unit gives the stacking weights of the log densities in the stage's input.</summary>
internal sealed class StackingKernel(byte[] stageInput) : IKernel
{
    public const string Name = "variants.stacking/1";

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation) =>
        new(Packing.Pack(Stacking.Weights(Packing.Unpack<double[][]>(stageInput), cancellation)), []);
}

/// <summary>Compares a job's variants on the data's scale, and on the rows that all of them have scored.</summary>
internal sealed class Comparison(JobInputs inputs, Variant[] variants, Assessment[] assessments)
{
    /// <summary>From the best elpd down, once the stage has run.</summary>
    public Standing[] Standings { get; private set; } = [];

    /// <summary>The rows behind each elpd.</summary>
    public int RowCount { get; private set; }

    /// <summary>Writes elpd.csv, which has each row's term of each variant's elpd.</summary>
    public static void WritePointwise(ResultFolder results, IEnumerable<Variant> variants, IEnumerable<Assessment> assessments)
    {
        using CsvWriter csv = results.Csv("elpd.csv", "point", "variant", "elpd");
        foreach ((Variant variant, Assessment assessment) in variants.Zip(assessments))
        {
            foreach ((int row, double elpd) in assessment.LogDensities)
            {
                csv.Write(row + 1, variant.Name, double.IsFinite(elpd) ? elpd : double.NaN);
            }
        }
    }

    public Stage Stage()
    {
        int[] all = [.. assessments.SelectMany(assessment => assessment.LogDensities.Keys).Distinct().Order()];
        int[] rows = Array.FindAll(all, row =>
            assessments.All(own => double.IsFinite(own.LogDensities.GetValueOrDefault(row, double.NaN)))
        );
        string source = variants[0].Model.Validation.Points.Source;
        const string Cause = "some variant has no predictive density there, as a root has none at zero, or could not predict it";
        RowCount = rows.Length >= 2
            ? rows.Length
            : throw new InputException($"{source}: no rows are left to compare the variants on, because {Cause}. Remove that variant.");
        if (rows.Length < all.Length)
        {
            inputs.Warn($"{source}, {JobInputs.RowList(all.Except(rows))}: {Cause}. The variants' elpd and weights leave those rows out.");
        }

        double[][] pointwise = Array.ConvertAll(assessments, own => Array.ConvertAll(rows, row => own.LogDensities[row]));
        double[] best = pointwise.MaxBy(own => own.Sum())!;
        double[][][] scores = CommonScores();
        Standing StandingOf(double weight, int v) =>
            new(
                variants[v],
                PointwiseSum.Of(pointwise[v]),
                PointwiseSum.Of([.. pointwise[v].Zip(best, (own, top) => own - top)]),
                assessments[v].Dic,
                weight,
                scores[v]
            );
        return new()
        {
            Title = "Stacking",
            Worker = WorkerKind.Tile,
            Kernel = StackingKernel.Name,
            Input = Packing.Pack(pointwise),
            Units = 1,
            Fold = (_, outputs) =>
                Standings = [.. Packing.Unpack<double[]>(outputs[0]).Select(StandingOf).OrderByDescending(one => one.Elpd.Sum)],
        };
    }

    /// <summary>The scores of the first response have their plain names, and those of each later one start with its name.</summary>
    public void Write(ResultFolder results)
    {
        IEnumerable<string> scores = variants[0].Model.Responses.SelectMany((response, j) =>
            Scores.Names.Select(name => j == 0 ? name : $"{response.Name}_{name}")
        );
        using CsvWriter csv = results.Csv(
            "comparison.csv",
            ["variant", "elpd_loo", "se", "elpd_difference", "se_difference", "dic", "weight", .. scores]
        );
        foreach ((Variant variant, PointwiseSum elpd, PointwiseSum difference, double dic, double weight, double[][] own) in Standings)
        {
            double[] values =
            [
                elpd.Sum,
                elpd.StandardError,
                difference.Sum,
                difference.StandardError,
                dic,
                weight,
                .. own.SelectMany(score => score),
            ];
            csv.Write([variant.Name, .. values.Select(value => (Cell)(double.IsFinite(value) ? value : double.NaN))]);
        }
    }

    /// <returns>For each variant, each response of the first.</returns>
    private double[][][] CommonScores()
    {
        Dictionary<int, ForecastScore> ByRow(int v, string name)
        {
            IFittedKind model = variants[v].Model;
            (int j, FormulaResponse response) = model.Responses.Index().First(own => own.Item.Name == name);
            return model
                .Validation.Points.Rows.Zip(assessments[v].Verdicts)
                .Where(point => point.Second[j].IsScored)
                .ToDictionary(point => point.First, point => point.Second[j].ToDataScore(response.ValidatedScale));
        }

        double[][] Of(FormulaResponse response)
        {
            Dictionary<int, ForecastScore>[] each = [.. variants.Select((_, v) => ByRow(v, response.Name))];
            int[] rows = [.. each[0].Keys.Where(row => each.All(own => own.ContainsKey(row)))];
            return Array.ConvertAll(each, own => Scores.Of(Array.ConvertAll(rows, row => own[row])));
        }

        double[][][] byResponse = [.. variants[0].Model.Responses.Select(Of)];
        return [.. variants.Select((_, v) => Array.ConvertAll(byResponse, own => own[v]))];
    }
}
