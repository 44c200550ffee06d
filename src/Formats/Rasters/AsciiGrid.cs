using System.Globalization;
using System.Text;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Statistics.Geometry;

namespace ActorGeo.Formats.Rasters;

/// <summary>ESRI's ASCII grid: lines of a key and a number, and then the cells' values, row by row from the top.</summary>
internal sealed class AsciiGrid(Grid grid, CoordinateSystem? system, double[] values) : Raster(grid, system)
{
    private const int MostCells = 25_000_000;

    public override long Bytes => 8L * values.Length;

    public override double this[int cell] => values[cell];

    public static bool Resembles(byte[] bytes) => Word(new Words(bytes).Next()) is "ncols" or "nrows";

    public static AsciiGrid Parse(string name, byte[] bytes, CoordinateSystem? system)
    {
        var words = new Words(bytes);
        var header = new Dictionary<string, double>();
        ReadOnlySpan<byte> word = words.Next();
        for (; header.Count < 12 && !word.IsEmpty && Number(word) is null; word = words.Next())
        {
            string key = Word(word);
            header[key] = Number(words.Next())
                ?? throw new InvalidDataException($"{name}: '{key}' needs a number after it. Export the grid again.");
        }

        double Key(string key, string? otherwise = null) =>
            header.GetValueOrDefault(key, header.GetValueOrDefault(otherwise ?? key, double.NaN));
        (double columns, double rows, double width, double height) = (
            Key("ncols"),
            Key("nrows"),
            Key("cellsize", "dx"),
            Key("cellsize", "dy")
        );
        double left = header.GetValueOrDefault("xllcorner", Key("xllcenter") - width / 2),
            top = header.GetValueOrDefault("yllcorner", Key("yllcenter") - height / 2) + rows * height,
            noData = Key("nodata_value");
        if (
            !(
                double.IsInteger(columns)
                && double.IsInteger(rows)
                && columns > 0
                && rows > 0
                && width > 0
                && height > 0
                && double.IsFinite(left + top + width)
            )
        )
        {
            throw new InvalidDataException(
                $"{name} needs ncols, nrows, xllcorner, yllcorner and cellsize in its header. Export the grid again."
            );
        }

        double[] values =
            columns * rows > MostCells
                ? throw new InvalidDataException(
                    $"{name} has {columns * rows:N0} cells, and the limit of an ASCII grid is {MostCells:N0}. Convert it with: gdal_translate in.asc out.tif"
                )
                : new double[(int)Math.Min(columns * rows, bytes.Length)];
        for (int cell = 0; cell < columns * rows; cell++, word = words.Next())
        {
            double value = Number(word)
                ?? throw new InvalidDataException(
                    $"{name}, row {cell / (int)columns + 1} of the grid: {(word.IsEmpty ? "the file ends too soon" : $"'{Word(word)}' is not a number")}. Export the grid again."
                );
            values[cell] = value == noData || !double.IsFinite(value) ? double.NaN : value;
        }

        return word.IsEmpty
            ? new(new Grid(left, top, width, height, (int)columns, (int)rows), system, values)
            : throw new InvalidDataException($"{name} holds more values than ncols times nrows. Correct its header.");
    }

    private static string Word(ReadOnlySpan<byte> word) => Encoding.Latin1.GetString(word[..Math.Min(word.Length, 30)]).ToLowerInvariant();

    /// <summary>Some locales save a decimal comma.</summary>
    private static double? Number(ReadOnlySpan<byte> word) =>
        double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double value)
        || (word.Length <= 30 && double.TryParse(Word(word).Replace(',', '.'), NumberStyles.Float, CultureInfo.InvariantCulture, out value))
            ? value
            : null;

    private ref struct Words(ReadOnlySpan<byte> text)
    {
        private ReadOnlySpan<byte> _rest = text.StartsWith(Encoding.UTF8.Preamble) ? text[3..] : text;

        /// <summary>Empty at the end.</summary>
        public ReadOnlySpan<byte> Next()
        {
            ReadOnlySpan<byte> blanks = " \t\r\n"u8,
                start = _rest.TrimStart(blanks);
            int length = start.IndexOfAny(blanks) is >= 0 and int end ? end : start.Length;
            _rest = start[length..];
            return start[..length];
        }
    }
}
