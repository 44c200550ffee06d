using System.Reflection;
using System.Xml.Linq;

namespace ActorGeo.Contracts.JobFiles;

/// <summary>The summaries of the specifications' doc comments, from the file that the compiler writes beside this assembly.</summary>
internal sealed class KeyDescriptions
{
    private readonly Dictionary<string, XElement> _members = XDocument
        .Load(Path.ChangeExtension(typeof(KeyDescriptions).Assembly.Location, ".xml"), LoadOptions.PreserveWhitespace)
        .Descendants("member")
        .ToDictionary(member => member.Attribute("name")!.Value);

    public string? Of(Type type) => Of($"T:{type.FullName}");

    public string? Of(PropertyInfo property) => Of($"P:{property.DeclaringType!.FullName}.{property.Name}");

    /// <summary>A reference to a property reads as the name of its key.</summary>
    private static string Text(XNode node) =>
        node switch
        {
            XText text => text.Value,
            XElement element when element.Attribute("cref") is { } target => JobKey.SnakeCase(target.Value.Split('.')[^1]),
            XElement element => string.Concat(element.Nodes().Select(Text)),
            _ => "",
        };

    private string? Of(string id) =>
        !_members.TryGetValue(id, out XElement? member) ? null
        : member.Element("inheritdoc")?.Attribute("cref") is { } source ? Of(source.Value)
        : member.Element("summary") is { } summary
            ? string.Join(' ', Text(summary).Split([' ', '\r', '\n'], StringSplitOptions.RemoveEmptyEntries))
        : null;
}
