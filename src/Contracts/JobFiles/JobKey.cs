using System.ComponentModel.DataAnnotations;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text;

namespace ActorGeo.Contracts.JobFiles;

/// <summary>A property of a specification, seen as a key of the job file.</summary>
internal sealed record JobKey(string Name, PropertyInfo Property)
{
    public Type Type => Nullable.GetUnderlyingType(Property.PropertyType) ?? Property.PropertyType;

    public bool IsRequired => Property.IsDefined(typeof(RequiredMemberAttribute));

    public bool IsShorthand => Property.IsDefined(typeof(ShorthandAttribute));

    /// <summary>Null unless a variant may replace it.</summary>
    public ModelKeyAttribute? OfModel => Property.GetCustomAttribute<ModelKeyAttribute>();

    /// <summary>Whether a single value may stand for the mapping that holds this key.</summary>
    public bool IsSingleShorthand => Property.GetCustomAttribute<ShorthandAttribute>() is { } rule && (!Type.IsArray || rule.OrSingle);

    /// <summary>False for a word that is not among its allowed values.</summary>
    public bool Takes(string? text) => Property.GetCustomAttribute<AllowedValuesAttribute>()?.IsValid(text) != false;

    /// <summary>In the order of their declaration, those of the base type first.</summary>
    public static JobKey[] Of(Type type) =>
        type == typeof(object)
            ? []
            :
            [
                .. Of(type.BaseType!),
                .. type.GetProperties(BindingFlags.Public | BindingFlags.Instance | BindingFlags.DeclaredOnly)
                    .Where(property => property.CanWrite)
                    .Select(property => new JobKey(SnakeCase(property.Name), property)),
            ];

    public static string SnakeCase(string name)
    {
        var key = new StringBuilder();
        foreach (char letter in name)
        {
            key.Append(char.IsUpper(letter) && key.Length > 0 ? "_" : "").Append(char.ToLowerInvariant(letter));
        }

        return key.ToString();
    }
}
