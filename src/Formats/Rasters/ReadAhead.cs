namespace ActorGeo.Formats.Rasters;

/// <summary>Serves many small reads of a file from a few large requests, since the file may be remote. Threads may share one.</summary>
/// <remarks>A read that continues an earlier request fetches twice as much as that one did. Any other fetches little.</remarks>
internal sealed class ReadAhead(InputFile file)
{
    /// <summary>Holds a TIFF's directories, or the offsets of 4,096 blocks, and costs a network little more than one byte does.</summary>
    private const int LeastRequest = 32 << 10;

    /// <summary>Takes about as long to arrive from an object store as its first byte does.</summary>
    private const int MostRequest = 1 << 20;

    /// <summary>One for each of a dozen rows of tiles that are being read along, and a few for the tables of their offsets.</summary>
    private const int KeptRuns = 16;

    /// <summary>The one that was used last comes last.</summary>
    private readonly List<Run> _runs = [];

    public InputFile File => file;

    /// <summary>The most that it holds.</summary>
    public long Bytes => Math.Min(file.Length, KeptRuns * MostRequest);

    /// <summary>Reads a run of bytes that lies within the file. The caller must not change them.</summary>
    public ArraySegment<byte> Read(long offset, int count)
    {
        if (count > MostRequest)
        {
            return file.Read(offset, count);
        }

        Run? continued = null;
        lock (_runs)
        {
            for (int i = _runs.Count - 1; i >= 0; i--)
            {
                Run run = _runs[i];
                if (offset >= run.Start && offset + count <= run.End)
                {
                    _runs.RemoveAt(i);
                    _runs.Add(run);
                    return run.Bytes.Slice((int)(offset - run.Start), count);
                }

                // Writers leave a few bytes between blocks.
                if (offset >= run.Start && offset < run.End + LeastRequest)
                {
                    continued ??= run;
                }
            }
        }

        // A whole number of reads of this size, so that equal blocks are not cut in two and fetched twice.
        int wanted = Math.Clamp(2 * (continued?.Bytes.Count ?? 0), LeastRequest, MostRequest);
        int size = Math.Max(count, wanted - wanted % Math.Max(1, count));
        var fetched = new Run(offset, file.Read(offset, (int)Math.Min(size, file.Length - offset)));
        lock (_runs)
        {
            _runs.Add(fetched);
            if (_runs.Count > KeptRuns)
            {
                _runs.RemoveAt(0);
            }
        }

        return fetched.Bytes[..count];
    }

    private sealed record Run(long Start, ArraySegment<byte> Bytes)
    {
        public long End => Start + Bytes.Count;
    }
}
