using System.Buffers.Binary;
using System.Xml.Linq;
using ActorGeo.Reports.Maps;
using SkiaSharp;
using Svg.Skia;

namespace ActorGeo.Reports;

/// <summary>
/// A figure as a PNG for print. Its letters come from a font that is carried along, so that it looks alike on every machine.
/// </summary>
internal static class PrintImage
{
    private const double MillimetresInInch = 25.4;

    /// <param name="width">In millimetres.</param>
    /// <exception cref="PlatformNotSupportedException">Skia has no build for this machine.</exception>
    public static byte[] Of(Figure figure, double width, int dotsPerInch)
    {
        try
        {
            using var svg = new SKSvg();
            SKPicture picture = svg.FromSvg(WithOutlinedText(figure.Svg).Replace("pixelated", "optimizeSpeed", StringComparison.Ordinal))!;
            int columns = (int)Math.Round(width / MillimetresInInch * dotsPerInch);
            float scale = columns / picture.CullRect.Width;
            using var bitmap = new SKBitmap(columns, (int)(scale * picture.CullRect.Height), SKColorType.Rgba8888, SKAlphaType.Opaque);
            using var canvas = new SKCanvas(bitmap);
            canvas.Clear(SKColors.White);
            canvas.Scale(scale);
            canvas.DrawPicture(picture);
            using SKPixmap pixels = bitmap.PeekPixels();
            using SKData encoded = pixels.Encode(new SKPngEncoderOptions(SKPngEncoderFilterFlags.Up, 3))!;
            return WithResolution(encoded.ToArray(), dotsPerInch);
        }
        catch (Exception fault) when (fault.GetBaseException() is DllNotFoundException)
        {
            throw new PlatformNotSupportedException("Skia cannot be loaded.", fault);
        }
    }

    /// <summary>Adds the chunk that gives the pixels in a metre, after the signature and the header.</summary>
    private static byte[] WithResolution(byte[] png, int dotsPerInch)
    {
        const int HeaderEnd = 33;
        byte[] inMetre = new byte[4];
        BinaryPrimitives.WriteInt32BigEndian(inMetre, (int)Math.Round(1000 / MillimetresInInch * dotsPerInch));
        return [.. png.AsSpan(0, HeaderEnd), .. IndexedPng.Chunk([.. "pHYs"u8, .. inMetre, .. inMetre, 1]), .. png.AsSpan(HeaderEnd)];
    }

    /// <summary>
    /// Turns each text into the outlines of its letters. One in a script that the font lacks is left to the machine's fonts.
    /// </summary>
    private static string WithOutlinedText(string svg)
    {
        XElement root = XElement.Parse(svg);
        foreach (XElement text in root.Descendants(root.Name.Namespace + "text").ToArray())
        {
            bool isBold = (string?)text.Attribute("font-weight") is "bold" or "700";
            using var font = new SKFont(isBold ? Fonts.Bold : Fonts.Regular, (float)text.Attribute("font-size")!);
            font.LinearMetrics = true;
            font.Subpixel = true;
            font.Hinting = SKFontHinting.None;
            if (!font.ContainsGlyphs(text.Value))
            {
                continue;
            }

            float before = (string?)text.Attribute("text-anchor") switch
            {
                "middle" => 0.5f,
                "end" => 1,
                _ => 0,
            };
            float above = (string?)text.Attribute("dominant-baseline") switch
            {
                "hanging" => 0.8f,
                "middle" or "central" => 0.33f,
                _ => 0,
            };
            float x = ((float?)text.Attribute("x") ?? 0) - before * font.MeasureText(text.Value);
            float y = ((float?)text.Attribute("y") ?? 0) + above * font.Size;
            using SKPath letters = font.GetTextPath(text.Value, new SKPoint(x, y));
            text.ReplaceWith(new XElement(root.Name.Namespace + "path", text.Attributes(), new XAttribute("d", letters.ToSvgPathData())));
        }

        return root.ToString(SaveOptions.DisableFormatting);
    }

    /// <summary>Liberation Sans, whose letters are as wide as Helvetica's and Arial's.</summary>
    private static class Fonts
    {
        public static SKTypeface Regular { get; } = Load("LiberationSans-Regular.ttf");

        public static SKTypeface Bold { get; } = Load("LiberationSans-Bold.ttf");

        private static SKTypeface Load(string name) => SKTypeface.FromStream(typeof(PrintImage).Assembly.GetManifestResourceStream(name));
    }
}
