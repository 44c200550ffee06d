using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Surfaces;
using ActorGeo.Analyses.Targets;
using ActorGeo.Contracts.Work;
using ActorGeo.Formats.Geometries;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Numerics;
using MessagePack;

namespace ActorGeo.Analyses.Ensembles.Zones;

/// <summary>A zone's totals over some of its targets.</summary>
/// <param name="Area">Of its cells; 0 for points.</param>
/// <param name="Sums">Of each of <see cref="KeptSummaries.Columns"/>, times the targets' weights.</param>
/// <param name="Weight">The sum of those weights.</param>
[MessagePackObject]
internal sealed record ZoneTotals(
    [property: Key(0)] int Zone,
    [property: Key(1)] int Targets,
    [property: Key(2)] double Area,
    [property: Key(3)] double[] Sums,
    [property: Key(4)] double Weight
)
{
    public ZoneTotals Plus(ZoneTotals other) =>
        new(Zone, Targets + other.Targets, Area + other.Area, [.. Sums.Zip(other.Sums, (a, b) => a + b)], Weight + other.Weight);
}

/// <param name="Totals">Of the zones that have a target in the piece, rising.</param>
/// <param name="Members">For each of those, the numbers of its targets in the piece.</param>
[MessagePackObject]
internal sealed record LocatedPiece([property: Key(0)] ZoneTotals[] Totals, [property: Key(1)] BlobRange Members);

/// <summary>Units are runs of pieces: their numbers in, a <see cref="LocatedPiece"/> for each out.</summary>
internal sealed class LocatingKernel(ZonePlan plan, IJobStorage storage) : IKernel
{
    public const string Name = "zones.locate/1";

    private readonly TargetBlocks _targets = plan.Targets.Open(storage);
    private readonly Region?[] _zones = Array.ConvertAll(plan.Zones, binary => binary is null ? null : Region.FromBinary(binary));

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation) =>
        new(Packing.Pack(Array.ConvertAll(Packing.Unpack<int[]>(input), piece => Locate(plan.Pieces[piece], cancellation))), []);

    private LocatedPiece Locate(Piece piece, CancellationToken cancellation)
    {
        TargetBatch targets = piece.Read(_targets);
        Rows rows = plan.Summaries.Read(storage, piece.FirstRank, piece.Count);
        var row = new SurfaceRow(plan.Summaries.Shape);
        int[] means = [.. row.Summaries.Select(summary => plan.Summaries.PlaceOf(summary[(int)Statistic.ModelMean]))];
        int[] mapped =
        [
            .. Enumerable.Range(0, piece.Count).Where(target => Array.TrueForAll(means, mean => !double.IsNaN(rows[target][mean]))),
        ];

        // Each time of a zone counts as a zone of its own.
        int each = piece.Count / _targets.Slices;
        (int Zone, int[] Members)[] found =
        [
            .. from zone in MembersOf(targets.Frame.Sites.At(mapped), cancellation).Index()
            from atTime in mapped.At([.. zone.Item.Order()]).GroupBy(target => target / each)
            select (zone.Index * _targets.Slices + atTime.Key, atTime.ToArray()),
        ];
        double[] weights = Array.ConvertAll(targets.Frame.Rows, _targets.WeightOf);
        ZoneTotals Totals((int Zone, int[] Members) own)
        {
            double[] sums = new double[rows.Width];
            Array.ForEach(own.Members, target => Vectors.AddScaled(sums, weights[target], rows[target]));
            double area = _targets is GridBlocks grid ? own.Members.Sum(target => grid.AreaOf(targets.Frame.Rows[target])) : 0;
            return new(own.Zone, own.Members.Length, area, sums, own.Members.Sum(target => weights[target]));
        }

        return new(Array.ConvertAll(found, Totals), storage.Put(Packing.Pack(Array.ConvertAll(found, zone => zone.Members))));
    }

    /// <summary>
    /// A site on a border between zones belongs to the one to its north-east, so that zones which tile a map count it once.
    /// </summary>
    private List<int>[] MembersOf(Site[] sites, CancellationToken cancellation)
    {
        List<int>[] members = Array.ConvertAll(_zones, _ => new List<int>());
        Box bounds = Box.Around(sites);
        int[] byX = [.. Enumerable.Range(0, sites.Length).OrderBy(site => sites[site].X)];
        double[] xs = Array.ConvertAll(byX, site => sites[site].X);
        List<(int Site, int Zone)> onBorders = [];
        foreach ((int zone, Region? region) in _zones.Index().Where(_ => sites.Length > 0))
        {
            cancellation.ThrowIfCancellationRequested();
            bool? holdsAll = region is null ? true : region.Holds(bounds.Grow(1e-6 * bounds.Diagonal));
            members[zone].AddRange(holdsAll == true ? byX : []);
            Box own = holdsAll is null ? region!.Bounds : default;
            for (int i = holdsAll is null ? FirstFrom(xs, own.X.Low) : xs.Length; i < xs.Length && xs[i] <= own.X.High; i++)
            {
                bool? isInside = own.Y.Contains(sites[byX[i]].Y) ? region!.Holds(sites[byX[i]]) : false;
                if (isInside == true)
                {
                    members[zone].Add(byX[i]);
                }
                else if (isInside is null)
                {
                    onBorders.Add((byX[i], zone));
                }
            }
        }

        foreach (IGrouping<int, int> zones in onBorders.GroupBy(pair => pair.Site, pair => pair.Zone))
        {
            double step = 1e-7 * zones.Min(zone => _zones[zone]!.Bounds.Diagonal);
            var beside = new Site(sites[zones.Key].X + step, sites[zones.Key].Y + step / Math.PI);
            foreach (int zone in zones.Where(zone => _zones[zone]!.Contains(beside)).DefaultIfEmpty(zones.First()))
            {
                members[zone].Add(zones.Key);
            }
        }

        return members;
    }

    private static int FirstFrom(double[] rising, double least)
    {
        int found = Array.BinarySearch(rising, Math.BitDecrement(least));
        return found >= 0 ? found : ~found;
    }
}
