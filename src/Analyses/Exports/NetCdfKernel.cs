using ActorGeo.Analyses.Outputs;
using ActorGeo.Contracts.Work;
using ActorGeo.Formats;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Rasters;
using ActorGeo.Formats.Rasters.NetCdf;

namespace ActorGeo.Analyses.Exports;

/// <summary>A <see cref="RasterLayer"/> and the parts of its GeoTIFF in, those of its NetCDF file out.</summary>
internal sealed class NetCdfKernel(IJobStorage storage) : IKernel
{
    public const string Name = "export.netcdf/1";

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        (RasterLayer layer, BlobRange[] parts) = Packing.Unpack<(RasterLayer, BlobRange[])>(input);
        using var bytes = new MemoryStream();
        foreach (byte[] part in storage.Contents(parts, cancellation))
        {
            bytes.Write(part);
        }

        var tiff = new InputFile($"{layer.Name}.tif", bytes.ToArray());
        CoordinateSystem system = CoordinateSystem.Parse(layer.System)!;
        Raster Band(int band) => Raster.Read(tiff, system, choice: new() { Band = band + 1 });
        Func<int, double> Slice(int variable, int time)
        {
            cancellation.ThrowIfCancellationRequested();
            Raster band = Band(time * layer.Variables.Length + variable);
            return cell => band[cell];
        }

        GridVariable[] variables = [.. layer.Variables.Select((name, v) => new GridVariable(name, layer.Units[v], time => Slice(v, time)))];
        var writer = new NetCdfWriter(Band(0).Grid, system, layer.Times is null ? null : new(layer.Times, layer.AreDates), variables);
        return new(Packing.Pack(BlobWriter.Store(storage, writer.Write)), []);
    }
}
