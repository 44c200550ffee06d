using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Regression;
using ActorGeo.Statistics.Vecchia;

namespace ActorGeo.Statistics.Bayes;

/// <summary>One response: y ~ N(Xβ, ξ²[(1 − κ)H + κI]). With times, H = ρ(φh) (λ + (1 − λ) e^(−ψ|u|)).</summary>
/// <param name="Design">The columns of X, which must be independent.</param>
/// <param name="Parents">
/// In a coregionalised model, the number of earlier responses. Their values are the last columns of X, in their order.
/// </param>
/// <param name="Neighbours">The neighbours of Vecchia's approximation; 0 for exact algebra.</param>
internal sealed record SpatialModel(
    Site[] Sites,
    double[][] Design,
    double[] Response,
    CorrelationFamily Family,
    Priors Priors,
    int Parents = 0,
    int Neighbours = 0
)
{
    /// <summary>From the data's scale to that of y.</summary>
    public Transform Transform { get; init; } = Transform.Identity;

    /// <summary>Whether all the responses of the model share H, so that they are sampled together.</summary>
    public bool IsSeparable { get; init; }

    /// <summary>The further parameters that each draw of a latent model has.</summary>
    public int Extras { get; init; }

    /// <summary>The columns of X that are not responses.</summary>
    public int Covariates => Design.Length - Parents;

    public SpatialModel Subset(int[] rows) =>
        this with
        {
            Sites = [.. rows.Select(row => Sites[row])],
            Design = [.. Design.Select(column => rows.Select(row => column[row]).ToArray())],
            Response = [.. rows.Select(row => Response[row])],
        };

    /// <summary>The model of (1 − κ)H + κI: a nugget and one structure, whose sills add up to 1.</summary>
    public CovarianceModel CorrelationAt(CorrelationParameters parameters)
    {
        var nugget = new Structure(StructureFamily.Nugget, new[,] { { parameters.Kappa } });
        var spatial = new Structure(StructureFamily.Bounded(Family), new[,] { { 1 - parameters.Kappa } }, Shape: parameters.Shape)
        {
            Decay = parameters.Phi,
            Azimuth = parameters.Azimuth,
            Ratio = parameters.Ratio,
            Time = parameters.Psi == 0 ? null : new(TimeCorrelation.Exponential, 1 / parameters.Psi, Persistence: parameters.Lambda),
        };
        return new(new[] { nugget, spatial });
    }

    public IWhitening Whitening(double[][] columns) =>
        KroneckerSystem.Suits(Sites) ? KroneckerSystem.Of(Sites, columns, (places, own) => (this with { Sites = places }).System(own, []))
        : Neighbours > 0 ? new VecchiaSystem(Sites, columns, Neighbours)
        : System(columns, []);

    public CorrelationSystem System(double[][] columns, Site[] targets) =>
        new(Sites, columns, targets, Priors.Phi.Low, Priors.Shape.High, anisotropyVaries: Priors.AnisotropyDimension > 0);
}
