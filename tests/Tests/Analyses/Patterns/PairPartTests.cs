using ActorGeo.Analyses;
using ActorGeo.Analyses.Patterns.Bandwidths;
using ActorGeo.Analyses.Patterns.Envelopes;
using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Analyses.Patterns.Models;
using ActorGeo.Client;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns;
using ActorGeo.Statistics.Patterns.Summaries;
using ActorGeo.Tests.Statistics.Patterns;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Analyses.Patterns;

/// <summary>The pairs of an expensive pattern are cut into units.</summary>
public class PairPartTests : FireJobs
{
    private static readonly SiteGroups Square = SiteGroups.Of(Shapes.Square);
    private static readonly SiteGroups TwoTypes = SiteGroups.Of(
        new Pattern([Shapes.Square.Uniform(500, new(1)), Shapes.Square.Uniform(300, new(2))], 1)
    );

    [Theory]
    [InlineData("Isotropic")]
    [InlineData("Border")]
    [InlineData("Translation")]
    public void The_parts_of_every_summary_function_add_up_to_the_whole(string correction)
    {
        string[] functions = [.. SummaryFunction.All.Select(function => function.Name)];
        int kind = (int)Enum.Parse<Correction>(correction);
        var plan = new EnvelopePlan(Square, [TwoTypes], functions, 0.08, 8, kind, true, "csr", null, [0.2], 0, null, true, 1);

        AssertPartsAddUp(() => new EnvelopeKernel(plan), 3, PatternSummary.Add, summary =>
            [.. summary.Sums, .. summary.Observed?.Theory ?? [], .. summary.Observed?.Variances ?? []]
        );
    }

    [Fact]
    public void The_parts_of_Diggles_criterion_add_up_to_the_whole()
    {
        var plan = new BandwidthPlan(Square, [TwoTypes], "diggle", 0, [0.01, 0.03], 0, 1);
        AssertPartsAddUp(() => new BandwidthKernel(plan), 1, Replicates.Add, criterion => [criterion]);
    }

    [Fact]
    public void The_parts_of_a_models_check_add_up_to_the_whole()
    {
        var data = new ModelData(Square, SiteGroups.Of(new Pattern(TwoTypes.ToPattern().All)), [], 24);
        var plan = new BootstrapPlan(data, new("x + y", null, 0), 0, [6.7, 0, 0], null, 0.1, 5, [0.15], 0.1, null, 1);

        AssertPartsAddUp(() => new BootstrapKernel(plan), 3, Round.Add, round =>
            [round.K, round.Coefficients, round.Guan, round.Smoothed, .. round.Lurking]
        );
    }

    [Theory]
    [InlineData(1, 20, 0.2, 80)] // The observed pattern alone.
    [InlineData(1, 5000, 0.2, 256)]
    [InlineData(4, 5, 1, 20 + 3 * 11)] // Too few simulations to fill a cluster.
    [InlineData(100, 40, 0.2, 160 + 99 * 3)]
    [InlineData(1000, 40, 0.2, 160 + 999)]
    [InlineData(20, 1, 60, 4 + 19)] // Every part would wait for its pattern's simulation.
    [InlineData(1000, 0.001, 0.00105, 21)] // Cheap replicates stay in batches.
    public void Units_are_cut_by_fixed_rates(int replicates, double pairs, double rest, int units)
    {
        Batch[] batches = [.. new Load(replicates, pairs + rest) { PairSeconds = pairs }.Batches(0)];

        Assert.Equal(units, batches.Length);
        Assert.Equal(
            Enumerable.Range(0, replicates),
            batches.Where(batch => batch.Part == batch.Parts - 1).SelectMany(batch => Enumerable.Range(batch.First, batch.Count))
        );
    }

    [Theory]
    [InlineData("kind: envelope\nfunctions: K\nr: 0.02\nsimulations: 0")]
    [InlineData("kind: envelope\nfunctions: Kinhom\nr: 0.02\nsimulations: 0\nintensity: {bandwidth: {method: diggle, to: 0.005}}")]
    public void A_job_on_one_dense_cluster_is_cut_although_uniform_events_would_be_cheap(string job)
    {
        // 3,600 million pairs in range, where uniform events would have 5 million.
        Site[] events = Shapes.Square.Uniform(60_000, new(3));
        File.WriteAllLines(
            Scratch["dense.csv"],
            ["x,y", .. events.Select(site => FormattableString.Invariant($"{0.51 + site.X / 100},{0.51 + site.Y / 100}"))]
        );
        JobPackage package = JobPacker.Pack(Scratch.Write("job.yaml", job + "\ndata: {file: dense.csv, crs: none}\nwindow: [0, 1, 0, 1]"));
        IEnumerable<Stage> stages = new AnalysisCatalog().Open(package).Run(Scratch["out"], new MemoryStorage(package.Contents.Values));

        Assert.InRange(stages.First().Units, 32, 256);
    }

    /// <summary>Runs a stage uncut, then cut on one thread, and then cut on several threads from its last unit back.</summary>
    private static void AssertPartsAddUp<T>(Func<ReplicateKernel<T>> open, int replicates, Func<T, T, T> add, Func<T, double[][]> curves)
    {
        double[] Run(Load load, int threads, int leastUnits)
        {
            double[] values = [];
            void Fold(int study, IReadOnlyList<T> results) => values = [.. results.SelectMany(curves).SelectMany(curve => curve)];
            Stage stage = Replicates.Gathered("", "", 0, [load], Fold, add);
            ReplicateKernel<T> kernel = open();
            byte[][] outputs = new byte[stage.Units][];
            Parallel.For(0, stage.Units, new() { MaxDegreeOfParallelism = threads }, turn =>
            {
                int unit = threads == 1 ? turn : stage.Units - 1 - turn;
                outputs[unit] = kernel.Run(unit, 0, stage.UnitInput(unit), default).Output;
            });
            foreach ((int unit, byte[] output) in outputs.Index())
            {
                stage.Fold(unit, [output]);
            }

            Assert.InRange(stage.Units, leastUnits, 256);
            return values;
        }

        var dear = new Load(replicates, 1.3) { PairSeconds = 1.25 };
        double[] whole = Run(new(replicates, 1e-3), 1, 1);
        double[] cut = Run(dear, 1, 5 * replicates);

        // One pair in 10,000 that is lost, or counted twice, is far beyond this tolerance.
        Assert.Contains(whole, double.IsNormal);
        Assert.Equal(whole, cut, (a, b) => a.Equals(b) || Math.Abs(a - b) <= 1e-11 * Math.Abs(a));
        Assert.Equal(cut, Run(dear, 4, 5 * replicates));
    }
}
