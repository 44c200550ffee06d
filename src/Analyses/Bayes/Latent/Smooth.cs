using ActorGeo.Analyses.Formulas;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Formats.Tables;
using ActorGeo.Reports;
using ActorGeo.Reports.Plots;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Regression;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Analyses.Bayes.Latent;

/// <summary>The posterior of a smooth effect along its variable, less its mean over the data.</summary>
/// <param name="Term">As the results name it.</param>
/// <param name="Scale">What the effect adds to, for a reader.</param>
internal sealed record Smooth(Response Response, string Term, string Variable, string Scale, Smooth.Point[] Points)
{
    private const int Steps = 60;
    private const int MostDraws = 1000;

    public static IEnumerable<Smooth> Of(Response response, FittedModel fit)
    {
        PenalisedTerm[] terms = [.. response.Design.Penalised.Where(term => term.Term.Kind == TermKind.Smooth)];
        IEnumerable<Smooth> Each(FittedModel? part, string prefix, string scale) =>
            part is null
                ? []
                : terms.Select(term => new Smooth(
                    response,
                    prefix + term.Name,
                    $"{term.Term.Parts[0]}",
                    scale,
                    Along(response, part, term)
                ));
        return [.. Each(fit, "", response.Formula.Left), .. Each(fit.Presence, ParameterTable.OfPresence, "the logit of presence")];
    }

    public static void Write(ResultFolder results, Smooth[] smooths)
    {
        if (smooths.Length == 0)
        {
            return;
        }

        using CsvWriter csv = results.Csv("smooths.csv", "response", "term", "value", "mean", "q025", "q975");
        foreach (Smooth smooth in smooths)
        {
            Array.ForEach(
                smooth.Points,
                point => csv.Write(smooth.Response.Name, smooth.Term, point.Value, point.Mean, point.Low, point.High)
            );
        }
    }

    public Figure Draw() =>
        new Plot($"{Response.Name}: {Term}", Variable, $"effect on {Scale}")
            .Band([.. Points.Select(point => (point.Value, point.Low, point.High))], Palette.Series[0], "95% band")
            .Line(Points.Select(point => (point.Value, point.Mean)), Palette.Series[0], "mean")
            .Draw(480, 330);

    private static Point[] Along(Response response, FittedModel fit, PenalisedTerm term)
    {
        int line = response.Design.Names.ToList().IndexOf(term.Term.Parts[0].ToString());
        double[] values = new Evaluator(response.Rows, coordinates: true).Bind(term.Term.Parts[0])(response.Rows);
        var basis = new SmoothBasis(Interval.Of(values));
        double[] means = [.. Enumerable.Range(0, term.Count).Select(k => values.Average(x => basis.At(k, x)))];
        double middle = values.Average();
        int[] draws = Draws.EvenlySpaced(Math.Min(MostDraws, fit.Draws.Count), fit.Draws.Count);
        Point At(double x)
        {
            double[] curves = [.. means.Select((mean, k) => basis.At(k, x) - mean)];
            double[] effects = Array.ConvertAll(
                draws,
                draw =>
                    (line < 0 ? 0 : fit.Draws.Beta(draw)[line] * (x - middle))
                    + Vectors.Dot(curves, fit.Draws.Beta(draw).Slice(term.First, term.Count))
            );
            return new(x, effects.Average(), effects.Quantile(0.025), effects.Quantile(0.975));
        }

        return [.. Enumerable.Range(0, Steps + 1).Select(step => At(basis.Span.Low + basis.Span.Width * step / Steps))];
    }

    internal sealed record Point(double Value, double Mean, double Low, double High);
}
