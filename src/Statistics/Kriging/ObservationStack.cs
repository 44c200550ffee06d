using ActorGeo.Statistics.Covariance;
using ActorGeo.Statistics.Geometry;
using ActorGeo.Statistics.Numerics;

namespace ActorGeo.Statistics.Kriging;

/// <summary>All the observed values as one vector, response after response. Each value is an entry.</summary>
internal sealed class ObservationStack
{
    private readonly Lazy<Dictionary<Site, int[]>> _rowsAt;

    public ObservationStack(Observations observations)
    {
        Source = observations;
        IsFlat = Site.AreFlat(observations.Sites);
        Bounds = Box.Around(observations.Sites);
        var parts = new List<Part>();
        foreach (ObservedResponse response in observations.Responses)
        {
            parts.Add(new Part(observations.Sites, response, Count, TrendColumns));
            Count += parts[^1].Count;
            TrendColumns += response.Design.Length;
        }

        Parts = [.. parts];
        _rowsAt = new(() =>
        {
            var rowsAt = new Dictionary<Site, int[]>(observations.Sites.Length);
            foreach ((int row, Site site) in observations.Sites.Index())
            {
                rowsAt[site] = [.. rowsAt.GetValueOrDefault(site, []), row];
            }

            return rowsAt;
        });
    }

    public Observations Source { get; }

    public Box Bounds { get; }

    public bool IsFlat { get; }

    /// <summary>The entries of each response.</summary>
    public Part[] Parts { get; }

    public int Count { get; }

    /// <summary>The trend's columns of all responses together. The design is block diagonal.</summary>
    public int TrendColumns { get; }

    /// <summary>
    /// The rows at a site. The nugget of the value there is the mean of theirs, plus what is needed to give it the full variance:
    /// so it equals one observation, and is predicted by the mean of several.
    /// </summary>
    public int[] RowsAt(Site site) => _rowsAt.Value.GetValueOrDefault(site, []);

    /// <summary>A response's row of the joint design, at a target.</summary>
    public void TrendAt(KrigingTargets targets, int target, int response, Span<double> row)
    {
        row.Clear();
        double[][] design = targets.Design[response];
        for (int j = 0; j < design.Length; j++)
        {
            row[Parts[response].FirstColumn + j] = design[j][target];
        }
    }

    /// <summary>The entries of one response.</summary>
    internal sealed class Part
    {
        public Part(Site[] sites, ObservedResponse response, int first, int firstColumn)
        {
            First = first;
            FirstColumn = firstColumn;
            Rows = response.Rows();
            Mean = response.Mean;
            ObservedResponse observed = response.Subset(Rows);
            Sites = sites.At(Rows);
            Design = observed.Design;
            Deviations = observed.Values;
            X = new AlignedBuffer(Count);
            Y = new AlignedBuffer(Count);
            bool isFlat = Site.AreFlat(sites);
            Z = AlignedBuffer.Of(isFlat ? [] : Array.ConvertAll(Sites, site => site.Z));
            T = AlignedBuffer.Of(isFlat ? [] : Array.ConvertAll(Sites, site => site.T));
            for (int i = 0; i < Count; i++)
            {
                (X.Span[i], Y.Span[i]) = Sites[i];
                Deviations[i] -= Mean;
            }
        }

        public int First { get; }

        public int FirstColumn { get; }

        public int Count => Rows.Length;

        public int[] Rows { get; }

        public Site[] Sites { get; }

        public AlignedBuffer X { get; }

        public AlignedBuffer Y { get; }

        /// <summary>Like <see cref="T"/>, it is empty if the sites are flat.</summary>
        public AlignedBuffer Z { get; }

        public AlignedBuffer T { get; }

        public double[][] Design { get; }

        public double Mean { get; }

        /// <summary>The values less <see cref="Mean"/>.</summary>
        public double[] Deviations { get; }

        public Lags LagsFrom(Site origin) => new(X.Span, Y.Span, origin) { Z = Z.Span, T = T.Span };

        /// <summary>A row's place in this part; negative if the row lacks this response.</summary>
        public int IndexOf(int row) => Array.BinarySearch(Rows, row);
    }
}
