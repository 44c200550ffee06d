using System.Globalization;
using System.Runtime.InteropServices;
using System.Text;
using BitMiracle.LibTiff.Classic;

namespace ActorGeo.Formats.Rasters;

/// <summary>ESRI's ASCII grid: lines of a key and a number, and then the cells' values, row by row from the top.</summary>
internal sealed class AsciiGrid : IBand, IRasterMetadata
{
    private const int MostCells = 25_000_000;

    private readonly string _name;
    private readonly Dictionary<string, double> _header = [];
    private readonly Patch _cells;

    /// <summary>Whether any cell, or the no-data value, is written as a real number.</summary>
    private bool _real;

    private AsciiGrid(InputFile file)
    {
        _name = file.Name;
        var words = new Words(file.Bytes);
        ReadOnlySpan<byte> word = words.Next();
        for (; _header.Count < 12 && !word.IsEmpty && Number(word) is null; word = words.Next())
        {
            string key = Word(word);
            word = words.Next();
            _header[key] =
                Number(word) ?? throw new InvalidDataException($"{_name}: '{key}' needs a number after it. Export the grid again.");
            _real |= key == "nodata_value" && IsReal(word);
        }

        double columns = Key("ncols");
        double rows = Key("nrows");
        bool counted = double.IsInteger(columns) && double.IsInteger(rows) && columns > 0 && rows > 0;
        if (!counted || Transform() is not { XPerColumn: > 0, YPerRow: < 0, IsRegular: true })
        {
            throw new InvalidDataException(
                $"{_name} needs ncols, nrows, xllcorner, yllcorner and cellsize in its header. Export the grid again."
            );
        }

        if (columns * rows > MostCells)
        {
            throw new InvalidDataException(
                $"{_name} has {columns * rows:N0} cells, and the limit of an ASCII grid is {MostCells:N0}. "
                    + "Convert it with: gdal_translate in.asc out.tif"
            );
        }

        Columns = (int)columns;
        Rows = (int)rows;
        byte[] values = new byte[sizeof(double) * Math.Min(Columns * Rows, file.Length)];
        ReadCells(word, words, MemoryMarshal.Cast<byte, double>(values.AsSpan()));
        _cells = new(new(0, 0, Columns, Rows), Patch.Doubles, values, sizeof(double) * Columns);
        Bytes = values.Length + file.Length;

        // The values keep all their digits. The type is the one that GDAL would choose, and says only how near no data a value may be.
        double noData = Math.Abs(NoData() ?? 0);
        Type = _real || noData > 1L << 31 ? new(SampleFormat.IEEEFP, noData > float.MaxValue ? 64 : 32) : new(SampleFormat.INT, 32);
    }

    public int Columns { get; }

    public int Rows { get; }

    public SampleType Type { get; }

    public long Bytes { get; }

    public Patch PatchAt(int column, int row) => _cells;

    public static bool Resembles(byte[] bytes) =>
        Word(new Words(bytes).Next()) is "ncols" or "nrows" or "xllcorner" or "yllcorner" or "xllcenter" or "yllcenter" or "cellsize";

    /// <summary>GDAL ranks the header and the .prj above the .aux.xml.</summary>
    public static RasterSource Open(InputFile file)
    {
        var grid = new AsciiGrid(file);
        IRasterMetadata[] ranked = [grid, new PrjFile(file), .. Sidecars.Auxiliary(file, grid.Columns, grid.Rows)];
        return new(grid, ranked) { Mask = Sidecars.Mask(file, grid.Columns, grid.Rows) };
    }

    public GeoTransform? Transform()
    {
        double width = Key("cellsize", Key("dx"));
        double height = Key("cellsize", Key("dy"));
        double left = Key("xllcorner", Key("xllcenter") - width / 2);
        double bottom = Key("yllcorner", Key("yllcenter") - height / 2);
        return new(left, width, 0, bottom + Key("nrows") * height, 0, -height);
    }

    public double? NoData() => _header.TryGetValue("nodata_value", out double value) ? value : null;

    private static string Word(ReadOnlySpan<byte> word) => Encoding.Latin1.GetString(word[..Math.Min(word.Length, 30)]).ToLowerInvariant();

    private static bool IsReal(ReadOnlySpan<byte> word) => word.ContainsAny(".,eE"u8);

    private static double? Number(ReadOnlySpan<byte> word)
    {
        if (double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) && !double.IsInfinity(value))
        {
            return value;
        }

        // GRASS writes an empty cell as a word.
        return Ascii.EqualsIgnoreCase(word, "null"u8) ? double.NaN : MetadataText.Number(Encoding.Latin1.GetString(word));
    }

    private double Key(string key, double otherwise = double.NaN) => _header.GetValueOrDefault(key, otherwise);

    /// <param name="word">The first cell.</param>
    private void ReadCells(ReadOnlySpan<byte> word, Words rest, Span<double> values)
    {
        for (int cell = 0; cell < Columns * Rows; cell++, word = rest.Next())
        {
            if (Number(word) is not double value)
            {
                string fault = word.IsEmpty ? "the file ends too soon" : $"'{Word(word)}' is not a number";
                throw new InvalidDataException($"{_name}, row {cell / Columns + 1} of the grid: {fault}. Export the grid again.");
            }

            values[cell] = value;
            _real = _real || IsReal(word);
        }

        if (!word.IsEmpty)
        {
            throw new InvalidDataException($"{_name} holds more values than ncols times nrows. Correct its header.");
        }
    }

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
