using ActorGeo.Analyses.Outputs;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Formats.Geometries;
using ActorGeo.Formats.Tables;
using ActorGeo.Reports;
using ActorGeo.Statistics.Geometry;
using MessagePack;

namespace ActorGeo.Analyses.Exports;

/// <param name="Features">The parts of the GeoJSON.</param>
/// <param name="Layers">The same features, in a layer for each group.</param>
[MessagePackObject]
internal sealed record Boundaries([property: Key(0)] BlobRange[] Features, [property: Key(1)] StoredLayer[] Layers);

/// <summary>A raster's <see cref="ClassPatches"/> in, its <see cref="Boundaries"/> out: a multipolygon for each class.</summary>
internal sealed class BoundaryKernel(IJobStorage storage) : IKernel
{
    public const string Name = "export.boundaries/1";

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        ClassPatches raster = Packing.Unpack<ClassPatches>(input);
        Area[] areas = [.. Dissolve(raster, cancellation)];
        BlobRange[] features = BlobWriter.Store(storage, output =>
            OutlineFeatures.Write(output, areas.Select(area => area.Region), CoordinateSystem.Parse(raster.System)!, (json, number) =>
            {
                foreach ((string key, string label) in raster.Keys.Zip(raster.Groups[areas[number].Group].Labels))
                {
                    json.WriteString(key, Display.Text(label));
                }

                json.WriteString("class", Display.Text(areas[number].Class));
                json.WriteNumber("cells", areas[number].Cells);
            })
        );
        StoredLayer[] layers = [.. areas.GroupBy(area => area.Group).Select(own => Layer(raster, own.Key, [.. own]))];
        return new(Packing.Pack(new Boundaries(features, layers)), []);
    }

    private IEnumerable<Area> Dissolve(ClassPatches raster, CancellationToken cancellation)
    {
        (double left, double top, double width, double height, int columns, int rows) = raster.Grid;
        var grid = new Grid(left, top, width, height, columns, rows);
        IEnumerable<ClassPatch> all = storage.Contents(raster.Parts, cancellation).SelectMany(Packing.Unpack<ClassPatch[]>);
        foreach (IGrouping<(int Group, int Class), ClassPatch> own in all.GroupBy(one => (one.Group, one.Class)).OrderBy(own => own.Key))
        {
            cancellation.ThrowIfCancellationRequested();
            Region region = CellOutline.Join(own.Select(patch => patch.Outline), grid);
            yield return new(own.Key.Group, raster.Groups[own.Key.Group].Classes[own.Key.Class], own.Sum(patch => patch.Cells), region);
        }
    }

    /// <summary>Layers are numbered as the raster's styles are.</summary>
    private StoredLayer Layer(ClassPatches raster, int number, Area[] areas)
    {
        ClassGroup group = raster.Groups[number];
        BlobRange[] table = BlobWriter.Store(storage, output =>
        {
            using var csv = new CsvWriter(output);
            csv.Write([.. raster.Keys, "class", "cells"]);
            Array.ForEach(areas, area => csv.Write([.. group.Labels, area.Class, area.Cells]));
        });
        string name = ResultNames.BoundariesOf(raster.Name) + (number > 0 ? $"_{number + 1}" : "");
        var layer = new VectorLayer(name, raster.System, new FieldStyle("class", group.Classes, group.Colours));
        return StoredLayer.Of(layer with { Regions = Array.ConvertAll(areas, area => area.Region) }, table, storage);
    }

    private sealed record Area(int Group, string Class, int Cells, Region Region);
}
