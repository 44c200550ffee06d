using System.Buffers.Binary;
using System.Text;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Formats.Rasters.NetCdf;

/// <summary>A quantity on a grid, at each time if there are any.</summary>
/// <param name="Slice">Takes the number of a time, and gives the value of each cell.</param>
internal sealed record GridVariable(string Name, string Unit, Func<int, Func<int, double>> Slice);

/// <summary>The times of a file. Dates count in days since 1970.</summary>
internal sealed record TimeAxis(double[] Values, bool AreDates);

/// <summary>Writes classic NetCDF with offsets of 64 bits, by the CF conventions.</summary>
internal sealed class NetCdfWriter(Grid grid, CoordinateSystem system, TimeAxis? times, IReadOnlyList<GridVariable> quantities)
{
    private const int DimensionTag = 10;
    private const int VariableTag = 11;
    private const int AttributeTag = 12;
    private const int CharType = 2;
    private const int FloatType = 5;
    private const int DoubleType = 6;

    private readonly (string Name, int Length)[] _dimensions =
    [
        (system.IsGeographic ? "lon" : "x", grid.Columns),
        (system.IsGeographic ? "lat" : "y", grid.Rows),
        .. times is null ? [] : new[] { ("time", times.Values.Length) },
    ];

    public void Write(Stream output)
    {
        Variable[] variables = [.. Axes(), .. Mapping(), .. Quantities()];

        // The header holds the offsets of the values, and its own length does not depend on them.
        output.Write(Header(variables, Header(variables, 0).Length));
        foreach (Variable variable in variables)
        {
            variable.WriteValues(output);
        }
    }

    private static void WriteInteger(Stream output, long value, int bytes = 4)
    {
        Span<byte> all = stackalloc byte[8];
        BinaryPrimitives.WriteInt64BigEndian(all, value);
        output.Write(all[^bytes..]);
    }

    private static void WriteText(Stream output, string text)
    {
        byte[] bytes = Encoding.UTF8.GetBytes(text);
        WriteInteger(output, bytes.Length);
        output.Write([.. bytes, .. new byte[-bytes.Length & 3]]);
    }

    /// <param name="isFilled">Whether NaN is declared as the value of an empty cell.</param>
    private static void WriteAttributes(Stream output, (string Name, string Text)[] attributes, bool isFilled = false)
    {
        (string Name, string Text)[] given = Array.FindAll(attributes, attribute => attribute.Text.Length > 0);
        WriteInteger(output, AttributeTag);
        WriteInteger(output, given.Length + (isFilled ? 1 : 0));
        foreach ((string name, string text) in given)
        {
            WriteText(output, name);
            WriteInteger(output, CharType);
            WriteText(output, text);
        }

        if (isFilled)
        {
            WriteText(output, "_FillValue");
            WriteInteger(output, FloatType);
            WriteInteger(output, 1);
            WriteInteger(output, BitConverter.SingleToInt32Bits(float.NaN));
        }
    }

    private static Action<Stream> Doubles(IEnumerable<double> values) =>
        output =>
        {
            foreach (double value in values)
            {
                WriteInteger(output, BitConverter.DoubleToInt64Bits(value), 8);
            }
        };

    private IEnumerable<Variable> Axes()
    {
        string length = system.Definition is { Unit: 1 } ? "m" : "";
        Variable Axis(int dimension, string axis, string name, string unit, IEnumerable<double> values) =>
            new(
                _dimensions[dimension].Name,
                [dimension],
                DoubleType,
                [("axis", axis), ("standard_name", name), ("units", unit)],
                Doubles(values)
            );
        IEnumerable<double> eastings = Enumerable.Range(0, grid.Columns).Select(column => grid.Centre(column).X);
        IEnumerable<double> northings = Enumerable.Range(0, grid.Rows).Select(row => grid.Centre(row * grid.Columns).Y);
        bool inDegrees = system.IsGeographic;
        yield return Axis(0, "X", inDegrees ? "longitude" : "projection_x_coordinate", inDegrees ? "degrees_east" : length, eastings);
        yield return Axis(1, "Y", inDegrees ? "latitude" : "projection_y_coordinate", inDegrees ? "degrees_north" : length, northings);
        if (times is not null)
        {
            yield return Axis(2, "T", "time", times.AreDates ? "days since 1970-01-01" : "", times.Values);
        }
    }

    private Variable[] Mapping() =>
        system.Wkt is { } wkt ? [new("crs", [], DoubleType, [("crs_wkt", wkt), ("spatial_ref", wkt)], Doubles([0]))] : [];

    /// <summary>A name has only letters, digits and underscores. The user's own stands in long_name.</summary>
    private IEnumerable<Variable> Quantities()
    {
        HashSet<string> taken = [.. _dimensions.Select(dimension => dimension.Name), "crs"];
        foreach (GridVariable quantity in quantities)
        {
            string name = string.Concat(quantity.Name.Take(200).Select(letter => char.IsAsciiLetterOrDigit(letter) ? letter : '_'));
            name = name is [var first, ..] && char.IsAsciiLetter(first) ? name : $"v{name}";
            while (!taken.Add(name))
            {
                name += "_";
            }

            yield return new(
                name,
                times is null ? [1, 0] : [2, 1, 0],
                FloatType,
                [("long_name", quantity.Name), ("units", quantity.Unit), ("grid_mapping", system.IsPlanar ? "" : "crs")],
                output => WriteSlices(output, quantity)
            );
        }
    }

    private void WriteSlices(Stream output, GridVariable quantity)
    {
        byte[] line = new byte[sizeof(float) * grid.Columns];
        for (int time = 0; time < (times?.Values.Length ?? 1); time++)
        {
            Func<int, double> valueAt = quantity.Slice(time);
            for (int row = 0; row < grid.Rows; row++)
            {
                for (int column = 0; column < grid.Columns; column++)
                {
                    double value = valueAt(row * grid.Columns + column);
                    BinaryPrimitives.WriteSingleBigEndian(
                        line.AsSpan(sizeof(float) * column),
                        double.IsNaN(value) ? float.NaN : (float)value
                    );
                }

                output.Write(line);
            }
        }
    }

    /// <param name="offset">Of the first variable's values.</param>
    private byte[] Header(Variable[] variables, long offset)
    {
        using var header = new MemoryStream();
        header.Write("CDF\u0002"u8);
        WriteInteger(header, 0);
        WriteInteger(header, DimensionTag);
        WriteInteger(header, _dimensions.Length);
        foreach ((string name, int length) in _dimensions)
        {
            WriteText(header, name);
            WriteInteger(header, length);
        }

        WriteAttributes(header, [("Conventions", "CF-1.8"), ("source", "ActorGeo")]);
        WriteInteger(header, VariableTag);
        WriteInteger(header, variables.Length);
        foreach (Variable variable in variables)
        {
            long bytes = variable.Dimensions.Aggregate(variable.Type == FloatType ? 4L : 8L, (size, d) => size * _dimensions[d].Length);
            WriteText(header, variable.Name);
            WriteInteger(header, variable.Dimensions.Length);
            Array.ForEach(variable.Dimensions, dimension => WriteInteger(header, dimension));
            WriteAttributes(header, variable.Attributes, isFilled: variable.Type == FloatType);
            WriteInteger(header, variable.Type);
            WriteInteger(header, bytes);
            WriteInteger(header, offset, 8);
            offset += bytes;
        }

        return header.ToArray();
    }

    private sealed record Variable(string Name, int[] Dimensions, int Type, (string, string)[] Attributes, Action<Stream> WriteValues);
}
