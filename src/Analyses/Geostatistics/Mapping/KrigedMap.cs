using ActorGeo.Analyses.Geostatistics.Kernels;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Work;
using ActorGeo.Reports.Pages;
using ActorGeo.Statistics.Averaging;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Vecchia;

namespace ActorGeo.Analyses.Geostatistics.Mapping;

/// <summary>Kriging at the targets.</summary>
internal sealed class KrigedMap : IMapping
{
    /// <summary>To find the quantiles of a mixture at one target.</summary>
    private const double MixingSeconds = 4e-6;

    private readonly Survey _survey;
    private readonly Search _search;
    private readonly Destinations _places;

    public KrigedMap(Survey survey, Search search, Destinations places)
    {
        _survey = survey;
        _search = search;
        _places = places;
    }

    public IEnumerable<string> Warnings =>
        _survey
            .Responses.Where(response => _places.Blocks is not null && response.Formula.Transform.Power != 1)
            .Select(response =>
                $"Block kriging averages {response.Formula.Left}. The results for {response.Name} undo that transform, which gives "
                + $"{(response.Formula.Transform.Power == 0 ? "a geometric" : "a power")} mean, not the arithmetic one. 'kind: "
                + "simulate' gives the arithmetic mean."
            );

    public Cost Cost
    {
        get
        {
            Map map = _places.Map;
            double seconds = SecondsPerTarget(CentredBlocks.LeastOrder) + map.Schema.Width * MapWork.SecondsPerValue;
            return new(_search.SetUpSeconds + map.CountThroughTime * seconds, map.SharedBytes, map.BytesPerThread);
        }
    }

    public double Jitter => Note(KrigingPredictor.Jitter);

    public Adaptation Adaptation => new(Note(KrigingPredictor.VarianceShare), Note(KrigingPredictor.DirectionShare));

    public string Method =>
        "Kriging with one model gives a normal distribution on each formula's scale. Its quantiles and class probabilities carry "
            + "over to the data's scale "
        + "exactly, and the mean and standard deviation there are those of the back-transformed distribution.";

    public IEnumerable<Stage> Stages(AveragedModel[] models, ResultFolder results) =>
        _places.Surface.Stages(Work(models, _places.Map.Count), results);

    /// <param name="targets">How many of the map's are predicted.</param>
    public MapWork Work(AveragedModel[] models, int targets)
    {
        int order = models.Max(one => _places.Blocks?.Order(one.Model) ?? 1);
        SurfaceMap surface = _places.Surface;
        var kriging = KrigingData.Of(_survey.Observations, models, _search.Neighbourhood);
        var extent = new MapExtent(surface.Map.Census.X, surface.Map.Census.Y, targets);
        byte[] packed = Packing.Pack(new KrigingModel(kriging, _places.Averaging(order), surface.Shape, surface.Questions, extent));
        double seconds = SecondsPerTarget(order) + (models is [{ Scale.Power: 1 }] ? 0 : MixingSeconds);
        return MapWork.Of("Kriging", KrigingPredictor.Name, packed, surface.Map, seconds, targets: targets);
    }

    public void Show(Report report) { }

    /// <summary>Whether that is likely. It is the nodes that find whether the model allows it.</summary>
    private bool UsesPatches =>
        _search.Neighbourhood is null
        && _places.Blocks is null
        && _survey.IsFlat
        && _survey.Responses.Length == 1
        && KrigingPatch.Pays(_places.Map.Count, _survey.Observations.Sites.Length);

    /// <summary>With a target's share of building the patches.</summary>
    private double SecondsInPatch => 3e-6 + 0.1 * _search.SecondsPerTarget();

    private double Note(string name) => _places.Surface.Totals.Digest.Notes[name];

    private double SecondsPerTarget(int order) =>
        (UsesPatches ? SecondsInPatch : _search.SecondsPerTarget(_places.Blocks?.NodeCount(order) ?? 1))
        + (
            _places.Blocks is PolygonBlocks
                ? 2e-4 + 7 * (_search.Neighbourhood is null ? 0 : _search.SecondsPerTarget(PolygonTargets.Nodes))
                : 0
        );
}
