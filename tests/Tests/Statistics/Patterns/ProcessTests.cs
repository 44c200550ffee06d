using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Analyses.Patterns.Processes;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns;
using ActorGeo.Statistics.Patterns.Gibbs;
using ActorGeo.Statistics.Patterns.Processes;
using ActorGeo.Statistics.Patterns.Summaries;
using ActorGeo.Statistics.Randomness;
using ActorGeo.Tests.Support;
using CsCheck;

namespace ActorGeo.Tests.Statistics.Patterns;

public class ProcessTests
{
    private const double R = 0.1,
        Disc = Math.PI * R * R;

    /// <summary>A process, its intensity, and its K at <see cref="R"/>, between its first and last types.</summary>
    public static TheoryData<string, double, double> Stationary =>
        new()
        {
            { "poisson lambda=100", 100, Disc },
            { "poisson lambda=100 thin=0.4", 40, Disc },
            { "thomas kappa=25 scale=0.04 mu=4", 100, Disc + (1 - Math.Exp(-R * R / (4 * 0.04 * 0.04))) / 25 },
            { "matern-cluster kappa=25 scale=0.1 mu=4", 100, Disc + (1 - 3 * Math.Sqrt(3) / (4 * Math.PI)) / 25 },
            { "lgcp mu=4.2 variance=0.8 scale=0.15", Math.Exp(4.6), LogGaussianK },
            { "linked-cox mu=4.2 variance=0.8 scale=0.15 ratio=2", 2 * Math.Exp(4.6), LogGaussianK },
            { "linked-pairs lambda=100 scale=0.05", 100, Disc + (1 - Math.Exp(-2)) / 100 },
            { "balanced-cox lambda=200 scale=0.15", 100, Radial(s => 1 - 2 / Math.PI * Math.Asin(Math.Exp(-s / 0.15) / 2)) },
            { "matern-i kappa=100 r=0.06", 100 * Math.Exp(-100 * Math.PI * 0.0036), Radial(s => Math.Exp(100 * Lens(s, 0.06)), 0.06) },
            { "matern-ii kappa=200 r=0.06", (1 - Math.Exp(-200 * Math.PI * 0.0036)) / (Math.PI * 0.0036), Radial(MaternII, 0.06) },
        };

    private static double LogGaussianK => Radial(s => Math.Exp(0.8 * Math.Exp(-s / 0.15)));

    [Theory]
    [MemberData(nameof(Stationary))]
    public void A_stationary_process_has_its_theoretical_intensity_and_K(string process, double intensity, double k)
    {
        Pattern[] patterns = Simulate(Parse(process), 500);
        double other = process.StartsWith("linked-cox", StringComparison.Ordinal) ? intensity / 2 : intensity;
        double Estimate(Pattern pattern)
        {
            Events from = new(pattern.From, [.. pattern.From.Select(_ => intensity)]),
                to = pattern.Target == 0 ? from : new(pattern.To, [.. pattern.To.Select(_ => other)]);
            return PairFunctions.K(new(Shapes.Square, Correction.Isotropic, R), new(R, 1), from, to, default)[1];
        }

        Shapes.AssertMean(intensity, patterns.Select(pattern => (double)pattern.From.Length));
        Shapes.AssertMean(k, patterns.Select(Estimate));
    }

    [Theory]
    [InlineData("strauss beta=80 gamma=0.3 r=0.08")]
    [InlineData("strauss beta=40 gamma=1.5 r=0.1 hardcore=0.06")]
    [InlineData("hardcore beta=80 r=0.08")]
    [InlineData("multi-step beta=80 gamma=0,0.6 r=0.04,0.1")]
    [InlineData("geyer beta=20 gamma=1.5 r=0.08 sat=2")]
    [InlineData("triplets beta=60 gamma=0.3 r=0.12")]
    [InlineData("area-interaction beta=15 eta=4 r=0.05")]
    [InlineData("multi-strauss beta=50,25 gamma=0.2,0.7,0.7,1 r=0.1")]
    public void A_Gibbs_process_satisfies_the_Georgii_Nguyen_Zessin_identity(string text)
    {
        // For any h, E Σ h(x_i, x − x_i) = E ∫ h(u, x) λ(u, x) du. Here h is 1, and the first statistic.
        ProcessData process = Parse(text + " sweeps=24") with
        {
            Varying = SurfaceData.Of(new(Grid.Over(Shapes.Square.Bounds, 2, 1), [0.5, 1])),
        };
        Dictionary<string, double[]> numbers = process.Numbers;
        double[] beta = numbers["beta"],
            gamma = numbers.GetValueOrDefault("gamma", numbers.GetValueOrDefault("eta", []));
        gamma = beta.Length > 1 ? Interactions.Triangle("", gamma, 2) : gamma;
        Interaction interaction = Interactions.Create(
            process.Family,
            numbers["r"],
            2,
            numbers.GetValueOrDefault("hardcore", [0])[0],
            beta.Length
        );
        var random = new RandomStream(9);
        (double Count, double Statistic)[] innovations =
        [
            .. Simulate(process, 120)
                .Select(pattern =>
                {
                    var live = LivePattern.Of(pattern, Shapes.Square.Bounds, interaction.Reach);
                    double[] t = new double[interaction.Count];
                    (double count, double statistic) = (live.Count, 0);
                    for (int i = 0; i < live.Count; i++)
                    {
                        Assert.True(interaction.TryStatistics(live, live[i].Site, live[i].Type, i, t));
                        statistic += t.LastOrDefault();
                    }

                    foreach (
                        (int i, Site site) in Shapes
                            .Square.Uniform(400, random)
                            .Index()
                            .Where(probe => interaction.TryStatistics(live, probe.Item, probe.Index % beta.Length, -1, t))
                    )
                    {
                        double mass =
                            beta[i % beta.Length]
                            * beta.Length
                            / 400
                            * (site.X < 0.5 ? 0.5 : 1)
                            * t.Zip(gamma, (power, factor) => Math.Pow(factor, power)).Aggregate(1.0, (a, b) => a * b);
                        (count, statistic) = (count - mass, statistic - mass * t.LastOrDefault());
                    }

                    return (count, statistic);
                }),
        ];
        Shapes.AssertMean(0, innovations.Select(innovation => innovation.Count));
        Shapes.AssertMean(0, innovations.Select(innovation => innovation.Statistic));
    }

    [Fact]
    public void Each_interaction_gives_the_change_in_its_sufficient_statistic() => Gen.Long.ForAll(10, seed =>
        {
            Site[] all = Shapes.Square.Uniform(60, new(seed)),
                rest = all[1..];
            static bool Close(Site a, Site b) => a != b && a.DistanceTo(b) <= 0.15;
            Grid probes = Grid.Over(new Box(new(all[0].X, all[0].X), new(all[0].Y, all[0].Y)).Grow(0.07), 150, 150);
            double covered = Enumerable
                .Range(0, probes.Count)
                .Select(probes.Centre)
                .Where(site => site.DistanceTo(all[0]) <= 0.07)
                .Average(site => rest.Any(other => other.DistanceTo(site) <= 0.07) ? 1 : 0);
            double Change(Func<Site[], double> total) => total(all) - total(rest);
            (Interaction Interaction, double Change)[] cases =
            [
                (new StepInteraction([0.15]), Change(x => x.Sum(a => x.Count(b => Close(a, b))) / 2.0)),
                (new GeyerSaturation(0.15, 3.5), Change(x => x.Sum(a => Math.Min(3.5, x.Count(b => Close(a, b)))))),
                (
                    new Triplets(0.15),
                    Change(x => x.Sum(a => x.Where(b => Close(a, b)).Sum(b => x.Count(c => Close(a, c) && Close(b, c)))) / 6.0)
                ),
                (new AreaInteraction(0.07), covered),
            ];
            foreach (
                ((Interaction interaction, double change), Site[] pattern) in cases.SelectMany(one => new[] { (one, all), (one, rest) })
            )
            {
                double[] t = [0];
                interaction.TryStatistics(LivePattern.Of(new(pattern), Shapes.Square.Bounds, 0.15), all[0], 0, pattern == all ? 0 : -1, t);
                Assert.Equal(change, t[0], 3e-3);
            }
        });

    [Fact]
    public void Sequential_inhibition_places_its_events_apart() => Assert.All(Simulate(Parse("ssi n=150 r=0.05"), 5), pattern =>
        {
            Assert.Equal(150, pattern.Count);
            Assert.InRange(pattern.From.Min(a => pattern.From.Where(b => b != a).Min(a.DistanceTo)), 0.05, 0.052);
        });

    [Fact]
    public void Intensities_vary_and_add_as_they_are_told()
    {
        ProcessData process = Parse("thomas kappa=25 scale=0.02 mu=4") with
        {
            Varying = SurfaceData.Of(new(Grid.Over(Shapes.Square.Bounds, 2, 1), [0.2, 1])),
            Plus = [Parse("poisson lambda=30")],
        };
        Pattern[] patterns = Simulate(process, 400);
        Shapes.AssertMean(25, patterns.Select(pattern => (double)pattern.From.Count(site => site.X < 0.5)));
        Shapes.AssertMean(65, patterns.Select(pattern => (double)pattern.From.Count(site => site.X > 0.5)));
    }

    private static ProcessData Parse(string text) =>
        new(
            text.Split(' ')[0],
            text.Split(' ')
                .Skip(1)
                .Select(pair => pair.Split('='))
                .ToDictionary(pair => pair[0], pair => pair[1].Split(',').Select(double.Parse).ToArray()),
            null,
            null,
            []
        );

    private static Pattern[] Simulate(ProcessData data, int count)
    {
        IPointProcess process = data.ToRecipe(Shapes.Square).Build();
        return [.. Enumerable.Range(0, count).Select(seed => process.Simulate(Shapes.Square, new(seed), default))];
    }

    /// <summary>K from a pair correlation.</summary>
    private static double Radial(Func<double, double> correlation, double from = 0) =>
        MathNet.Numerics.Integrate.GaussLegendre(s => Math.Tau * s * correlation(s), from, R, 32);

    /// <summary>The overlap of two discs.</summary>
    private static double Lens(double apart, double radius) =>
        2 * radius * radius * Math.Acos(apart / (2 * radius)) - apart / 2 * Math.Sqrt(4 * radius * radius - apart * apart);

    private static double MaternII(double s)
    {
        double disc = Math.PI * 0.0036,
            union = 2 * disc - Lens(s, 0.06),
            kept = 1 - Math.Exp(-200 * disc);
        return 2 * (union * kept - disc * (1 - Math.Exp(-200 * union))) / (disc * union * (union - disc)) / Math.Pow(kept / disc, 2);
    }
}
