using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Rasters;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Analyses.Inputs;

/// <summary>The value of the raster's cell that holds a place, or a measure of the terrain at that cell.</summary>
internal sealed class RasterCovariate(CovariateData data, Raster raster) : Covariate(data)
{
    public override CoordinateSystem System => raster.System!;

    public override long Bytes => raster.Bytes;

    public override Raster Raster => raster;

    public override Func<Site, double> ForOneThread()
    {
        Raster own = raster.ForOneThread();
        var terrain = new Terrain(own);
        return Data.Measure switch
        {
            "slope" => site => terrain.At(site).Slope,
            "aspect" => site => terrain.At(site).Aspect,
            "northness" => site => terrain.At(site).Northness,
            "eastness" => site => terrain.At(site).Eastness,
            _ => own.At,
        };
    }
}
