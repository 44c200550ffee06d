using ActorGeo.Analyses.Responses;
using ActorGeo.Reports;
using ActorGeo.Reports.Plots;
using ActorGeo.Statistics.Bayes;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Diagnostics;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Regression;
using ActorGeo.Statistics.Variograms;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Analyses.Bayes.Reporting;

/// <summary>The figures of one response that need no predictions.</summary>
internal sealed record FitFigures(Figure Variogram, Figure Intervals, Figure[] Chains, Figure[] Pairs)
{
    /// <summary>Beyond this, a model's coefficients are in the table but not drawn.</summary>
    private const int MostParameters = 16;

    public static FitFigures Draw(BayesJob job, int j, FittedModel fit, ParameterTable parameters)
    {
        Response response = job.Responses[j];
        Parameter[] sampled = [.. parameters.Of(response).Where(p => p.IsSampled).TakeLast(MostParameters)];
        Parameter[] paired = [.. sampled.Where(p => p.Name is "phi" or "nu" or "exponent" or "kappa" or "xi2")];
        return new FitFigures(
            DrawVariogram(response, fit, job.IsLatent, metres: !job.Workspace.System.IsPlanar),
            DrawIntervals(response, fit.Model, [.. parameters.Of(response)]),
            [.. sampled.SelectMany(p => DrawChains(p, job.Spec.Mcmc.Chains))],
            [.. paired.SelectMany((up, i) => paired[..i].Select(across => PosteriorPlots.Pair(response.Name, Spread(across), Spread(up))))]
        );
    }

    /// <summary>A decay and a variance spread over orders of magnitude.</summary>
    private static (string Name, double[] Draws) Spread(Parameter p) =>
        p.Name is "phi" or "xi2" ? ($"log10 {p.Name}", Array.ConvertAll(p.Draws, Math.Log10)) : (p.Name, p.Draws);

    /// <summary>
    /// What moves the response, on one axis: each level, one standard deviation of each number, the place, and the nugget.
    /// </summary>
    private static Figure DrawIntervals(Response response, SpatialModel model, Parameter[] parameters)
    {
        PosteriorSummary Of(string name) => parameters.First(p => p.Name == name).Summary;
        IntervalRow Term(string name, double[] column)
        {
            double unit = column.All(value => value is 0 or 1) ? 1 : column.StandardDeviation();
            return new(name, unit * Of(name).Q500, unit * Of(name).Q025, unit * Of(name).Q975);
        }

        IntervalRow Root(string name, string variance) =>
            new(name, Math.Sqrt(Of(variance).Q500), Math.Sqrt(Of(variance).Q025), Math.Sqrt(Of(variance).Q975));

        // A polynomial's coefficients mean nothing one by one.
        bool isPolynomial = response.Formula.Terms.Any(term => term.Degree is not null);
        bool IsShown(string name) => !isPolynomial && response.Design.Penalised.All(term => term.Name != $"s({name})");
        IEnumerable<IntervalRow> terms = response
            .CoefficientNames.Zip(model.Design)
            .Take(response.Design.Penalised.Count > 0 ? response.Design.FixedCount : model.Design.Length)
            .Skip(1)
            .Where(term => IsShown(term.First))
            .Take(2 * MostParameters)
            .Select(term => Term(term.First, term.Second));
        return IntervalPlot.Draw(
            $"{response.Formula.Left}: effects, with 95% intervals",
            $"change in {response.Formula.Left}, for a level or a standard deviation",
            [.. terms, Root("spatial effect", "sigma2"), Root("nugget", "tau2")],
            0
        );
    }

    private static Figure[] DrawChains(Parameter parameter, int chains)
    {
        string name = $"{parameter.Response.Name}, {parameter.Name}";
        PosteriorSummary s = parameter.Summary;
        Interval all = Interval.Of(parameter.Draws);
        Interval support = parameter.Prior?.Support ?? all;
        double margin = (s.Q975 - s.Q025) / 3;
        var range = new Interval(Math.Max(support.Low, s.Q025 - margin), Math.Min(support.High, s.Q975 + margin));
        return
        [
            PosteriorPlots.Trace(name, parameter.Draws, chains),
            PosteriorPlots.Density(name, parameter.Draws, range.Width > 0 ? range : all, parameter.Prior?.Density),
            .. chains > 1 ? [PosteriorPlots.Ranks(name, parameter.Draws, chains)] : Array.Empty<Figure>(),
        ];
    }

    /// <summary>The semivariance of least-squares residuals, under the posterior of γ(h) = ξ²[1 − (1 − κ)ρ(φh)].</summary>
    private static Figure DrawVariogram(Response response, FittedModel fit, bool isLatent, bool metres)
    {
        const int Lags = 48;
        const int Curves = 400;
        (SpatialModel model, Draws draws) = fit;

        // Under an anisotropy, distances are measured as along the longest axis.
        CorrelationParameters centre = draws.Centre();
        Site[] sites = model.Priors.IsAnisotropic
            ? Array.ConvertAll(model.Sites, Metric.Of(1, centre.Azimuth, centre.Ratio).Apply)
            : model.Sites;
        double cutoff = Box.Around(sites).Diagonal / 3;
        var plots = new VariogramPlots(cutoff, metres);
        VariogramBin[] bins = isLatent
            ? []
            : EmpiricalVariogram.Classical(sites, new OrthonormalBasis(model.Design).Residual(model.Response), cutoff, 15);
        double[] lags = [.. Enumerable.Range(1, Lags).Select(lag => cutoff * lag * lag / (Lags * Lags))];
        ICorrelationKernel kernel = model.Family.Bind([lags], model.Priors.Phi.Low, model.Priors.Shape.High);
        double[][] curves =
        [
            .. Draws
                .EvenlySpaced(Curves, draws.Count)
                .Select(d =>
                {
                    double[] correlations = new double[Lags];
                    kernel.Set(draws.Correlation(d).Phi, draws.Correlation(d).Shape, 1 - draws.Correlation(d).Kappa);
                    kernel.Fill(0, correlations);
                    return correlations.Select(correlation => draws.Xi2(d) * (1 - correlation)).ToArray();
                }),
        ];
        double Gamma(int lag, double p) => ArrayStatistics.QuantileInplace([.. curves.Select(curve => curve[lag])], p);
        Plot plot = plots
            .Axes($"{response.Formula.Left}: variogram{(model.Priors.IsAnisotropic ? " along the longest axis" : "")}", "semivariance")
            .Band([.. lags.Select((h, lag) => (h / plots.Unit, Gamma(lag, 0.025), Gamma(lag, 0.975)))], Palette.Series[0], "95% band")
            .Line(lags.Select((h, lag) => (h / plots.Unit, Gamma(lag, 0.5))), Palette.Series[0], "fitted");
        return (isLatent ? plot : plot.Points(plots.Points(bins, bin => bin.Gamma), 0x222222, "empirical")).Draw(480, 330);
    }
}
