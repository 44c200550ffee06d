using ActorGeo.Contracts.JobFiles;

namespace ActorGeo.Contracts.Jobs;

[JobKind("indices")]
internal sealed record IndicesSpec : DataJobSpec
{
    /// <summary>The column of altitudes, in metres.</summary>
    public string? Altitude { get; init; }

    /// <summary>The column that names the stations.</summary>
    public string? Station { get; init; }

    public SeriesSpec? Series { get; init; }
}

/// <summary>The columns of a long table, which has a row for each station, year and month.</summary>
internal sealed record SeriesSpec
{
    public string? Year { get; init; }

    public string? Month { get; init; }

    public string? T { get; init; }

    public string? P { get; init; }

    public string? Tmin { get; init; }

    public string? Tmax { get; init; }
}
