using System.ComponentModel.DataAnnotations;
using ActorGeo.Contracts.JobFiles;

namespace ActorGeo.Contracts.Jobs;

/// <summary>The bioclimatic indices and diagnosis of weather stations, from their monthly values.</summary>
[JobKind("indices")]
internal sealed record IndicesSpec : DataJobSpec
{
    /// <summary>The column of altitudes, in metres.</summary>
    public string? Altitude { get; init; }

    /// <summary>The column that names the stations.</summary>
    public string? Station { get; init; }

    public SeriesSpec? Series { get; init; }

    /// <summary>Cuts each station's series into blocks of years, and computes the indices in each.</summary>
    public PeriodsSpec? Periods { get; init; }
}

internal sealed record PeriodsSpec
{
    /// <summary>The length of each period.</summary>
    [Shorthand]
    [Range(1, 1000)]
    public required int Years { get; init; }

    /// <summary>The first year of the first period. By default, that of the data.</summary>
    public int? From { get; init; }
}

/// <summary>The columns of a long table, which has a row for each station, year and month.</summary>
internal sealed record SeriesSpec
{
    /// <summary>The column of years.</summary>
    public string? Year { get; init; }

    /// <summary>The column of months.</summary>
    public string? Month { get; init; }

    /// <summary>The column of mean temperatures, in °C.</summary>
    public string? T { get; init; }

    /// <summary>The column of precipitation, in mm.</summary>
    public string? P { get; init; }

    /// <summary>The column of mean minimum temperatures, in °C.</summary>
    public string? Tmin { get; init; }

    /// <summary>The column of mean maximum temperatures, in °C.</summary>
    public string? Tmax { get; init; }
}
