using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Formats.Tables;
using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using ActorGeo.Reports.Pages;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Ensembles.Planning;

/// <summary>Where to measure next: the stage that chooses among the candidates, and its results.</summary>
internal sealed class NewStations : IMapQuestion
{
    private const string Key = "new_stations";

    /// <summary>The covariance of every candidate with every target is held, under the exact algebra of the observations.</summary>
    private const int MostTargets = 2500,
        UsualCandidates = 1000,
        MostCandidates = 3000,
        MostValues = 5000;

    private const double BudgetBytes = 200e6;

    /// <summary>With more stations, exchanges would take longer than they are worth.</summary>
    private const int MostExchanged = 20;

    private readonly JobInputs _inputs;
    private readonly NewStationsSpec _spec;
    private readonly EnsembleShape _shape;
    private readonly PointTargets? _candidates;
    private readonly bool _classifies;
    private Action<Report>? _section;

    /// <param name="covariates">All that any of the job's formulas need.</param>
    public NewStations(JobInputs inputs, NewStationsSpec spec, SurfaceMap surface, EnsembleShape shape, Variables covariates)
    {
        _inputs = inputs;
        _spec = spec;
        _shape = shape;
        _classifies = spec.Goal is null ? surface.Row.Classified.Length > 0 : spec.Goal == "misclassification";
        _candidates = spec.Candidates is { } file ? new(inputs, file, new(), surface.Workspace, covariates, $"{Key}.candidates") : null;
        int offered = _candidates is null ? Math.Min(surface.Map.Count, UsualCandidates) : CandidateMap(surface).Count;
        inputs.Refuse(
            (Key, surface.AreBlocks, "stations are placed for a map of points or cells. Remove 'block'."),
            (
                Key,
                shape.Parts < surface.Responses.Count,
                "it takes one response, or the several of 'kind: bayes'. Keep the response that matters most."
            ),
            (
                Key,
                shape.Values > MostValues,
                $"it takes at most {MostValues:N0} observations, and there are {shape.Values:N0}. Keep those of the part that you "
                    + "will survey, with 'data.where'."
            ),
            ($"{Key}.goal", _classifies && surface.Row.Classified.Length == 0, "no response has 'classes'. Give some, or use 'variance'."),
            ($"{Key}.candidates", offered > MostCandidates, $"there are {offered:N0}, and the limit is {MostCandidates:N0}. Thin them."),
            ($"{Key}.count", spec.Count > offered, $"there are only {offered:N0} usable candidates. Ask for fewer stations.")
        );
        double pairs = (double)offered * Math.Min(surface.Map.Count, MostTargets) * shape.Parts * Members(offered);
        Cost = new(
            pairs * (2e-10 * shape.Values + (Rounds + 1) * spec.Count * (5e-9 + 1e-10 * spec.Count)),
            0,
            (long)(12 * pairs) + 8L * shape.Values * 8000
        );
    }

    public Cost Cost { get; }

    public Setting Setting =>
        new(
            "New stations",
            $"{_inputs.Mark(_inputs.Document.Has($"{Key}.count") ? $"{Key}.count" : Key, _spec.Count)}, among "
                + $"{_inputs.Mark($"{Key}.candidates", _spec.Candidates?.Path ?? "the targets")}, to reduce the "
                + $"{_inputs.Mark($"{Key}.goal", Goal)}"
        );

    private string Goal => _classifies ? "misclassification" : "variance";

    private int Rounds => _spec.Count <= MostExchanged ? 3 : 0;

    public IEnumerable<Stage> Stages(Ensemble ensemble, ResultFolder results)
    {
        SurfaceMap surface = ensemble.Surface;
        MapImage image = surface.Sample(MostTargets);
        Map offered = _candidates is null ? surface.Map : CandidateMap(surface);
        int[] places = _candidates is null ? [.. surface.Sample(UsualCandidates).Shown] : offered.All.Blocks;
        if (_candidates?.Frame.RowsWhere(place => offered.Census.Usable[place] == 0) is { } rows)
        {
            _inputs.Warn(
                $"{_candidates.Source}, {rows}: a coordinate or a covariate is missing, or a level is unknown, so no station is "
                    + "placed there."
            );
        }

        EnsembleSample sample = ensemble.Sample(Members(places.Length));
        Placement placement = null!;
        yield return new Stage
        {
            Title = "Placing stations",
            Worker = WorkerKind.Tile,
            Kernel = PlacementKernel.NameOf(_shape.Family),
            Input = Packing.Pack(
                new PlacementPlan(
                    sample.Models,
                    sample.Members,
                    new(surface.Map.All.Targets, [.. image.Shown]),
                    new(offered.All.Targets, places),
                    _classifies ? Array.ConvertAll(surface.Questions, question => question.Breaks) : null,
                    Math.Min(_spec.Count, places.Length),
                    Rounds
                )
            ),
            Units = 1,
            Fold = (_, outputs) => placement = Packing.Unpack<Placement>(outputs[0]),
        };

        Site[] written = Array.ConvertAll(placement.Places, offered.Written);
        results.Locate("new_stations.csv", offered.System, "gain");
        using CsvWriter csv = results.Csv("new_stations.csv", "order", "point", "x", "y", "goal", "before", "after", "gain");
        foreach ((int i, Site site) in written.Index())
        {
            double[] losses = placement.Losses;
            csv.Write(i + 1, placement.Places[i] + 1, site.X, site.Y, Goal, losses[i], losses[i + 1], losses[i] - losses[i + 1]);
        }

        _section = report => Write(report, placement, written, surface.Drawer.Over(image, marks: placement.Sites.ToSites()));
    }

    public void Write(Report report) => _section?.Invoke(report);

    private Map CandidateMap(SurfaceMap surface) => new(_candidates!, surface.Designs, new(), _ => { });

    /// <summary>The models of a mixture over which the loss is averaged.</summary>
    private int Members(int candidates)
    {
        double each = 8.0 * _shape.Parts * candidates * (MostTargets + candidates);
        return !_shape.IsMixture ? 1 : (int)Math.Clamp(BudgetBytes / each, 1, _shape.Values > 1000 ? 2 : 8);
    }

    private void Write(Report report, Placement placement, Site[] written, MapDrawer maps)
    {
        static string Percent(double share) => $"{Display.Fixed(100 * share, "0.0")}%";
        double[] losses = placement.Losses;
        report.Section("Where to measure next");
        report.Paragraph(
            (written.Length == 1 ? "This station is" : $"These {written.Length} stations are")
                + (
                    _classifies
                        ? $" expected to bring the share of the map that is in a wrong class from {Percent(losses[0])} to {Percent(losses[^1])}."
                        : $" expected to take {Percent(1 - losses[^1])} off the mean variance of the map."
                )
                + " They are numbered by their gain, each given those before it."
        );
        report.Show(
            FigureSize.Wide,
            maps.Continuous(
                _classifies
                    ? "New stations, and the fall in the chance of a wrong class"
                    : "New stations, and the fall in variance over its mean",
                placement.Gains,
                Palette.Probability
            )
        );
        report.Table(
            ["Station", "x", "y", _classifies ? "Then in a wrong class" : "Variance left", "Gain, in percentage points"],
            written.Select(
                string[] (site, i) =>
                    [
                        $"{i + 1}",
                        Display.Number(site.X, 7),
                        Display.Number(site.Y, 7),
                        Percent(losses[i + 1]),
                        Display.Number(100 * (losses[i] - losses[i + 1]), 2),
                    ]
            )
        );
        report.Note("The gains take the model's parameters as they are now. What the new stations would teach about those is not counted.");
    }
}
