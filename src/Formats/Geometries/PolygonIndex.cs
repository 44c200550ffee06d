using ActorGeo.Formats.Coordinates;
using ActorGeo.Statistics.Geometry;
using NetTopologySuite.Algorithm.Locate;
using NetTopologySuite.Geometries;
using NetTopologySuite.Index.Strtree;

namespace ActorGeo.Formats.Geometries;

/// <summary>Finds the feature that holds a site. Threads may share one.</summary>
/// <remarks>It works in the polygons' own system, since a local projection would turn those on the Earth's far side inside out.</remarks>
internal sealed class PolygonIndex
{
    private readonly STRtree<Entry> _tree = new();

    /// <summary>What may be added to an x for the same place: for longitudes, a full circle.</summary>
    private readonly double[] _shifts = [0];

    /// <param name="working">The system of the region of study, which tells the way round of an edge that spans half the Earth.</param>
    public PolygonIndex(IEnumerable<IReadOnlyList<Polygon>> features, CoordinateSystem system, CoordinateSystem working)
    {
        Longitudes? longitudes = null;
        if (system.IsGeographic && !working.IsPlanar)
        {
            double turn = 360 / system.Definition!.Unit;
            longitudes = new(turn, system.To(working));
            _shifts = [0, turn, -turn];
        }

        foreach ((int feature, IReadOnlyList<Polygon> polygons) in features.Index())
        {
            foreach (Polygon polygon in longitudes?.Unwrap(polygons) ?? polygons)
            {
                _tree.Insert(polygon.EnvelopeInternal, new(feature, new(() => new(polygon))));
                Bytes += 500 + 200L * polygon.NumPoints;
            }
        }

        _tree.Build();
    }

    public long Bytes { get; }

    /// <summary>The first feature that has a site inside it or on its outline, or −1.</summary>
    public int FeatureAt(Site site)
    {
        int first = -1;
        foreach (double shift in site.IsFinite ? _shifts : [])
        {
            var point = new Coordinate(site.X + shift, site.Y);
            foreach (Entry entry in _tree.Query(new Envelope(point)))
            {
                if ((first < 0 || entry.Feature < first) && entry.Locator.Value.Locate(point) != Location.Exterior)
                {
                    first = entry.Feature;
                }
            }
        }

        return first;
    }

    private sealed record Entry(int Feature, Lazy<IndexedPointInAreaLocator> Locator);
}
