using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Outputs;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;

namespace ActorGeo.Analyses.Exports;

/// <summary>Runs a job kind, and then has the nodes turn its results into the forms that <c>export</c> asks for.</summary>
internal sealed class ExportingKind : IJobKind
{
    /// <summary>What one unit can hold, where the job's keys could not tell beforehand.</summary>
    private const long MostLayerBytes = 1L << 30,
        MostOutlineBytes = 64L << 20,
        MostRasterBytes = 256L << 20;

    private readonly JobInputs _inputs;
    private readonly IJobKind _kind;
    private readonly JobSpec _job;

    public ExportingKind(JobInputs inputs, IJobKind kind)
    {
        _inputs = inputs;
        _kind = kind;
        _job = inputs.Document.Spec;
        string[] names = _job.Export is null ? [] : [.. ResultNames.Of(_job)];
        inputs.Refuse(
            (
                "export",
                _job.Exports(ExportForm.Boundaries) && !names.Any(ResultNames.IsRasterOfClasses),
                "boundaries are drawn on a grid of classes. Give a response 'classes', and 'targets' a grid or the job a 'surface'."
            ),
            (
                "export",
                _job.Exports(ExportForm.NetCdf) && !names.Any(name => name.EndsWith(".nc", StringComparison.Ordinal)),
                "NetCDF is written of maps on a grid. Give 'targets' a 'cell' or 'rasters', or remove it."
            ),
            (
                "export",
                _job.Exports(ExportForm.GeoPackage) && !names.Contains(ResultNames.GeoPackage),
                "this job has no points or polygons among its results for a GeoPackage to hold. Remove it."
            )
        );
    }

    public static Dictionary<string, KernelOpener> Kernels =>
        new()
        {
            [BoundaryKernel.Name] = (_, storage) => new BoundaryKernel(storage),
            [GeoPackageKernel.Name] = (_, storage) => new GeoPackageKernel(storage),
            [NetCdfKernel.Name] = (_, storage) => new NetCdfKernel(storage),
            [ParquetKernel.Name] = (_, storage) => new ParquetKernel(storage),
        };

    public JobSpec Resolved => _kind.Resolved;

    public IReadOnlyList<string> Description => _kind.Description;

    public Cost Cost => _kind.Cost;

    public IEnumerable<Stage> Run(ResultFolder results)
    {
        var boundaries = new List<StoredLayer>();
        results.OutlinesClasses = _job.Exports(ExportForm.Boundaries);
        IEnumerable<Stage>[] steps =
        [
            _kind.Run(results),
            Dissolve(results, boundaries),
            Package(results, boundaries),
            Convert(results),
            ConvertRasters(results),
        ];
        return steps.SelectMany(stages => stages);
    }

    /// <summary>A unit for each input; no stage if there are none.</summary>
    private static Stage[] Stages<TInput, TOutput>(string kernel, TInput[] inputs, Action<int, TOutput> fold)
    {
        var stage = new Stage
        {
            Title = "Exporting",
            Worker = WorkerKind.Tile,
            Kernel = kernel,

            // The stage's input must determine its units'.
            Input = Packing.Pack(ContentAddress.Of(Packing.Pack(inputs))),
            Units = inputs.Length,
            UnitInput = unit => Packing.Pack(inputs[unit]),
            Fold = (unit, outputs) => fold(unit, Packing.Unpack<TOutput>(outputs[0])),
        };
        return inputs.Length > 0 ? [stage] : [];
    }

    private IEnumerable<Stage> Dissolve(ResultFolder results, List<StoredLayer> layers)
    {
        ClassPatches[] rasters = [.. results.Patches.Where(raster => raster.Parts.Sum(part => (long)part.Length) <= MostOutlineBytes)];
        foreach (ClassPatches raster in results.Patches.Except(rasters))
        {
            _inputs.Warn(
                $"The classes of {raster.Name}.tif are too scattered to outline in {MostOutlineBytes >> 20} MB, so it has no boundaries. "
                    + "Use larger cells, or more realisations."
            );
        }

        void Fold(int unit, Boundaries found)
        {
            results.Assemble($"{ResultNames.BoundariesOf(rasters[unit].Name)}.geojson", [], found.Features, []);
            layers.AddRange(found.Layers);
        }

        foreach (Stage stage in Stages<ClassPatches, Boundaries>(BoundaryKernel.Name, rasters, Fold))
        {
            yield return stage;
        }
    }

    private IEnumerable<Stage> Package(ResultFolder results, List<StoredLayer> boundaries)
    {
        if (!_job.Exports(ExportForm.GeoPackage))
        {
            yield break;
        }

        var layers = new List<StoredLayer>();
        StoredLayer Stored(VectorLayer layer) => StoredLayer.Of(layer, results.Parts($"{layer.Name}.csv"), results.Storage);
        foreach (StoredLayer layer in results.Layers.Select(Stored).Concat(boundaries))
        {
            if (layers.Sum(one => one.Bytes) + layer.Bytes <= MostLayerBytes)
            {
                layers.Add(layer);
            }
            else
            {
                _inputs.Warn($"{ResultNames.GeoPackage} lacks '{layer.Layer.Name}', which would take it past {MostLayerBytes >> 30} GB.");
            }
        }

        PackagePlan[] plan = [new([.. layers], _job.Figures?.Palette)];
        yield return Stages<PackagePlan, BlobRange[]>(GeoPackageKernel.Name, plan, (_, parts) =>
            results.Assemble(ResultNames.GeoPackage, [], parts, [])
        )[0];
    }

    private IEnumerable<Stage> Convert(ResultFolder results)
    {
        string[] tables = _job.Exports(ExportForm.Parquet) ? [.. results.Files.Where(ResultNames.IsTable)] : [];
        void Fold(int unit, BlobRange[] parts) => results.Assemble(Path.ChangeExtension(tables[unit], "parquet"), [], parts, []);
        foreach (Stage stage in Stages<BlobRange[], BlobRange[]>(ParquetKernel.Name, Array.ConvertAll(tables, results.Parts), Fold))
        {
            yield return stage;
        }
    }

    private IEnumerable<Stage> ConvertRasters(ResultFolder results)
    {
        List<(RasterLayer Layer, BlobRange[] Parts)> rasters = [];
        foreach (RasterLayer layer in _job.Exports(ExportForm.NetCdf) ? results.Rasters : [])
        {
            BlobRange[] parts = results.Parts($"{layer.Name}.tif");
            if (parts.Sum(part => (long)part.Length) <= MostRasterBytes)
            {
                rasters.Add((layer, parts));
            }
            else
            {
                _inputs.Warn($"{layer.Name}.tif is over {MostRasterBytes >> 20} MB, so it has no NetCDF. gdal_translate can make one.");
            }
        }

        void Fold(int unit, BlobRange[] parts) => results.Assemble($"{rasters[unit].Layer.Name}.nc", [], parts, []);
        foreach (Stage stage in Stages<(RasterLayer, BlobRange[]), BlobRange[]>(NetCdfKernel.Name, [.. rasters], Fold))
        {
            yield return stage;
        }
    }
}
