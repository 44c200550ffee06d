using System.Globalization;
using System.Runtime.InteropServices;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts.Work;
using ActorGeo.Formats;
using ActorGeo.Formats.Rasters;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Formats;

/// <summary>Rasters too large to hold. Their files are sparse, and their streams count what is read.</summary>
public sealed class RasterWindowTests : GdalRasters
{
    private long _bytes;
    private int _requests;
    private int _openStreams;
    private bool _storeIsDown;

    [Theory]
    [InlineData("-co TILED=YES -co BLOCKXSIZE=512 -co BLOCKYSIZE=512 -co COMPRESS=DEFLATE")]
    [InlineData("-co COMPRESS=ZSTD -co ENDIANNESS=BIG")]
    public void A_small_window_of_ten_thousand_million_cells_has_GDALs_values_and_reads_little(string layout)
    {
        // The source lies in the far corner, where a cell's number is past 2^32.
        Create("r.tif", 100_000, 100_000, $"-ot Float32 -a_nodata -1 -a_ullr -9497900 13996500 502100 3996500 {layout}");
        Child.Run(Child.Require("gdalwarp"), "-q", "-wo", "SKIP_NOSOURCE=YES", Files["source.asc"], Files["r.tif"]);
        Translate("-srcwin 99970 99960 30 40", "window.tif", source: "r.tif");
        Raster raster = Raster.Read(Counted("r.tif"));
        Site Centre(int cell) => new(499_150 + 100 * (cell % 30), 4_000_450 - 100 * (cell / 30));
        double[] expected = GdalValues("window.tif");

        Assert.Equal(Columns * Rows, expected.Count(double.IsFinite));
        Assert.Equal(expected, Enumerable.Range(0, 1200).Select(cell => raster.At(Centre(cell))));
        Assert.Equal(expected, Enumerable.Range(0, 1200).Select(cell => raster[99_970 + cell % 30, 99_960 + cell / 30]));
        Assert.Equal(new Grid(-9497900, 13996500, 100, 100, 100_000, 100_000), raster.Grid);
        Assert.Equal([int.MaxValue, -1], [raster.CellAt(Centre(0)), raster.CellAt(new(502_101, 3_996_550))]);

        // The tables of the blocks' places alone take 450 KB or more.
        Assert.InRange(_bytes, 1, 250_000);
        Assert.InRange(_requests, 1, 12);
        Assert.Equal(0, _openStreams);
    }

    [Fact]
    public void A_point_patterns_covariate_may_be_a_corner_of_ten_thousand_million_cells()
    {
        string tiles = "-co TILED=YES -co BLOCKXSIZE=1024 -co BLOCKYSIZE=1024 -co COMPRESS=DEFLATE";
        Create("r.tif", 100_000, 100_000, $"-ot Byte -a_ullr -9497900 13996500 502100 3996500 {tiles}");
        Child.Run(Child.Require("gdalwarp"), "-q", "-wo", "SKIP_NOSOURCE=YES", Files["source.asc"], Files["r.tif"]);
        string[] Points(string raster)
        {
            string process = $"process: {{family: poisson, lambda: 1e-4, varying: {raster}}}";
            Results results = Results.Run(Files, $"kind: pattern\nwindow: [500000, 502100, 3996500, 4000000]\n{process}");
            return File.ReadAllLines(results["points.csv"]);
        }

        string[] expected = Points("source.asc");
        Assert.InRange(expected.Length, 50, int.MaxValue);
        Assert.Equal(expected, Points("r.tif"));
    }

    [Fact]
    public void An_uncompressed_image_of_60_GB_in_one_strip_is_read_by_rows()
    {
        const int Width = 150_000;
        const int Height = 100_000;
        Raster raster = Raster.Read(OneStrip(Width, Height));

        // The window crosses column 131,072, where rows are cut.
        for (int row = Height - 10; row < Height; row++)
        {
            for (int column = 131_060; column < 131_080; column++)
            {
                Assert.Equal((uint)((long)row * Width + column), raster[column, row]);
            }
        }

        // At most the ten rows, and one request that reads ahead.
        Assert.InRange(_bytes, 1, 10 * 4 * Width + (1 << 20));
        Assert.InRange(raster.Bytes, 100 << 20, 144 << 20);
    }

    [Fact]
    public void Threads_that_read_squares_of_a_striped_image_fetch_each_strip_once_in_large_requests()
    {
        // 164 MB, of which the cache holds the 82 MB under one row of squares, but not two rows.
        const int Width = 40_000;
        Create("r.tif", Width, 512, "-ot Float64 -burn 7 -a_ullr 0 1 1 0 -co COMPRESS=PACKBITS");
        Raster raster = Raster.Read(Counted("r.tif"));
        foreach (int top in new[] { 0, 256 })
        {
            Parallel.For(0, Width / 256, new() { MaxDegreeOfParallelism = 3 }, square =>
            {
                Raster view = raster.ForOneThread();
                Assert.Equal(7 * 256, Enumerable.Range(0, 256).Sum(i => view[256 * square + i, top + i]));
            });
        }

        // A request that ends within a strip is followed by one that starts with it. A second reading would double the bytes.
        long length = new FileInfo(Files["r.tif"]).Length;
        Assert.InRange(_bytes, 0.99 * length, 1.1 * length);
        Assert.InRange(_requests, 1, 256);
    }

    [Fact]
    public void Strips_too_wide_for_the_cache_are_kept_in_parts()
    {
        // 256 rows take 143 MB, so rows are cut after column 65,280, which the source straddles.
        Create("r.tif", 70_000, 300, "-ot Float64 -a_ullr -6027000 4000000 973000 3970000 -co COMPRESS=ZSTD -co PREDICTOR=2");
        Child.Run(Child.Require("gdalwarp"), "-q", "-wo", "SKIP_NOSOURCE=YES", Files["source.asc"], Files["r.tif"]);
        Raster raster = Raster.Read(Counted("r.tif"));

        Assert.Equal(
            Read("source.asc").Values(),
            Enumerable.Range(0, Columns * Rows).Select(cell => raster[65_270 + cell % Columns, cell / Columns])
        );
        Assert.InRange(raster.Bytes, 100 << 20, 144 << 20);
    }

    [Fact]
    public void A_mask_file_is_read_by_window_too()
    {
        Translate("-mask 1 --config GDAL_TIFF_INTERNAL_MASK NO");
        double[] expected = GdalValues();
        InputContent Padded(string name) => Generated(1L << 36, File.ReadAllBytes(Files[name]));
        string[] names = ["r.tif", "r.tif.msk"];
        var sent = new InputFiles(names.ToDictionary(name => name, Padded));

        Assert.Contains(double.NaN, expected);
        Assert.Equal(expected, Raster.Read(sent.Open(new("r.tif"), Content.Raster)).Values());
        Assert.InRange(_bytes, 1, 200_000);
    }

    [Fact]
    public void A_read_that_fails_is_not_taken_for_damage_and_is_tried_again()
    {
        Raster raster = Raster.Read(OneStrip(1000, 1000));
        _storeIsDown = true;
        Assert.Throws<IOException>(() => raster[5, 900]);

        _storeIsDown = false;
        Assert.Equal(900_005, raster[5, 900]);
    }

    [Theory]
    [InlineData("ncols 5\n", "big.asc")]
    [InlineData("PK\x03\x04", "big.zip")]
    public void A_large_file_that_must_be_read_whole_is_refused_from_its_first_bytes(string start, string name)
    {
        var sent = new InputFiles(new Dictionary<string, InputContent> { [name] = Generated(300 << 20, [.. start.Select(c => (byte)c)]) });
        var refusal = Assert.Throws<InvalidDataException>(() => Raster.Read(sent.Open(new(name), Content.Raster)));

        Assert.StartsWith($"{name} has 300 MB, and the limit is 256 MB", refusal.Message);
        Assert.InRange(_bytes, 1, 10_000);
    }

    [Fact]
    public void A_raster_past_the_limit_or_cut_short_is_refused_when_it_is_opened()
    {
        string Refused(InputFile file) => Assert.Throws<InvalidDataException>(() => Raster.Read(file)).Message;

        Assert.Equal(250_000, Raster.Read(OneStrip(400_000, 250_000)).Grid.Rows);
        Assert.Contains("r.tif has 400000 by 250001 cells; the limit is 100,000,000,000", Refused(OneStrip(400_000, 250_001)));
        Assert.Contains("r.tif is cut short", Refused(OneStrip(100_000, 100_000, missing: 1)));
    }

    private void Create(string name, int columns, int rows, string options)
    {
        string all = string.Create(CultureInfo.InvariantCulture, $"-outsize {columns} {rows} -co BIGTIFF=YES -co SPARSE_OK=YES {options}");
        Child.Run(Child.Require("gdal_create"), [.. all.Split(' '), Files[name]]);
    }

    private InputFile Counted(string name) =>
        new(name, new FileInfo(Files[name]).Length, () => new CountedStream(this, (offset, buffer) =>
        {
            using FileStream file = File.OpenRead(Files[name]);
            file.Position = offset;
            file.ReadExactly(buffer.Span);
        }));

    /// <summary>A file that starts with some bytes, after which each four hold their own number.</summary>
    private InputContent Generated(long length, byte[] start) =>
        new("", length, () => new CountedStream(this, (offset, buffer) =>
        {
            Span<byte> bytes = buffer.Span;
            for (int i = 0; i < bytes.Length; i++)
            {
                long past = offset + i - start.Length;
                bytes[i] = past < 0 ? start[offset + i] : (byte)((past / 4) >> (int)(8 * (past % 4)));
            }
        }));

    /// <summary>A BigTIFF of 32-bit cells, each of which holds its own number.</summary>
    private InputFile OneStrip(int columns, int rows, int missing = 0)
    {
        const int Placement = 256;
        const int Strip = 512;
        long stripBytes = 4L * columns * rows;
        (int Tag, int Type, long Count, long Value)[] entries =
        [
            (256, 4, 1, columns),
            (257, 4, 1, rows),
            (258, 3, 1, 32),
            (273, 16, 1, Strip),
            (279, 16, 1, stripBytes),
            (33550, 12, 3, Placement),
            (33922, 12, 6, Placement + 24),
        ];
        byte[] header = new byte[Strip];
        using var writer = new BinaryWriter(new MemoryStream(header));
        writer.Write("II+\0\b\0\0\0"u8);
        writer.Write(16L);
        writer.Write((long)entries.Length);
        foreach ((int tag, int type, long count, long value) in entries)
        {
            writer.Write((ushort)tag);
            writer.Write((ushort)type);
            writer.Write(count);
            writer.Write(value);
        }

        MemoryMarshal.AsBytes<double>([1, 1, 0, 0, 0, 0, 0, 0, 0]).CopyTo(header.AsSpan(Placement));
        InputContent content = Generated(Strip + stripBytes - missing, header);
        return new("r.tif", content.Length, content.Open);
    }

    private sealed class CountedStream : Stream
    {
        private readonly RasterWindowTests _counts;
        private readonly Action<long, Memory<byte>> _fill;

        public CountedStream(RasterWindowTests counts, Action<long, Memory<byte>> fill)
        {
            _counts = counts;
            _fill = fill;
            Interlocked.Increment(ref counts._openStreams);
        }

        public override bool CanRead => true;

        public override bool CanSeek => true;

        public override bool CanWrite => false;

        public override long Length => throw new NotSupportedException();

        public override long Position { get; set; }

        public override int Read(byte[] buffer, int offset, int count)
        {
            if (_counts._storeIsDown)
            {
                throw new IOException("The store is down.");
            }

            Interlocked.Increment(ref _counts._requests);
            Interlocked.Add(ref _counts._bytes, count);
            _fill(Position, buffer.AsMemory(offset, count));
            Position += count;
            return count;
        }

        public override void Flush() => throw new NotSupportedException();

        public override long Seek(long offset, SeekOrigin origin) => throw new NotSupportedException();

        public override void SetLength(long value) => throw new NotSupportedException();

        public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();

        protected override void Dispose(bool disposing)
        {
            Interlocked.Decrement(ref _counts._openStreams);
            base.Dispose(disposing);
        }
    }
}
