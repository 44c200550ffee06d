using System.ComponentModel.DataAnnotations;

namespace ActorGeo.Contracts.Jobs;

/// <summary>How the figures are drawn.</summary>
internal sealed record FiguresSpec
{
    /// <summary>The colours of values, and of classes other than the presets. In each, darker is more.</summary>
    [AllowedValues("viridis", "magma", "moisture", "heat", "blues", "greens", "greys")]
    public string? Palette { get; init; }

    /// <summary>For a response, or for intensity, the lowest and highest value of its colour scale.</summary>
    public Dictionary<string, double[]>? Limits { get; init; }

    /// <summary>For a response, or for intensity, the words above its legend, with the unit.</summary>
    public Dictionary<string, string>? Labels { get; init; }

    /// <summary>Whether a map has its title above it. They have by default.</summary>
    public bool? Titles { get; init; }

    /// <summary>Whether a map of values has contours. They have by default.</summary>
    public bool? Contours { get; init; }

    /// <summary>Whether maps show the borders of countries. They do by default.</summary>
    public bool? Borders { get; init; }

    /// <summary>Whether maps show the stations. They do by default.</summary>
    public bool? Stations { get; init; }

    /// <summary>Whether each figure is also written as a PNG for print.</summary>
    public bool? Png { get; init; }

    /// <summary>Of a PNG, in millimetres; 140 by default.</summary>
    [Range(30, 300)]
    public int? Width { get; init; }

    /// <summary>Of a PNG, in dots to the inch; 300 by default.</summary>
    [Range(72, 600)]
    public int? Dpi { get; init; }
}
