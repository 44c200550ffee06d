using ActorGeo.Contracts.Messages;
using ActorGeo.Contracts.Work;
using ActorGeo.Engine.Blobs;
using ActorGeo.Engine.Storage;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Engine;

public sealed class BlobStoreTests : IDisposable
{
    private const string Job = "0123456789abcdef0123";
    private const string OtherJob = "0123456789abcdef0124";

    private readonly Scratch _scratch = new();

    public void Dispose() => _scratch.Dispose();

    [Theory]
    [InlineData("folder")]
    [InlineData("postgres")]
    [InlineData("s3")]
    public async Task Every_store_keeps_whole_blobs_by_owner_and_reads_their_ranges(string kind)
    {
        using Postgres postgres = kind == "postgres" ? new() : null;
        using Database database = postgres is null ? null : Database.Open(postgres.Connection);
        using S3Server server = kind == "s3" ? new() : null;
        using S3BlobStore bucket = server is null ? null : Connect(S3Server.Location, server);
        IBlobHome blobs = bucket
            ?? (database is null ? (IBlobHome)new FolderBlobStore(_scratch["blobs"]) : new DatabaseBlobStore(database));
        byte[] content = Noise(3_000_000);
        string hash = ContentAddress.Of(content);
        string empty = ContentAddress.Of("");

        Assert.False(await blobs.TryReceive(Job, hash, new MemoryStream(new byte[content.Length]), content.Length, default));
        await Assert.ThrowsAsync<EndOfStreamException>(() =>
            blobs.TryReceive(Job, hash, new MemoryStream(content[..^1]), content.Length, default)
        );
        Assert.Empty(blobs.List(Job));
        Assert.True(await blobs.TryReceive(Job, hash, new MemoryStream(content), content.Length, default));
        blobs.Put(Job, hash, content);
        blobs.Put(Job, empty, default);
        blobs.Put(OtherJob, hash, ((byte[])[0, .. content]).AsMemory(1));

        byte[] range = new byte[70_000];
        blobs.Read(Job, hash, content.Length - range.Length, range);
        Assert.Equal(content[^range.Length..], range);
        Assert.Empty(blobs.Get(Job, empty));
        Assert.Throws<KeyNotFoundException>(() => blobs.Read(Job, hash, content.Length - range.Length + 1, range));
        Assert.Equal(new[] { hash, empty }.Order(), blobs.List(Job).Order());

        blobs.Delete(Job, [hash, ContentAddress.Of("never stored")]);
        Assert.Equal([empty], blobs.List(Job));
        Assert.Throws<KeyNotFoundException>(() => blobs.Get(Job, hash));
        Assert.Equal(hash, ContentAddress.Of(blobs.Get(OtherJob, hash)));
    }

    [Fact]
    public void S3_tells_a_refusal_from_an_outage_and_is_not_used_without_credentials()
    {
        using var server = new S3Server();
        using S3BlobStore absent = Connect("s3://absent", server);

        Assert.Contains("404 NoSuchBucket", Assert.Throws<IOException>(() => absent.Get(Job, ContentAddress.Of(""))).Message);
        server.Stop();
        Assert.Throws<BlobsAwayException>(() => absent.Get(Job, ContentAddress.Of("")));
        Assert.Null(S3BlobStore.Connect(new(S3Server.Location, server.Endpoint, "us-east-1"), _ => ""));
    }

    [Fact]
    public async Task A_blob_that_is_half_written_cannot_be_read_and_goes_with_its_job()
    {
        var blobs = new FolderBlobStore(_scratch["blobs"]);
        byte[] content = Noise(3_000_000);
        string hash = ContentAddress.Of(content);
        var pipe = new System.IO.Pipelines.Pipe();
        Task<bool> receiving = blobs.TryReceive(Job, hash, pipe.Reader.AsStream(), content.Length, default);
        await pipe.Writer.WriteAsync(content.AsMemory(0, 2_500_000));

        // This is what a process that is killed now leaves on the disk.
        string draft = Assert.Single(Directory.GetFiles(_scratch["blobs"], "*", SearchOption.AllDirectories));
        Assert.InRange(new FileInfo(draft).Length, 1, 2_500_000);
        Assert.Throws<KeyNotFoundException>(() => blobs.Read(Job, hash, 0, new byte[1]));
        blobs.Delete(Job, blobs.List(Job));
        Assert.Empty(Directory.GetFileSystemEntries(_scratch["blobs"]));

        await pipe.Writer.CompleteAsync();
        await Assert.ThrowsAsync<EndOfStreamException>(() => receiving);
    }

    [Theory]
    [InlineData("..", "0000000000000000000000000000000000000000000000000000000000000000")]
    [InlineData(Job, "../../stations.csv")]
    public void Only_an_owner_and_a_hash_can_name_a_file(string owner, string hash)
    {
        Assert.Throws<KeyNotFoundException>(() => new FolderBlobStore(_scratch["blobs"]).Put(owner, hash, new byte[1]));
        Assert.False(Directory.Exists(_scratch["blobs"]));
    }

    [Fact]
    public void A_node_joins_only_the_folder_that_holds_the_seeds_latest_token()
    {
        var blobs = new FolderBlobStore(_scratch["blobs"]);
        BlobPlace earlier = blobs.Offer("seed-0");
        BlobPlace neighbour = blobs.Offer("seed-1");
        BlobPlace latest = blobs.Offer("seed-0");

        Assert.All([latest, neighbour], place => Assert.NotNull(FolderBlobStore.Join(place)));
        Assert.Null(FolderBlobStore.Join(earlier));
    }

    [Fact]
    public async Task Any_range_of_a_file_of_scattered_parts_is_joined_with_a_read_for_each_blob_of_a_window()
    {
        var blobs = new CountingStore(windowBytes: 100_000);
        var storage = new JobStorage(blobs, Job, () => []);
        var random = new Random(1);
        BlobRange[] stored = [.. Enumerable.Range(0, 5).Select(seed => storage.Put(Noise(50_000, seed)))];
        BlobRange AnyPart() => stored[random.Next(5)].Slice(random.Next(49_000), random.Next(1000));
        BlobRange[] parts = [.. Enumerable.Range(0, 2000).Select(_ => AnyPart())];
        byte[] whole = [.. parts.SelectMany(storage.Get)];

        foreach (Range range in new[] { .., 1..^1, 123_456..654_321, ^1.., 5..5 })
        {
            (int offset, int length) = range.GetOffsetAndLength(whole.Length);
            using var joined = new MemoryStream();
            blobs.Reads = 0;
            await blobs.Joiner(Job).Copy(parts, offset, length, joined.WriteAsync, default);

            Assert.Equal(ContentAddress.Of(whole.AsSpan(range)), ContentAddress.Of(joined.ToArray()));
            Assert.InRange(blobs.Reads, 0, stored.Length * (length / 100_000 + 1));
        }
    }

    [Fact]
    public async Task An_input_is_read_across_its_pieces_and_a_header_is_fetched_once_however_often_it_is_opened()
    {
        var blobs = new CountingStore(windowBytes: 1);
        byte[] whole = Noise(2 * PiecedFile.PieceBytes + 5);
        PiecedFile file = await PiecedFile.Cut("a", new MemoryStream(whole), (hash, piece) => blobs.Put(BlobNames.Inputs, hash, piece));
        InputContent content = new InputReader(blobs).Content(file);
        byte[] Read(int offset, int length)
        {
            using var reader = new BinaryReader(content.Open());
            reader.BaseStream.Seek(offset - whole.Length, SeekOrigin.End);
            return reader.ReadBytes(length);
        }

        Assert.All(Enumerable.Range(0, 100), offset => Assert.Equal(whole[offset..(offset + 2)], Read(offset, 2)));
        Assert.Equal((1, ContentAddress.Of(whole)), (blobs.Reads, file.Sha256));
        Assert.All([10, 1_000_000], reach =>
            Assert.Equal(whole.AsSpan(PiecedFile.PieceBytes - reach, 2 * reach).ToArray(), Read(PiecedFile.PieceBytes - reach, 2 * reach))
        );
        Assert.Equal(whole[^9..], Read(whole.Length - 9, 100));
        Assert.Empty(Read(whole.Length + 1, 100));
    }

    private static S3BlobStore Connect(string location, S3Server server) =>
        S3BlobStore.Connect(new(location, server.Endpoint, "us-east-1"), S3Server.Variables.GetValueOrDefault);

    private static byte[] Noise(int length, int seed = 1)
    {
        byte[] bytes = new byte[length];
        new Random(seed).NextBytes(bytes);
        return bytes;
    }

    private sealed class CountingStore(int windowBytes) : IBlobHome
    {
        private readonly Dictionary<string, byte[]> _blobs = [];

        public int Reads { get; set; }

        public int WindowBytes => windowBytes;

        public void Put(string owner, string hash, ReadOnlyMemory<byte> content) => _blobs[hash] = content.ToArray();

        public byte[] Get(string owner, string hash) => throw new NotSupportedException();

        public void Read(string owner, string hash, long offset, Span<byte> buffer)
        {
            Reads++;
            _blobs[hash].AsSpan((int)offset, buffer.Length).CopyTo(buffer);
        }

        public IReadOnlyList<string> List(string owner) => throw new NotSupportedException();

        public void Delete(string owner, IReadOnlyList<string> hashes) => throw new NotSupportedException();
    }
}
