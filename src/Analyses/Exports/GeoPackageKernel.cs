using ActorGeo.Analyses.Outputs;
using ActorGeo.Contracts.Work;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geometries;
using ActorGeo.Formats.Tables;
using ActorGeo.Reports;
using ActorGeo.Reports.Maps;
using MessagePack;

namespace ActorGeo.Analyses.Exports;

/// <param name="Palette">The job's, by its name.</param>
[MessagePackObject]
internal sealed record PackagePlan([property: Key(0)] StoredLayer[] Layers, [property: Key(1)] string? Palette);

/// <summary>A <see cref="PackagePlan"/> in, the parts of its GeoPackage out.</summary>
internal sealed class GeoPackageKernel(IJobStorage storage) : IKernel
{
    public const string Name = "export.geopackage/1";

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        PackagePlan plan = Packing.Unpack<PackagePlan>(input);
        using var package = new GeoPackageWriter();
        foreach (StoredLayer layer in plan.Layers)
        {
            Add(package, layer, Palette.Named(plan.Palette), cancellation);
        }

        return new(Packing.Pack(BlobWriter.Store(storage, output => output.Write(package.Complete()))), []);
    }

    private void Add(GeoPackageWriter package, StoredLayer stored, Palette palette, CancellationToken cancellation)
    {
        VectorLayer layer = stored.Layer;
        byte[]?[]? outlines = stored.Outlines is null ? null : Packing.Unpack<byte[]?[]>(storage.Get(stored.Outlines));
        var table = new FeatureTable(new(storage.Contents(stored.Table, cancellation)), layer.Pivot, outlines);
        Field[] fields = GeoPackageWriter.Storable(table.Fields.Select(field => field with { Name = Display.Text(field.Name) }));
        package.AddLayer(layer.Name, CoordinateSystem.Parse(layer.System)!, table.HasPolygons, fields, table.Features());

        string? Qml(FieldStyle style, string field, (double Low, double High)? range) =>
            style.Classes is { } classes ? QgisVectorStyle.Categorised(field, classes, style.Colours!, table.HasPolygons)
            : range is var (low, high) ? QgisVectorStyle.Graduated(field, low, high, palette, table.HasPolygons)
            : null;

        bool isDefault = true;
        foreach (FieldStyle style in layer.Styles)
        {
            int field = Array.FindIndex(table.Fields, one => one.Name == style.Field);
            if (field >= 0 && Qml(style, fields[field].Name, table.RangeOf(field)) is { } qml)
            {
                package.AddStyle(layer.Name, fields[field].Name, qml, isDefault);
                isDefault = false;
            }
        }
    }
}
