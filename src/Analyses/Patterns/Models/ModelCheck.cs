using ActorGeo.Analyses.Patterns.Envelopes;
using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Analyses.Patterns.Processes;
using ActorGeo.Contracts.Work;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Patterns.Fitting;
using ActorGeo.Statistics.Patterns.Gibbs;
using ActorGeo.Statistics.Patterns.Intensity;
using ActorGeo.Statistics.Patterns.Summaries;
using ActorGeo.Statistics.Patterns.Testing;
using MathNet.Numerics.Statistics;

namespace ActorGeo.Analyses.Patterns.Models;

/// <summary>The parametric bootstrap of one study's model, and the tests of fit that it calibrates.</summary>
internal sealed class ModelCheck
{
    public const double Level = 0.05;

    private readonly ModelJob _job;
    private readonly BootstrapPlan _plan;
    private readonly Load _load;

    public ModelCheck(ModelJob job, Study study, ModelSearch search)
    {
        _job = job;
        Study = study;
        Search = search;
        ModelFit best = search.Best;
        var quadrature = new Quadrature(
            job.Data.Window,
            best.Model.Grids(best.Trend, job.Spec.Quadrature)[best.Refinement.Sufficient],
            best.Trend.Columns
        );
        Surface trend = quadrature.Surface(best.Fit.Coefficients);
        double? cell = job.IsPoisson ? null : job.Targets.Spec.Cell ?? job.Data.Window.Bounds.LongerSide / 64;
        Layout = new(best.Trend, quadrature);
        Occupancy = cell is double size ? new(job.Data.Window, size, site => trend[site]) : null;
        _plan = new(
            search.Data,
            best.Model,
            best.Refinement.Sufficient,
            best.Fit.Coefficients,
            (int?)job.Cluster,
            job.Radii.Max,
            job.Radii.Steps,
            job.Spec.Guan!,
            job.Spec.Smoothing!.Value,
            cell,
            job.Spec.Seed
        );

        Interaction? interaction = best.Model.Interaction?.ToInteraction();
        double growth = interaction?.Growth(best.Fit.Coefficients[^interaction.Count..]) ?? 1;
        double mass = job.Cluster is null
            ? Vectors.Dot(trend.Values, quadrature.Areas) * study.Pattern.Types.Count
            : trend.Values.Max() * job.Data.Window.Bounds.Area;
        bool feasible = mass * growth <= ProcessReader.MaxEvents;
        if (!feasible)
        {
            Warn(
                double.IsFinite(growth)
                    ? "The fitted model is too intense to simulate, so it has no bootstrap and no test of fit. "
                        + "Use a simpler trend, or a smaller radius."
                    : "The fitted γ is above 1, which defines no process: these events cluster. "
                        + "So there are no standard errors and no test of fit. Use 'geyer', 'area-interaction' or a cluster model."
            );
        }

        double simulation = interaction is null ? 1e-7 * mass : ProcessFamily.GibbsSeconds(interaction, mass, GibbsProcess.UsualSweeps);
        _load = new(
            1 + (feasible ? job.Spec.Simulations : 0),
            job.RoundSeconds(study, best.Trend, quadrature.Grid, feasible ? simulation : 0)
        )
        {
            // A cluster model is fitted to the whole of K, so its rounds are not cut. Weights make a pair three times as dear.
            PairSeconds = job.Cluster is null ? 3 * Replicates.PairSeconds(job.Data.Window, study.Pattern.Count, job.Radii.Max) : 0,
            Crowding = Replicates.Crowding(job.Data.Window, study.Pattern.All, job.Radii.Max),
        };
    }

    public Study Study { get; }

    public ModelSearch Search { get; }

    public DiagnosticLayout Layout { get; }

    /// <summary>Null for a Poisson model, which needs none.</summary>
    public Occupancy? Occupancy { get; }

    /// <summary>The events' own first; then those of the simulations whose fit converged.</summary>
    public IReadOnlyList<Round> Rounds { get; private set; } = [];

    /// <summary>The inhomogeneous K and L under the fitted model.</summary>
    public IReadOnlyList<TestedCurve> Curves { get; private set; } = [];

    /// <summary>For each radius, Guan's (D − bias) / sd. Large values mean a poor fit.</summary>
    public IEnumerable<(double Radius, TestResult Result)> Guan =>
        _plan.Guan.Select(
            (radius, g) =>
            {
                double[] values = [.. Rounds.Select(round => round.Guan[g])];
                (double bias, double sd) = values.Skip(1).MeanStandardDeviation();
                return (radius, MonteCarlo.Upper(values) with { Statistic = (values[0] - bias) / sd });
            }
        );

    /// <summary>Each variable's cumulative residuals, among those of the simulations.</summary>
    public IEnumerable<(LurkingVariable Variable, Envelope Envelope, Interval[] Band)> Lurking =>
        Layout.Variables.Select(
            (variable, v) =>
            {
                var envelope = new Envelope([.. Rounds.Select(round => round.Lurking[v])]);
                return (variable, envelope, envelope.Pointwise(MonteCarlo.Rank(Rounds.Count - 1, Level)));
            }
        );

    public Stage Stage() =>
        Replicates.Gathered<BootstrapPlan, Round>("Bootstrapping", BootstrapKernel.Name, _plan, [_load], Fold, Round.Add);

    public void Warn(string message) => _job.Data.Inputs.Warnings.Add(Study.Title(message));

    private void Fold(int study, IReadOnlyList<Round> rounds)
    {
        Rounds = [.. rounds.Where((round, r) => r == 0 || round.Coefficients.Length > 0)];
        if (Rounds.Count < rounds.Count)
        {
            Warn(
                $"The fit did not converge on {rounds.Count - Rounds.Count} of the {rounds.Count - 1} simulations. "
                    + "They are left out of the standard errors and the tests."
            );
        }

        TestedCurve Curve(Summary kind, Func<double, double> fromK) =>
            new(
                [.. Rounds.Select(round => round.K.Select(fromK).ToArray())],
                _job.Radii.Map(r => fromK(Math.PI * r * r)),
                _job.Radii,
                theoryIsMean: false,
                rank: 1,
                Level
            )
            {
                Study = Study,
                Function = new(kind, Inhomogeneous: true),
                Name = $"{kind}inhom",
            };
        Curves = [Curve(Summary.K, k => k), Curve(Summary.L, k => Math.Sqrt(k / Math.PI))];
    }
}
