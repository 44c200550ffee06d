using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns;
using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Processes;
using ActorGeo.Statistics.Patterns.Summaries;
using ActorGeo.Statistics.Patterns.Testing;
using ActorGeo.Statistics.Patterns.Windows;
using ActorGeo.Statistics.Randomness;

namespace ActorGeo.Tests.Statistics.Patterns;

/// <summary>Every test rejects at its nominal rate under its null model.</summary>
public class TestSizeTests
{
    private const int Trials = 400;

    private static readonly Window Polygon = Shapes.Random(3, 12);

    [Theory]
    [InlineData("csr", "L")]
    [InlineData("csr", "G")]
    [InlineData("random-labelling", "Lcross")]
    [InlineData("toroidal-shift", "Lcross")]
    public void The_global_tests_are_exact_and_their_bands_agree_with_them(string model, string function)
    {
        // The labels are dealt at random over clusters, and the shifted types are independent clusters, so neither is Poisson.
        var clusters = new NeymanScott(15, 3, new(KernelShape.Gaussian, 0.02));
        Window window = model == "csr" ? Polygon : Shapes.Square;
        var radii = new Radii(0.2 * window.Bounds.ShorterSide, 12);
        (double Dclf, GlobalTest Mad, GlobalTest Erl, double[] Observed)[] trials =
        [
            .. Enumerable
                .Range(0, Trials)
                .Select(seed =>
                {
                    var random = new RandomStream(seed);
                    Pattern observed =
                        model == "csr"
                            ? new(window.Uniform(60, random))
                            : new([clusters.Simulate(window, random, default).From, clusters.Simulate(window, random, default).From], 1);
                    IPointProcess process = model switch
                    {
                        "csr" => new CompleteRandomness(observed),
                        "random-labelling" => new RandomLabelling(observed),
                        _ => new ToroidalShift(observed),
                    };
                    observed = model == "random-labelling" ? process.Simulate(window, random, default) : observed;
                    var estimator = new SummaryEstimator(
                        [SummaryFunction.Find(function)],
                        new(window, function == "G" ? Correction.None : Correction.Isotropic, radii.Max),
                        radii,
                        observed,
                        null
                    );
                    var envelope = new Envelope([
                        .. Enumerable
                            .Range(0, 20)
                            .Select(i => estimator.Estimate(i == 0 ? observed : process.Simulate(window, random, default), default)[0]),
                    ]);
                    return (envelope.Dclf(radii.Step).P, envelope.Mad(0.1), envelope.ExtremeRankLength(0.1), envelope.Observed);
                }),
        ];
        Shapes.AssertNominal(trials.Select(trial => trial.Dclf));
        Shapes.AssertNominal(trials.Select(trial => trial.Mad.Result.P));
        Shapes.AssertNominal(trials.Select(trial => trial.Erl.Result.P));
        static bool Leaves(double[] curve, GlobalTest test) =>
            curve.Zip(test.Band).Any(step => step.First < step.Second.Low - 1e-9 || step.First > step.Second.High + 1e-9);
        Assert.All(trials, trial => Assert.Equal(trial.Mad.Result.P <= 0.1, Leaves(trial.Observed, trial.Mad)));
        Assert.All(trials.Where(trial => Leaves(trial.Observed, trial.Erl)), trial => Assert.InRange(trial.Erl.Result.P, 0, 0.1));
    }

    [Fact]
    public void The_quadrat_and_Donnelly_tests_have_their_size()
    {
        var quadrats = new Quadrats(Polygon, 4, 3);
        Shapes.AssertNominal(Enumerable.Range(0, 2000).Select(seed => quadrats.P(quadrats.ChiSquare(Polygon.Uniform(300, new(seed))))));
        Shapes.AssertNominal(
            Enumerable
                .Range(0, 2000)
                .Select(seed =>
                    ClarkEvans.Donnelly(Shapes.Square, 60, ClarkEvans.Ratio(Shapes.Square, Shapes.Square.Uniform(60, new(seed)))).P
                )
        );
    }

    [Fact]
    public void The_Clark_Evans_test_and_the_analyses_of_scale_have_their_size()
    {
        double[][] trials =
        [
            .. Enumerable
                .Range(0, Trials)
                .Select(seed =>
                {
                    var random = new RandomStream(seed);
                    var observed = new Pattern([Polygon.Uniform(110, random), Polygon.Uniform(90, random)], 1);
                    ScaleTest[] tests =
                    [
                        .. ScaleAnalysis
                            .Of(Shapes.Square, new([Shapes.Square.Uniform(500, random), Shapes.Square.Uniform(500, random)], 1), 16)
                            .Where(test => test.Grid.Columns == 16 && test.Analysis != "greig-smith"),
                        ScaleAnalysis.Of(Polygon, observed, 16)[0],
                    ];
                    Site[][] patterns = [observed.All, .. Enumerable.Range(0, 19).Select(_ => Polygon.Uniform(200, random))];
                    return tests
                        .Select(test => patterns.Select((events, i) => test.Statistic(events, i == 0 ? null : random)))
                        .Append(patterns.Select(events => ClarkEvans.Ratio(Polygon, events)))
                        .Select(values => MonteCarlo.TwoSided([.. values]).P)
                        .ToArray();
                }),
        ];
        Assert.All(Enumerable.Range(0, 4), test => Shapes.AssertNominal(trials.Select(trial => trial[test])));
    }

    [Fact]
    public void Meads_and_Besags_statistics_match_a_count_by_hand()
    {
        // The 2 × 2 quarters hold 6, 0, 3 and 0 events of the first type, and the second type mirrors the first in one of them.
        Site[] At(params (int Column, int Row, int Count)[] cells) =>
            [.. cells.SelectMany(cell => Enumerable.Repeat(new Site((cell.Column + 0.5) / 4, (cell.Row + 0.5) / 4), cell.Count))];
        Site[] first = At((0, 0, 1), (1, 0, 2), (0, 1, 3), (0, 2, 3)),
            second = At((0, 0, 2), (1, 0, 1), (1, 1, 3));
        Assert.Equal(
            6 + 6 + 3 + 3 + 3,
            ScaleAnalysis.Of(Shapes.Square, new(first), 4).Single(test => test.Analysis == "mead").Statistic([], null)
        );
        Assert.Equal(
            -1,
            ScaleAnalysis.Of(Shapes.Square, new([first, second], 1), 4).First(test => test.Analysis == "besag").Statistic([], null)
        );
    }
}
