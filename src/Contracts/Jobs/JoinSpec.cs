using System.ComponentModel.DataAnnotations;

namespace ActorGeo.Contracts.Jobs;

/// <summary>A second table, such as one of the stations' coordinates. Each row of the data gets the columns of its partner there.</summary>
internal sealed record JoinSpec
{
    /// <summary>Its file, with one row for each key.</summary>
    public required InputPath File { get; init; }

    /// <summary>The column whose values pair the rows.</summary>
    public required string By { get; init; }

    /// <summary>That column's name in the second file, if it differs.</summary>
    public string? To { get; init; }

    /// <inheritdoc cref="TableSpec.Sheet"/>
    public string? Sheet { get; init; }

    /// <inheritdoc cref="TableSpec.Layer"/>
    public string? Layer { get; init; }

    /// <inheritdoc cref="TableSpec.Header"/>
    [Range(1, 1_000_000)]
    public int? Header { get; init; }

    /// <inheritdoc cref="TableSpec.Separator"/>
    [AllowedValues("comma", "semicolon", "tab", "bar", "space")]
    public string? Separator { get; init; }

    /// <inheritdoc cref="TableSpec.Decimal"/>
    [AllowedValues("point", "comma")]
    public string? Decimal { get; init; }

    /// <inheritdoc cref="TableSpec.Encoding"/>
    public string? Encoding { get; init; }
}
