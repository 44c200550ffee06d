using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Reports.Maps;
using ActorGeo.Reports.Pages;
using ActorGeo.Statistics.Numerics;
using ActorGeo.Statistics.Simulation;

namespace ActorGeo.Analyses.Ensembles.Zones;

/// <summary>The stages that draw joint realisations of a map, and give its zones' figures, its excursion sets, and the kept ones.</summary>
internal sealed class JointRealisations : IMapQuestion
{
    private const int UsualRealisations = 500;
    private const int DrawnRealisations = 3;

    /// <summary>The targets times the parts, of which each thread holds a batch.</summary>
    private const int MostWholeValues = 2_000_000;

    /// <summary>The values that wait in the job's storage: kept realisations, or sums of zones.</summary>
    private const long MostStored = 200_000_000;

    /// <summary>A block of a raster is held with all of its bands.</summary>
    private const int MostBands = 200;

    /// <summary>
    /// The key of the random numbers, after the seed. A job that simulates uses that of its own realisations, which is 0.
    /// </summary>
    private const int Stream = 100;

    /// <summary>The borders of more zones would hide a map.</summary>
    private const int MostOutlines = 300;

    private readonly JobInputs _inputs;
    private readonly EnsembleShape _shape;
    private readonly ZonesSpec? _spec;
    private readonly Zone[] _outlines;

    /// <summary>Each outline at each time.</summary>
    private readonly Zone[] _zones;
    private readonly int _kept;
    private readonly int _count;
    private ZoneResults? _results;
    private ExcursionSections? _sections;
    private Action<Report>? _writeChanges;

    /// <param name="spec">Null for a job that only keeps realisations.</param>
    public JointRealisations(JobInputs inputs, ZonesSpec? spec, int kept, SurfaceMap surface, EnsembleShape shape)
    {
        _inputs = inputs;
        _shape = shape;
        _spec = spec;
        _kept = kept;
        _count = Math.Max(kept, spec is null ? 0 : spec.Realisations ?? Math.Max(UsualRealisations, shape.Simulated ?? 0));
        _outlines = spec is null ? [] : ZoneSet.Read(inputs, spec, surface.Workspace);
        string[]? times = surface.Map.Targets.Times?.Texts;
        _zones = times is null ? _outlines : [.. _outlines.SelectMany(zone => times.Select(time => zone with { Time = time }))];
        RequireRoom(surface);
        Cost = new RealisingWorkload(shape, surface, _count).Cost;
    }

    public Cost Cost { get; }

    public Setting Setting =>
        _spec is null
            ? new("Realisations", $"{_kept:N0} written")
            : new(
                "Zones",
                $"{(_spec.File is null ? "the whole map" : $"{_outlines.Length:N0} of {_spec.File}")}; "
                    + _inputs.Mark("zones.realisations", $"{_count:N0} joint realisations")
                    + (_kept > 0 ? $", of which {_kept:N0} are written" : "")
            );

    public IEnumerable<Stage> Stages(Ensemble ensemble, ResultFolder results)
    {
        // A large grid has been counted only now.
        SurfaceMap surface = ensemble.Surface;
        RequireRoom(surface);
        var workload = new RealisingWorkload(_shape, surface, _count);
        Piece[] pieces = workload.Pieces();
        var summaries = new KeptSummaries(
            surface.Shape,
            surface.Questions,
            surface.Totals.KeptColumns,
            [.. surface.Totals.Rows],
            _shape.Simulated is not null,
            surface.Map.Count,
            surface.Map.Schema.Slices
        );
        var figures = new ZoneFigures(surface.Shape, surface.Questions, ensemble.Bioclimate);
        surface.Zones =
            _outlines.Length > MostOutlines
                ? []
                : [.. _outlines.Select(zone => zone.ToDistrict(surface.Workspace.Window)).OfType<District>()];
        _results = _spec is null ? null : new(_zones, [.. figures.All()], surface, summaries, _count);
        List<PieceZones> located = [];
        if (_results is not null)
        {
            yield return Locating(
                new(surface.Map.All.Targets, pieces, summaries, Array.ConvertAll(_outlines, zone => zone.Region?.ToBinary())),
                located
            );
            WarnOfEmptyZones(_results, surface);
        }

        // The kept realisations are the first of their batches, so the first batches must span the models.
        EnsembleSample sample = ensemble.Sample(workload.BatchCount);
        int[] members = _shape.Simulated is null ? Weighting.Scatter(sample.Members) : sample.Members;
        RealisationBatch[] batches = workload.Batches(members, _kept);
        RealisingUnit[] units = workload.Units(batches, pieces, piece => located.ElementAtOrDefault(piece)?.Zones ?? [], figures.SumCount);
        BoundSide[] sides = _spec is null ? [] : ClassBounds.Sides(surface.Shape);
        var gathered = new Gathered(batches, sides.Length);
        long seed = _inputs.Document.Spec.Seed;
        int stream = _shape.Simulated is null ? Stream : 0;
        yield return new Stage
        {
            Title = "Drawing joint realisations",
            Worker = WorkerKind.Replicate,
            Kernel = RealisingKernel.NameOf(_shape.Family),
            Input = Packing.Pack(
                new RealisingPlan(
                    sample.Models,
                    surface.Map.All.Targets,
                    pieces,
                    batches,
                    summaries,
                    [.. located],
                    ensemble.Bioclimate,
                    seed,
                    stream
                )
            ),
            Units = units.Length,
            UnitInput = unit => Packing.Pack(units[unit]),
            Fold = (unit, outputs) => gathered.Add(units[unit], Packing.Unpack<Realised>(outputs[0])),
        };

        if (_results is not null)
        {
            yield return Summarising(
                new([.. gathered.Sums], batches, _results.Figures, figures.SumCount, [.. _results.Totals.Select(zone => zone.Weight)])
            );
            ZoneFiles.Write(results, _results);
        }

        int drawn = Math.Min(_kept, DrawnRealisations);
        MapSchema schema = ExcursionPredictor.Schema(surface.Responses, sides, _kept, drawn);
        ClassChanges? changes = ClassChanges.Of(surface, schema, gathered.Changes, _count);
        var map = new Map(surface.Map, schema.WithUnitsOf(surface));
        byte[] model = Packing.Pack(
            new ExcursionModel(summaries, gathered.Critical(), batches, Array.ConvertAll(gathered.Kept, kept => kept.ToArray()), changes)
        );
        long stored = sizeof(double) * (summaries.Columns.Length + (long)_kept * surface.Responses.Count);
        foreach (
            Stage stage in map.Schema.Width == 0
                ? []
                : map.Stages(MapWork.Of("Writing", ExcursionPredictor.Name, model, map, 0, stored), results)
        )
        {
            yield return stage;
        }

        _sections = map.Schema.Width == 0 ? null : new(surface, map.Result, sides, _kept, drawn);
        _writeChanges = report => changes?.Write(report, surface, map);
    }

    public void Write(Report report)
    {
        if (_results is not null)
        {
            new ZoneSection(_results, report).Write();
        }

        _writeChanges?.Invoke(report);
        _sections?.Write(report);
    }

    private Stage Locating(ZonePlan plan, List<PieceZones> located)
    {
        int[][] runs = [.. Enumerable.Range(0, plan.Pieces.Length).Chunk(4)];
        return new()
        {
            Title = "Locating zones",
            Worker = WorkerKind.Tile,
            Kernel = LocatingKernel.Name,
            Input = Packing.Pack(plan),
            Units = runs.Length,
            UnitInput = unit => Packing.Pack(runs[unit]),
            Fold = (_, outputs) =>
            {
                foreach (LocatedPiece piece in Packing.Unpack<LocatedPiece[]>(outputs[0]))
                {
                    located.Add(new(Array.ConvertAll(piece.Totals, totals => totals.Zone), piece.Members));
                    Array.ForEach(piece.Totals, _results!.Add);
                }
            },
        };
    }

    private Stage Summarising(ZoneSummaryPlan plan)
    {
        // Some two million values are a fifth of a second's sorting.
        int each = Math.Max(1, 2_000_000 / (plan.Figures.Length * plan.Batches.Length * FieldSimulator.Batch));
        return new()
        {
            Title = "Summarising zones",
            Worker = WorkerKind.Tile,
            Kernel = ZoneSummaryKernel.Name,
            Input = Packing.Pack(plan),
            Units = (_zones.Length + each - 1) / each,
            UnitInput = unit => Packing.Pack((unit * each, Math.Min(_zones.Length, (unit + 1) * each))),
            Fold = (_, outputs) => Array.ForEach(Packing.Unpack<ZoneSummary[][]>(outputs[0]), _results!.Add),
        };
    }

    private void WarnOfEmptyZones(ZoneResults results, SurfaceMap surface)
    {
        string[] empty = [.. _zones.Where((_, zone) => results.Totals[zone].Targets == 0).Select(zone => $"'{zone.Title}'")];
        if (empty.Length == _zones.Length)
        {
            throw new InputException(
                $"None of the {surface.Noun} that have a result lies in a zone{(_spec!.File is { } file ? $" of {file}" : "")}. Check "
                    + "its coordinates and their system."
            );
        }

        if (empty.Length > 0)
        {
            _inputs.Warn(
                $"{_spec!.File}: none of the {surface.Noun} lies in {Spelling.List(empty)}, so the figures there are empty. "
                    + "A zone that is small or narrow needs closer targets."
            );
        }
    }

    private void RequireRoom(SurfaceMap surface)
    {
        string key = _spec is null ? "realisations" : "zones";
        long targets = surface.Map.CountThroughTime;
        long bands = (long)_kept * surface.Responses.Count;
        long sums = (long)_zones.Length * new ZoneFigures(surface.Shape, surface.Questions, []).SumCount * _count;
        int most = new RealisingWorkload(_shape, surface, _count).IsWhole ? MostWholeValues / _shape.Parts : TargetSet.MostHeldCells;
        _inputs.Refuse(
            (key, surface.AreBlocks, "a zone averages the values at its targets itself. Remove 'block'."),
            (
                key,
                targets > most,
                $"joint realisations take at most {most:N0} {surface.Noun}, and there are {targets:N0}. Use fewer, or larger cells."
            ),
            (
                "realisations",
                surface.Map.IsGrid && bands * surface.Map.Schema.Slices > MostBands,
                $"a raster takes {MostBands} over all the responses. Ask for fewer."
            ),
            (
                "realisations",
                bands * targets > MostStored,
                $"these hold {bands * targets:N0} values, and the limit is {MostStored:N0}. Ask for fewer."
            ),
            (
                "zones.realisations",
                sums > MostStored,
                $"the zones, their figures and the realisations make {sums:N0} values, and the limit is {MostStored:N0}. Ask for "
                    + "fewer, or split the file."
            )
        );
    }

    /// <summary>What the units of realisations have given.</summary>
    private sealed class Gathered(RealisationBatch[] batches, int sides)
    {
        private readonly double[][]?[] _critical = new double[batches.Length][][];

        public List<StoredSums> Sums { get; } = [];

        public List<BlobRange> Changes { get; } = [];

        public List<BlobRange>[] Kept { get; } = Array.ConvertAll(batches, _ => new List<BlobRange>());

        public void Add(RealisingUnit unit, Realised realised)
        {
            Sums.AddRange(realised.Sums is null ? [] : [new(unit, realised.Sums)]);
            Changes.AddRange(realised.Changes is null ? [] : [realised.Changes]);
            foreach ((int place, int b) in unit.Batches.Index())
            {
                double[][] own = realised.Critical[place];
                _critical[b] = [.. own.Zip(_critical[b] ?? own, (these, earlier) => these.Zip(earlier, Math.Min).ToArray())];
                Kept[b].AddRange(realised.Kept[place]);
            }
        }

        public double[][] Critical() =>
            [
                .. Enumerable.Range(0, sides).Select(s =>
                    batches.SelectMany((batch, b) => _critical[b]![s].Take(batch.Used)).Order().ToArray()
                ),
            ];
    }
}
