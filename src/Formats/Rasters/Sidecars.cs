using ActorGeo.Formats.Coordinates;

namespace ActorGeo.Formats.Rasters;

/// <summary>Finds the sidecars that GDAL looks for beside a raster of any format.</summary>
internal static class Sidecars
{
    /// <summary>Gives the .aux.xml, or else the older .aux, or else nothing.</summary>
    /// <param name="band">From 0.</param>
    public static IRasterMetadata[] Auxiliary(InputFile raster, int columns, int rows, int band = 0)
    {
        if (raster.WithSuffix(".aux.xml") is { Length: > 0 } xml)
        {
            return [new PamFile(xml, band)];
        }

        return
        [
            .. new[] { raster.WithEnding("aux"), raster.WithSuffix(".aux") }
                .OfType<InputFile>()
                .Where(ImagineAuxFile.Resembles)
                .Select(file => new ImagineAuxFile(file))
                .Where(aux => aux.Describes(raster.Name, columns, rows))
                .Take(1),
        ];
    }

    /// <summary>Opens the .msk, which is a TIFF; null if there is none.</summary>
    public static IBand? Mask(InputFile raster, int columns, int rows)
    {
        if (raster.WithSuffix(".msk") is not { } file)
        {
            return null;
        }

        TiffDirectory image = TiffDirectory.First(file);
        if (image.Columns != columns || image.Rows != rows)
        {
            throw new InvalidDataException(
                $"{file.Name} has {image.Columns} by {image.Rows} cells, and its raster {columns} by {rows}. "
                    + "Remove the mask, or export the raster again."
            );
        }

        return GeoTiffReader.MetadataItems(image).Any(item => (string?)item.Attribute("name") == "INTERNAL_MASK_FLAGS_1")
            ? new TiffBand(image, TiffBand.MaskBudget)
            : throw new InvalidDataException(
                $"{file.Name} lacks INTERNAL_MASK_FLAGS_1, without which GDAL takes it for no mask. "
                    + "Remove it, or mark it with: gdal_translate -of GTiff -mo INTERNAL_MASK_FLAGS_1=2 in.msk out.msk"
            );
    }
}

/// <summary>The .prj beside a raster.</summary>
internal sealed class PrjFile(InputFile raster) : IRasterMetadata
{
    public CoordinateSystem? System() => CoordinateSystem.FromPrj(raster.Name, raster.WithEnding("prj")?.Bytes);
}
