using ActorGeo.Contracts.Work;
using ActorGeo.Formats.Columnar;
using ActorGeo.Formats.Tables;

namespace ActorGeo.Analyses.Exports;

/// <summary>The parts of a table in, those of its Parquet file out.</summary>
internal sealed class ParquetKernel(IJobStorage storage) : IKernel
{
    public const string Name = "export.parquet/1";

    public StepResult Run(int unit, int step, byte[] input, CancellationToken cancellation)
    {
        var table = new ResultTable(storage.Contents(Packing.Unpack<BlobRange[]>(input), cancellation));
        return new(Packing.Pack(BlobWriter.Store(storage, output => ParquetTableWriter.Write(output, table.Fields, table.Rows))), []);
    }
}
