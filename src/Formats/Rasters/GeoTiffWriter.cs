using System.Runtime.InteropServices;
using System.Text;
using System.Xml.Linq;
using ActorGeo.Formats.Coordinates;
using ActorGeo.Statistics.Geometry;
using BitMiracle.LibTiff.Classic;
using static ActorGeo.Formats.Rasters.GeoTiffTags;

namespace ActorGeo.Formats.Rasters;

/// <summary>
/// Writes a float32 GeoTIFF with named bands, holding one row in memory. Cells that are passed over get NaN, for no data.
/// </summary>
internal sealed class GeoTiffWriter : IDisposable
{
    private readonly string _path;
    private readonly Tiff _tiff;
    private readonly Grid _grid;
    private readonly int _bands;
    private readonly byte[] _line;
    private int _row;

    public GeoTiffWriter(string path, Grid grid, CoordinateSystem system, IReadOnlyList<string> bands)
    {
        (_path, _grid, _bands, _line) = (path, grid, bands.Count, new byte[grid.Columns * bands.Count * sizeof(float)]);
        bool big = (long)_line.Length * grid.Rows > 3L << 30;
        _tiff = Open(File.Create(path), big ? "w8" : "w") ?? throw Failure();
        _tiff.SetField(TiffTag.IMAGEWIDTH, grid.Columns);
        _tiff.SetField(TiffTag.IMAGELENGTH, grid.Rows);
        _tiff.SetField(TiffTag.SAMPLESPERPIXEL, _bands);
        _tiff.SetField(TiffTag.BITSPERSAMPLE, 32);
        _tiff.SetField(TiffTag.SAMPLEFORMAT, SampleFormat.IEEEFP);
        _tiff.SetField(TiffTag.PLANARCONFIG, PlanarConfig.CONTIG);
        _tiff.SetField(TiffTag.PHOTOMETRIC, Photometric.MINISBLACK);
        _tiff.SetField(TiffTag.COMPRESSION, Compression.ADOBE_DEFLATE);
        _tiff.SetField(TiffTag.ZIPQUALITY, 1);
        _tiff.SetField(TiffTag.ROWSPERSTRIP, Math.Clamp((1 << 18) / _line.Length, 1, grid.Rows));
        if (_bands > 1)
        {
            _tiff.SetField(TiffTag.EXTRASAMPLES, _bands - 1, new short[_bands - 1]);
        }

        _tiff.SetField(PixelScale, 3, new[] { grid.CellWidth, grid.CellHeight, 0 });
        _tiff.SetField(TiePoint, 6, new[] { 0, 0, 0, grid.Left, grid.Top, 0 });
        _tiff.SetField(GdalNoData, "nan");
        _tiff.SetField(GdalMetadata, Descriptions(bands));
        WriteSystem(system);
        Line.Fill(float.NaN);
    }

    private Span<float> Line => MemoryMarshal.Cast<byte, float>(_line.AsSpan());

    /// <summary>Cells must come in rising order.</summary>
    public void Write(int cell, ReadOnlySpan<double> values)
    {
        AdvanceTo(cell / _grid.Columns);
        Span<float> samples = Line.Slice(cell % _grid.Columns * _bands, _bands);
        for (int band = 0; band < _bands; band++)
        {
            samples[band] = double.IsNaN(values[band]) ? float.NaN : (float)values[band];
        }
    }

    public void Complete()
    {
        AdvanceTo(_grid.Rows);
        if (!_tiff.Flush())
        {
            throw Failure();
        }
    }

    public void Dispose() => _tiff.Dispose();

    /// <summary>GDAL escapes an item's text once more than XML needs. The tag itself is ASCII.</summary>
    private static string Descriptions(IReadOnlyList<string> bands)
    {
        string xml = new XElement(
            "GDALMetadata",
            bands.Select(
                (band, index) =>
                    new XElement(
                        "Item",
                        new XAttribute("name", "DESCRIPTION"),
                        new XAttribute("sample", index),
                        new XAttribute("role", "description"),
                        new XText(band).ToString()
                    )
            )
        ).ToString(SaveOptions.DisableFormatting);
        return Encoding.Latin1.GetString(Encoding.UTF8.GetBytes(xml));
    }

    private void WriteSystem(CoordinateSystem system)
    {
        const ushort Projection = 3074,
            Method = 3075,
            LinearUnits = 3076,
            FalseEasting = 3082,
            FalseNorthing = 3083,
            CentreLongitude = 3088,
            CentreLatitude = 3089;
        const ushort LambertEqualArea = 10,
            Metre = 9001,
            InDoubles = (ushort)DoubleParameters;
        static ushort[] Key(ushort key, int value) => [key, 0, 1, (ushort)value];
        ushort[] keys = Key(RasterTypeKey, PixelIsArea);
        if (system.LocalCentre is { } centre)
        {
            _tiff.SetField(DoubleParameters, 3, new[] { 0, centre.X, centre.Y });
            keys =
            [
                .. Key(ModelTypeKey, ProjectedModel),
                .. keys,
                .. Key(GeographicKey, 4326),
                .. Key(ProjectedKey, UserDefined),
                .. Key(Projection, UserDefined),
                .. Key(Method, LambertEqualArea),
                .. Key(LinearUnits, Metre),
                FalseEasting,
                InDoubles,
                1,
                0,
                FalseNorthing,
                InDoubles,
                1,
                0,
                CentreLongitude,
                InDoubles,
                1,
                1,
                CentreLatitude,
                InDoubles,
                1,
                2,
            ];
        }
        else if (system.Epsg is int code)
        {
            keys =
            [
                .. Key(ModelTypeKey, system.IsGeographic ? GeographicModel : ProjectedModel),
                .. keys,
                .. Key(system.IsGeographic ? GeographicKey : ProjectedKey, code),
            ];
        }
        else
        {
            return;
        }

        ushort[] directory = [1, 1, 0, (ushort)(keys.Length / 4), .. keys];
        _tiff.SetField(KeyDirectory, directory.Length, directory);
    }

    private void AdvanceTo(int row)
    {
        for (; _row < row; _row++)
        {
            if (!_tiff.WriteScanline(_line, _row))
            {
                throw Failure();
            }

            Line.Fill(float.NaN);
        }
    }

    private IOException Failure() => new($"{_path} could not be written.");
}
