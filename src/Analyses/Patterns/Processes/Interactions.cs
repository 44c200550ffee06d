using ActorGeo.Statistics.Patterns.Gibbs;

namespace ActorGeo.Analyses.Patterns.Processes;

/// <summary>The Gibbs interactions by name, for simulating and for fitting.</summary>
internal static class Interactions
{
    public const int MaxTypes = 8;

    public static IReadOnlyList<string> Families { get; } =
    ["strauss", "hardcore", "multi-step", "geyer", "triplets", "area-interaction", "multi-strauss"];

    /// <param name="radii">A matrix row by row.</param>
    /// <exception cref="ParameterException">The radii do not suit the family.</exception>
    public static Interaction Create(string family, double[] radii, double saturation, double hardCore, int types)
    {
        bool several = family is "multi-step" or "multi-strauss";
        if (radii.Length == 0 || radii.Any(r => r <= hardCore) || (radii.Length > 1 && !several))
        {
            throw new ParameterException(
                "r",
                $"give {(several ? "radii" : "one radius")} above {(hardCore > 0 ? "the hard core" : "zero")}."
            );
        }

        return family switch
        {
            "hardcore" => new StepInteraction([]) { HardCore = radii[0] },
            "geyer" => new GeyerSaturation(radii[0], saturation),
            "triplets" => new Triplets(radii[0]),
            "area-interaction" => new AreaInteraction(radii[0]),
            "multi-strauss" => types is >= 2 and <= MaxTypes
                ? new MultitypeStrauss(types, Triangle("r", radii, types)) { HardCore = hardCore }
                : throw new ParameterException("family", $"it needs from 2 to {MaxTypes} types, and has {types}."),
            _ => radii.Length <= 20 && radii.Zip(radii.Skip(1)).All(pair => pair.First < pair.Second)
                ? new StepInteraction(radii) { HardCore = hardCore }
                : throw new ParameterException("r", "give up to 20 radii, in rising order."),
        };
    }

    /// <summary>A value for each pair of types, from one number or a symmetric matrix.</summary>
    public static double[] Triangle(string key, double[] matrix, int types) =>
        [
            .. MultitypeStrauss
                .Pairs(types)
                .Select(pair =>
                    matrix.Length == 1 ? matrix[0]
                    : matrix.Length == types * types && matrix[pair.First * types + pair.Second] == matrix[pair.Second * types + pair.First]
                        ? matrix[pair.First * types + pair.Second]
                    : throw new ParameterException(
                        key,
                        $"give one number, or a symmetric matrix with a row and a column for each of the {types} types."
                    )
                ),
        ];

    /// <summary>The names of the coefficients that follow the trend's.</summary>
    public static IEnumerable<string> Names(string family, Interaction interaction, IReadOnlyList<string> types) =>
        family switch
        {
            "multi-strauss" =>
            [
                .. types.Skip(1).Select(type => $"type[{type}]"),
                .. MultitypeStrauss.Pairs(types.Count).Select(pair => $"log_gamma[{types[pair.First]}:{types[pair.Second]}]"),
            ],
            "multi-step" => Enumerable.Range(1, interaction.Count).Select(ring => $"log_gamma[{ring}]"),
            _ => Enumerable.Repeat(family == "area-interaction" ? "log_eta" : "log_gamma", interaction.Count),
        };
}
