using ActorGeo.Contracts.Jobs;
using ActorGeo.Formats;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Rasters;

namespace ActorGeo.Analyses.Inputs;

internal static class RasterSource
{
    /// <summary>A raster of the job, in the system that the job declares, or else its .prj file, or else itself.</summary>
    public static Raster ReadRaster(this JobInputs inputs, InputPath file, CoordinateSystem? declared = null) =>
        Raster.Read(
            file.Path,
            inputs.Read(file),
            declared
                ?? (
                    inputs.Package.Files.GetValueOrDefault(file.Projection ?? "") is { } text
                        ? CoordinateSystem.FromWkt(TextDecoder.Decode(file.Projection!, text), file.Projection)
                        : null
                )
        );
}
