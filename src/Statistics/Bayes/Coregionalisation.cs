using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Regression;
using ActorGeo.Statistics.Simulation;

namespace ActorGeo.Statistics.Bayes;

/// <summary>The conditional coregionalised model (Barber et al. 2019), turned into its joint form, draw by draw.</summary>
/// <remarks>
/// Response j is its own part u_j plus Σ α_jk y_k, over the earlier responses. So y = Au with A = (I − α)⁻¹, lower triangular
/// with a unit diagonal, and the parts are independent. Every array here has a value for each draw.
/// </remarks>
internal sealed class Coregionalisation
{
    /// <summary>A_jk for k ≤ j; null where it is zero at every draw.</summary>
    private readonly double[]?[][] _loadings;

    /// <param name="weights">Of the draws; null when they count alike.</param>
    public Coregionalisation(IReadOnlyList<FittedModel> fits, double[]? weights = null)
    {
        Fits = fits;
        Weights = weights ?? fits[0].Draws.Series(_ => 1.0 / DrawCount);
        _loadings = new double[fits.Count][][];
        for (int j = 0; j < fits.Count; j++)
        {
            (SpatialModel model, Draws draws) = fits[j];
            _loadings[j] = new double[j + 1][];
            _loadings[j][j] = draws.Series(_ => 1);
            for (int parent = 0; parent < model.Parents; parent++)
            {
                double[] alpha = draws.Series(d => draws.Beta(d)[model.Covariates + parent]);
                for (int k = 0; k <= parent; k++)
                {
                    if (_loadings[parent][k] is { } inherited)
                    {
                        double[] loading = _loadings[j][k] ?? new double[DrawCount];
                        Vectors.AddProduct(loading, alpha, inherited);
                        _loadings[j][k] = loading;
                    }
                }
            }
        }
    }

    public IReadOnlyList<FittedModel> Fits { get; }

    public int DrawCount => Fits[0].Draws.Count;

    /// <summary>They add up to 1.</summary>
    public double[] Weights { get; }

    /// <summary>The posterior that some of the draws stand for.</summary>
    public Coregionalisation At(int[] draws, double[]? weights = null) =>
        new([.. Fits.Select(fit => fit with { Draws = fit.Draws.At(draws) })], weights);

    /// <summary>So many equally probable draws, from the smoothest at some distance to the roughest.</summary>
    /// <remarks>They are a systematic sample along the semivariance there, on which the spread of a prediction depends most.</remarks>
    public int[] Spread(int count, double distance)
    {
        double LogRoughness(int draw) =>
            Fits.Sum(fit => Math.Log(fit.Draws.Xi2(draw) * fit.CorrelationAt(draw).Semivariance(0, 0, new(distance, 0)) + double.Epsilon));
        int[] ordered = [.. Draws.EvenlySpaced(Math.Min(DrawCount, Math.Max(400, 4 * count)), DrawCount).OrderBy(LogRoughness)];
        return [.. Enumerable.Range(0, count).Select(part => ordered[(int)((part + 0.5) * ordered.Length / count)])];
    }

    /// <summary>
    /// One draw as a model of new observations. The covariates' coefficients are left unknown, and so are integrated out.
    /// </summary>
    /// <param name="firstDesign">Where its responses' designs start among a map's.</param>
    public JointModel JointAt(int draw, int firstDesign)
    {
        ModelPart Part(FittedModel fit, int j)
        {
            SpatialModel model = fit.Model;
            CovarianceModel covariance = fit.CorrelationAt(draw)
                .Map(one => one with { Sill = SillMatrix.Scale(one.Sill, fit.Draws.Xi2(draw)) });
            Neighbourhood? neighbourhood = model.Neighbours > 0 ? new(model.Neighbours, IsVecchia: true) : null;
            if (fit.Fields is { } fields)
            {
                // The realisations of a batch take the draws of one group in turn.
                int[] group = [.. Enumerable.Range(draw - draw % fields.PerGroup, fields.PerGroup)];
                int count = model.Sites.Length;
                double[][] values = [.. group.Select(d => Array.ConvertAll(fields.Values[(d * count)..((d + 1) * count)], w => (double)w))];
                return new(new(model.Sites, [new(values[0], [], 0) { Alternatives = values }]), covariance, neighbourhood, _ => [[]])
                {
                    Trend = new(firstDesign + j, [.. group.Select(d => fit.Draws.Beta(d).ToArray())]),
                };
            }

            double[] own = [.. model.Response];
            for (int column = model.Covariates; column < model.Design.Length; column++)
            {
                Vectors.AddScaled(own, -fit.Draws.Beta(draw)[column], model.Design[column]);
            }

            var basis = new OrthonormalBasis(model.Design[..model.Covariates]);
            double[][] Columns(double[][] design) => basis.Extend(design, Math.Sqrt(own.Length));
            return new(
                new(model.Sites, [new(own, Columns(model.Design), own.Average())]),
                covariance,
                neighbourhood,
                designs => [Columns(designs[firstDesign + j])]
            );
        }

        int[] hurdles = [.. Enumerable.Range(0, Fits.Count).Where(j => Fits[j].Presence is not null)];
        return new(
            [.. Fits.Select(Part), .. hurdles.Select(j => Part(Fits[j].Presence!, j))],
            [.. _loadings.Select(own => Fits.Select((_, k) => own.ElementAtOrDefault(k)?[draw] ?? 0).ToArray())],
            [.. Fits.Select(fit => fit.Model.Transform)],
            Quantity.Observation
        )
        {
            Hurdles = hurdles,
        };
    }

    /// <summary>Σ_k A_jk parts_k: what the parts' means, or coefficients, come to in response j.</summary>
    public void Combine(int j, IReadOnlyList<double[]> parts, Span<double> result)
    {
        parts[j].CopyTo(result);
        for (int k = 0; k < j; k++)
        {
            if (_loadings[j][k] is { } loading)
            {
                Vectors.AddProduct(result, loading, parts[k]);
            }
        }
    }

    /// <summary>Σ_k A_jk A_lk variances_k, for l ≤ j: the covariance of two responses, from the variances of the parts.</summary>
    public void Covariance(int j, int l, IReadOnlyList<double[]> variances, Span<double> result, Span<double> scratch)
    {
        result.Clear();
        for (int k = 0; k <= l; k++)
        {
            if (_loadings[j][k] is { } first && _loadings[l][k] is { } second)
            {
                scratch.Clear();
                Vectors.AddProduct(scratch, first, second);
                Vectors.AddProduct(result, scratch, variances[k]);
            }
        }
    }

    public double[] Covariance(int j, int l, IReadOnlyList<double[]> variances)
    {
        double[] result = new double[DrawCount];
        Covariance(j, l, variances, result, new double[DrawCount]);
        return result;
    }
}
