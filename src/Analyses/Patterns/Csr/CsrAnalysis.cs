using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Patterns.Kernels;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Reports;
using ActorGeo.Reports.Pages;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Patterns.Testing;

namespace ActorGeo.Analyses.Patterns.Csr;

/// <summary>The job kind <c>csr</c>: tests of complete spatial randomness, analyses of scale, and the Dirichlet tessellation.</summary>
internal sealed class CsrAnalysis : IJobKind
{
    private const int MaxQuadrats = 250_000,
        MaxTiles = 200_000;

    private readonly CsrSpec _spec;
    private readonly EventData _data;
    private readonly Study[] _studies;

    public CsrAnalysis(JobInputs inputs, CsrSpec spec)
    {
        _data = new EventData(inputs, spec, ("by", spec.By), ("types", spec.Types?.Column));
        _studies = _data.WithAtLeast(
            2,
            _data.Studies(spec.By).Select(study => spec.Types is null ? study : _data.Typed(study, spec.Types))
        );
        _spec = _data.Resolve(spec);
        inputs.Forbid("types.symmetric", "Besag's analysis treats both types alike.");
        if (
            spec.Quadrats is { } given
            && (given.Length is not (1 or 2) || given.Min() < 1 || (double)given[0] * given[^1] is < 2 or > MaxQuadrats)
        )
        {
            throw inputs.Error("quadrats", $"give [columns, rows], for 2 to {MaxQuadrats:N0} quadrats in all.");
        }

        if (spec.Scales is int side && (side is 1 or 2 || (side > 0 && !int.IsPow2(side))))
        {
            throw inputs.Error("scales", "give a power of two from 4 to 256, or 0 for no analysis of scale.");
        }

        if (spec.Types is not null && (spec.Scales == 0 || _studies[0].Pattern.Target == 0))
        {
            throw inputs.Error("types", "Besag's analysis of scale needs two different types, and 'scales' above 0.");
        }

        if (spec.Dirichlet && _data.Events.Count > MaxTiles)
        {
            throw inputs.Error("dirichlet", $"the limit is {MaxTiles:N0} events. Select fewer with 'data.where' or the window.");
        }

        _spec = _studies is [var only] ? _spec with { Quadrats = QuadratsOf(only), Scales = ScalesOf(only) } : _spec;
    }

    public JobSpec Resolved => _spec;

    public IReadOnlyList<string> Description => [.. Settings.Select(setting => setting.ToString())];

    public Cost Cost =>
        Replicates.Cost(
            _data,
            Loads.Sum(load => load.Total) + (_spec.Dirichlet ? 1e-4 * _data.Events.Count : 0),
            30.0 * _spec.Simulations + (_spec.Dirichlet ? 60.0 * _data.Events.Count : 0),
            0
        );

    private IReadOnlyList<Load> Loads =>
        [
            .. _studies.Select(study => new Load(
                _spec.Simulations + 1,
                2e-5 + 3e-7 * study.Pattern.Count + 5e-8 * (Math.Pow(ScalesOf(study), 2) + QuadratsOf(study)[0] * QuadratsOf(study)[1])
            )),
        ];

    private IEnumerable<Setting> Settings =>
        [
            .. _data.Settings(),
            new(
                "Quadrats",
                _data.Inputs.Mark(
                    "quadrats",
                    Spelling.List([.. _studies.Select(study => string.Join(" × ", QuadratsOf(study))).Distinct()])
                )
            ),
            new(
                "Analyses of scale",
                _data.Inputs.Mark(
                    "scales",
                    _spec.Scales == 0 ? "none" : $"from {Spelling.List([.. _studies.Select(ScalesOf).Distinct()])} quadrats a side"
                )
            ),
            new("Simulations", _data.Inputs.Mark("simulations", _spec.Simulations)),
        ];

    public IEnumerable<Stage> Run(ResultFolder results)
    {
        var plan = new CsrPlan(
            SiteGroups.Of(_data.Window),
            SiteGroups.Of(_studies),
            [.. _studies.Select(QuadratsOf)],
            [.. _studies.Select(ScalesOf)],
            _spec.Seed
        );
        var tessellations = new Lazy<Figure[]>(() =>
            _spec.Dirichlet ? Tessellation.Write(results, _data, Study.Headers(_spec), _studies) : []
        );
        var found = new List<CsrResult>();
        void Fold(int s, IReadOnlyList<double[]> replicates) =>
            found.Add(
                new(
                    _studies[s],
                    _data.Window,
                    new(_data.Window, plan.Quadrats[s][0], plan.Quadrats[s][1]),
                    ScaleAnalysis.Of(_data.Window, _studies[s].Pattern, plan.Scales[s]),
                    replicates
                )
            );
        yield return Replicates.Gathered<CsrPlan, double[]>("Simulating", CsrKernel.Name, plan, Loads, Fold) with
        {
            Meanwhile = () => _ = tessellations.Value,
        };

        CsrTables.Write(results, Study.Headers(_spec), _data.Window, found);
        results.Locate("quadrats.csv", _data.Plane.System, "observed");
        Report report = new CsrReport(_data, _spec).Build(found, tessellations.Value);
        report.Method(
            "Under complete spatial randomness the events are independent, and as likely anywhere in the window. Every test is two-sided. The quadrat test takes its p-value from the χ² distribution, and Donnelly's "
                + "from the normal. Where a quadrat expects fewer than five events, or the window is no rectangle, the findings use the simulations instead. These tests cannot tell clustering from a varying intensity; an envelope of Kinhom can.",
            Settings,
            _spec
        );
        results.Write(report, _data.Inputs);
    }

    /// <summary>Nearly square, and holding about sixteen events, or more where that would take over 64 quadrats.</summary>
    private int[] QuadratsOf(Study study)
    {
        Grid usual = Grid.Over(_data.Window.Bounds, Math.Sqrt(_data.Window.Area / Math.Clamp(study.Pattern.Count / 16.0, 2, 64)), 1, 64);
        return _spec.Quadrats is { } given ? [given[0], given[^1]] : [usual.Columns, usual.Rows];
    }

    /// <summary>So that the smallest quadrats hold about one event.</summary>
    private int ScalesOf(Study study) =>
        _spec.Scales
        ?? 1 << Math.Clamp((int)Math.Round(Math.Log2(study.Pattern.Count * _data.Window.Bounds.Area / _data.Window.Area) / 2), 3, 6);
}
