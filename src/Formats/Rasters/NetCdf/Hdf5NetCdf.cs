using System.Reflection;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;
using BitMiracle.LibTiff.Classic;
using PureHDF;
using PureHDF.Selections;
using PureHDF.VOL.Native;

namespace ActorGeo.Formats.Rasters.NetCdf;

/// <summary>Reads NetCDF-4, which is HDF5 with a dimension scale for each dimension.</summary>
internal sealed class Hdf5NetCdf
{
    private const int MostObjects = 10_000;
    private const int MostDepth = 8;
    private const int MostAttributeBytes = 1 << 20;

    /// <summary>For the header, or for one box. The library reads field by field, and some hundreds make a variable.</summary>
    private const long MostReads = 5_000_000;

    private readonly string _name;
    private readonly MeteredStream _stream;
    private readonly List<(string Path, NativeDataset Dataset)> _datasets = [];
    private int _objects;

    private Hdf5NetCdf(string name, MeteredStream stream)
    {
        _name = name;
        _stream = stream;
    }

    public static bool Resembles(byte[] start) => start is [0x89, (byte)'H', (byte)'D', (byte)'F', 0x0D, 0x0A, 0x1A, 0x0A, ..];

    /// <exception cref="InvalidDataException">The file is damaged, or keeps its data in other files.</exception>
    public static NetCdfVariable[] Variables(ReadAhead reader)
    {
        var file = new Hdf5NetCdf(reader.File.Name, new(reader));
        return file.Guard(file.ReadHeader);
    }

    private static SampleType? TypeOf(IH5DataType type) =>
        (type.Class, type.Size) switch
        {
            (H5DataTypeClass.FloatingPoint, 4 or 8) => new(SampleFormat.IEEEFP, 8 * type.Size),
            (H5DataTypeClass.FixedPoint, 1 or 2 or 4 or 8) when type.FixedPoint.IsSigned => new(SampleFormat.INT, 8 * type.Size),
            (H5DataTypeClass.FixedPoint, 1 or 2 or 4 or 8) => new(SampleFormat.UINT, 8 * type.Size),
            _ => null,
        };

    /// <summary>Only its messages tell the library's faults apart.</summary>
    private static bool IsLimitOfLibrary(string message) =>
        message.Contains("byte order", StringComparison.OrdinalIgnoreCase)
        || message.Contains("filter", StringComparison.OrdinalIgnoreCase);

    private static byte[] Bytes<T>(T[] values)
        where T : struct => MemoryMarshal.AsBytes(values.AsSpan()).ToArray();

    /// <summary>Null for one of a type that the conventions do not use.</summary>
    private static AttributeValue? ValueOf(IH5Attribute attribute)
    {
        double bytes = attribute.Space.Dimensions.Aggregate((double)attribute.Type.Size, (product, length) => product * length);
        if (attribute.Space.Type == H5DataspaceType.Null || bytes is <= 0 or > MostAttributeBytes)
        {
            return null;
        }

        if (TypeOf(attribute.Type) is not { } type)
        {
            bool isText =
                attribute.Type.Class == H5DataTypeClass.String
                || (attribute.Type.Class == H5DataTypeClass.VariableLength && attribute.Name is not ("DIMENSION_LIST" or "_FillValue"));
            return isText ? new(string.Join(' ', attribute.Read<string[]>()), []) : null;
        }

        byte[] samples = type.Bits switch
        {
            8 => attribute.Read<byte[]>(),
            16 => Bytes(attribute.Read<ushort[]>()),
            32 => Bytes(attribute.Read<uint[]>()),
            _ => Bytes(attribute.Read<ulong[]>()),
        };
        double[] numbers = [.. Enumerable.Range(0, samples.Length / (type.Bits / 8)).Select(i => type.Read(samples, i))];
        return new(null, numbers, type.Format == SampleFormat.IEEEFP);
    }

    /// <summary>The library follows references to other files, and only its internal properties tell that it has.</summary>
    private static object? Internal(object owner, string property) =>
        owner.GetType().GetProperty(property, BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)!.GetValue(owner);

    private NetCdfVariable[] ReadHeader()
    {
        // It holds nothing but the stream, which holds no file open.
        NativeFile file = H5File.Open(_stream, leaveOpen: true);
        Collect(file, file, "", depth: 0);
        Dictionary<ulong, string> paths = _datasets
            .Select(one => KeyValuePair.Create((ulong)Internal(Internal(one.Dataset, "Reference")!, "Value")!, one.Path))
            .DistinctBy(one => one.Key)
            .ToDictionary();

        // A dimension without a coordinate variable is stored as an empty one.
        static bool IsBareDimension(NetCdfVariable variable) =>
            variable.Text("NAME")?.StartsWith("This is a netCDF dimension but not", StringComparison.Ordinal) == true;
        return [.. _datasets.Select(one => Variable(one.Path, one.Dataset, paths)).Where(variable => !IsBareDimension(variable))];
    }

    private void Collect(NativeFile file, IH5Group group, string prefix, int depth)
    {
        foreach (IH5Object child in group.Children())
        {
            _objects++;
            if (_objects > MostObjects || depth > MostDepth)
            {
                throw new InvalidDataException(
                    $"{_name} has over {MostObjects:N0} variables, or over {MostDepth} levels of groups. "
                        + "Copy the one that is needed with: gdal_translate NETCDF:in.nc:VARIABLE out.tif"
                );
            }

            // A job may read only the files that were sent with it.
            bool isElsewhere =
                child is IH5UnresolvedLink
                || Internal(Internal(child, "Context")!, "File") != file
                || child is IH5Dataset { Layout.Class: H5DataLayoutClass.VirtualStorage }
                || (child is NativeDataset && Internal(child, "InternalExternalFileList") is not null);
            if (isElsewhere)
            {
                throw new InvalidDataException($"{_name} refers to other files, which are not read. Join them with: nccopy in.nc out.nc");
            }

            if (child is NativeDataset dataset)
            {
                _datasets.Add((prefix + child.Name, dataset));
            }
            else if (child is IH5Group inner)
            {
                Collect(file, inner, $"{prefix}{child.Name}/", depth + 1);
            }
        }
    }

    /// <param name="paths">Of the datasets, by their addresses.</param>
    private NetCdfVariable Variable(string path, NativeDataset dataset, Dictionary<ulong, string> paths)
    {
        var attributes = new Dictionary<string, AttributeValue>();
        ulong[][] scales = [];
        foreach (IH5Attribute attribute in dataset.Attributes())
        {
            if (ValueOf(attribute) is { } value)
            {
                attributes[attribute.Name] = value;
            }
            else if (attribute is { Name: "DIMENSION_LIST", Space.Dimensions: [<= 32] })
            {
                NativeObjectReference1[][] references = attribute.Read<NativeObjectReference1[][]>();
                scales = [.. references.Select(own => MemoryMarshal.Cast<byte, ulong>(Bytes(own)).ToArray())];
            }
        }

        // A coordinate variable is its own scale.
        ulong[] lengths = dataset.Space.Dimensions;
        string NameOf(int axis) =>
            scales.ElementAtOrDefault(axis) is [ulong address, ..] && paths.TryGetValue(address, out string? scale) ? scale
            : lengths.Length == 1 ? path
            : $"dimension_{axis + 1}";
        Dimension[] dimensions = [.. lengths.Select((length, axis) => new Dimension(NameOf(axis), checked((long)length)))];
        bool isChunked = dataset.Layout.Class == H5DataLayoutClass.Chunked;
        long[]? chunk = isChunked ? [.. dataset.Layout.Chunks[..lengths.Length].Select(length => checked((long)length))] : null;
        return new(path, dimensions, TypeOf(dataset.Type), attributes, (start, count) => Guard(() => ReadBox(dataset, start, count)))
        {
            Chunk = chunk?.Contains(0) == true ? throw new FormatException("a chunk has no size") : chunk,
        };
    }

    private static byte[] ReadBox(NativeDataset dataset, long[] start, int[] count)
    {
        ulong[] corner = [.. start.Select(index => (ulong)index)];
        var box = new HyperslabSelection(start.Length, corner, [.. count.Select(length => (ulong)length)]);
        return dataset.Type.Size switch
        {
            1 => dataset.Read<byte[]>(box),
            2 => Bytes(dataset.Read<ushort[]>(box)),
            4 => Bytes(dataset.Read<uint[]>(box)),
            _ => Bytes(dataset.Read<ulong[]>(box)),
        };
    }

    /// <summary>Lets one thread at a time into the library, and turns what it throws at a damaged file into a refusal.</summary>
    private T Guard<T>(Func<T> read)
    {
        lock (_stream)
        {
            _stream.Allowance = Math.Min(MostReads, 10_000 + 20 * _stream.Length);
            _stream.Outage = null;
            try
            {
                return Damage.Guard(_name, "NetCDF-4", read);
            }
            catch (InvalidDataException) when (_stream.Outage is { } outage)
            {
                ExceptionDispatchInfo.Throw(outage);
                throw;
            }
            catch (InvalidDataException fault) when (fault.InnerException?.Message is { } cause && IsLimitOfLibrary(cause))
            {
                throw new InvalidDataException(
                    $"{_name} is damaged, big-endian, or compressed with other than DEFLATE. Convert it with: nccopy -k cdf5 in.nc out.nc",
                    fault
                );
            }
        }
    }
}
