namespace ActorGeo.Contracts.JobFiles;

/// <summary>This key's value may stand for the whole mapping: <c>classes: ombrotype</c> for <c>classes: {preset: ombrotype}</c>.</summary>
/// <remarks>A type may have one such key for a list, and one for a single value.</remarks>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class ShorthandAttribute : Attribute
{
    /// <summary>For a list, whether a single value stands for it too.</summary>
    public bool OrSingle { get; init; }
}

/// <summary>A key that describes the model, so that a variant may replace it.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class ModelKeyAttribute : Attribute
{
    /// <summary>Whether the fit depends on it, so that a fit with another value cannot be reused.</summary>
    public bool ShapesFit { get; init; } = true;
}

/// <summary>A number above zero.</summary>
[AttributeUsage(AttributeTargets.Property)]
internal sealed class PositiveAttribute : Attribute;

/// <summary>The value of <c>kind</c> that selects this specification.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class JobKindAttribute(string name) : Attribute
{
    public string Name => name;
}
