using ActorGeo.Contracts.JobFiles;
using ActorGeo.Reports;
using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Patterns.Gibbs;
using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Processes;

namespace ActorGeo.Analyses.Patterns.Processes;

/// <summary>A family of point processes, the keys that it needs, and those that it may have.</summary>
internal sealed record ProcessFamily(string Name, string[] Required, string[] Optional, Func<Parameters, Recipe> Plan)
{
    private static readonly string[] FieldKeys = ["covariance", "nu"],
        ChainKeys = ["hardcore", "sweeps"];

    public static IReadOnlyList<ProcessFamily> All { get; } =
    [
        new("poisson", ["lambda"], [], p => new(() => new PoissonProcess(p["lambda"]), p["lambda"] * p.Window.Area)),
        new("thomas", ["kappa", "scale", "mu"], [], p => Cluster(p, new(KernelShape.Gaussian, p["scale"]))),
        new("matern-cluster", ["kappa", "scale", "mu"], [], p => Cluster(p, new(KernelShape.Disc, p["scale"] / 2))),
        new("lgcp", ["mu", "variance", "scale"], FieldKeys, p => LogGaussian(p, 1)),
        new("matern-i", ["kappa", "r"], [], p => Inhibition(p, elderSurvives: false)),
        new("matern-ii", ["kappa", "r"], [], p => Inhibition(p, elderSurvives: true)),
        new("ssi", ["n", "r"], [], Sequential),
        new("strauss", ["beta", "gamma", "r"], ChainKeys, Gibbs),
        new("hardcore", ["beta", "r"], ["sweeps"], Gibbs),
        new("multi-step", ["beta", "gamma", "r"], ChainKeys, Gibbs),
        new("geyer", ["beta", "gamma", "r", "sat"], ["sweeps"], Gibbs),
        new("triplets", ["beta", "gamma", "r"], ["sweeps"], Gibbs),
        new("area-interaction", ["beta", "eta", "r"], ["sweeps"], Gibbs),
        new("multi-strauss", ["beta", "gamma", "r"], ChainKeys, Gibbs),
        new("linked-pairs", ["lambda", "scale"], [], p =>
            new(() => new LinkedPairs(p["lambda"], p["scale"]), 2 * p["lambda"] * p.Window.Bounds.Grow(5 * p["scale"]).Area) { Types = 2 }
        ),
        new("linked-cox", ["mu", "variance", "scale"], ["ratio", .. FieldKeys], p => LogGaussian(p, p.Or("ratio", 1), 1)),
        new("balanced-cox", ["lambda", "scale"], FieldKeys, p =>
            Cox(p, field => CoxProcess.Balanced(field, p["lambda"]), p["lambda"]) with
            {
                Types = 2,
            }
        ),
    ];

    /// <summary>A family's name as a sentence has it.</summary>
    public static string Title(string name) =>
        name switch
        {
            "poisson" or "thomas" or "strauss" or "geyer" => char.ToUpperInvariant(name[0]) + name[1..],
            "matern-cluster" => "Matérn cluster",
            "matern-i" or "matern-ii" => $"Matérn {name[7..].ToUpperInvariant()}",
            "lgcp" => "log-Gaussian Cox",
            "ssi" => "sequential inhibition",
            "multi-strauss" => "multitype Strauss",
            _ => name.Replace("-cox", " Cox", StringComparison.Ordinal),
        };

    /// <summary>The time of a Gibbs pattern, from ∫β.</summary>
    public static double GibbsSeconds(Interaction interaction, double mass, double sweeps) =>
        2 * sweeps * Math.Max(50, mass) * (interaction is AreaInteraction ? 3e-6 : 1.5e-7);

    private static Recipe Cluster(Parameters p, SmoothingKernel scatter) =>
        new(
            () => new NeymanScott(p["kappa"], p["mu"], scatter),
            p["kappa"] * (1 + p.Positive("mu")) * NeymanScott.Surroundings(p.Window, scatter).Area
        );

    private static Recipe Inhibition(Parameters p, bool elderSurvives) =>
        new(() => new MaternInhibition(p["kappa"], p["r"], elderSurvives), p["kappa"] * p.Window.Bounds.Grow(p.Positive("r")).Area);

    private static Recipe Sequential(Parameters p)
    {
        double r = p.Positive("r"),
            room = SequentialInhibition.JammingCover * (p.Window.Area + p.Window.Perimeter * r / 2) / (Math.PI * r * r / 4);
        return p["n"] <= Math.Max(1, room)
            ? new(() => new SequentialInhibition((int)p["n"], r, p.Factor), p["n"]) { Varies = true, Seconds = 1e-6 * p["n"] }
            : throw new ParameterException(
                "n",
                $"the window fills up at about {room:N0} events that are more than {r} apart. Lower 'n' or 'r'."
            );
    }

    private static Recipe LogGaussian(Parameters p, params double[] factors) =>
        Cox(
            p,
            field => CoxProcess.LogGaussian(field, p["mu"], p["variance"], factors),
            factors.Sum() * Math.Exp(p["mu"] + p["variance"] / 2 + Math.Sqrt(p["variance"]))
        ) with
        {
            Types = factors.Length,
        };

    private static Recipe Cox(Parameters p, Func<GaussianField, IPointProcess> build, double intensity)
    {
        string name = p.Data.Covariance ?? "exponential";
        CorrelationFamily family = CorrelationFamily.Find(name)
            ?? throw new ParameterException(
                "covariance",
                $"'{name}' is not known. {Spelling.Suggest(name, [.. CorrelationFamily.All.Select(known => known.Name)], "families")}"
            );
        if (family.Shape is { } shape ? !shape.Limits.Contains(p.Or("nu", double.NaN)) : p.Data.Numbers.ContainsKey("nu"))
        {
            throw new ParameterException(
                "nu",
                family.Shape is null
                    ? $"the covariance '{name}' has no shape. Remove it."
                    : $"the covariance '{name}' needs its shape here, from {family.Shape.Limits.Low} to {family.Shape.Limits.High}."
            );
        }

        double least = p.Window.Bounds.LongerSide / GaussianField.MaxSide;
        return p["scale"] >= least
            ? new(
                () => build(new GaussianField(p.Window.Bounds, p["scale"], u => family.Correlation(u, p.Or("nu", 0)))),
                intensity * p.Window.Bounds.Area
            )
            {
                Seconds = 1e-7 * intensity * p.Window.Area + 1e-6 * GaussianField.GridFor(p.Window.Bounds, p["scale"]).Count,
            }
            : throw new ParameterException(
                "scale",
                $"the field's grid cannot resolve a scale below {Display.Number(least)} in this window. Raise it, or shrink the window."
            );
    }

    private static Recipe Gibbs(Parameters p)
    {
        (string family, Dictionary<string, double[]> numbers) = (p.Data.Family, p.Data.Numbers);
        double[] beta = family == "multi-strauss" ? numbers["beta"] : [p["beta"]];
        if (beta.Length == 0 || beta.Any(value => value <= 0))
        {
            throw new ParameterException("beta", "give a number above zero for each type.");
        }

        Interaction interaction = Interactions.Create(family, numbers["r"], p.Or("sat", 0), p.Or("hardcore", 0), beta.Length);
        string key = family == "area-interaction" ? "eta" : "gamma";
        double[] given = numbers.GetValueOrDefault(key, []),
            gamma = family == "multi-strauss" ? Interactions.Triangle(key, given, beta.Length) : given;
        if (gamma.Length != interaction.Count || gamma.Any(value => value < 0))
        {
            throw new ParameterException(key, "give one number, of zero or more, for each radius.");
        }

        double[] theta = Array.ConvertAll(gamma, value => Math.Log(Math.Max(value, 1e-100)));
        double sweeps = p.Or("sweeps", GibbsProcess.UsualSweeps),
            mass = beta.Sum() * p.Window.Area * interaction.Growth(theta);
        return double.IsFinite(interaction.Growth(theta))
            ? new(() => new GibbsProcess(interaction, beta, theta, p.Factor, (int)sweeps), mass)
            {
                Types = beta.Length,
                Varies = true,
                Seconds = GibbsSeconds(interaction, mass, sweeps),
            }
            : throw new ParameterException(
                key,
                "above 1 this defines no process, because the events would pile up without end. For clustering, use 'geyer' or 'area-interaction'."
            );
    }
}
