using System.IO.Enumeration;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Repository;

public class NoticeTests
{
    private const string Notices = "THIRD-PARTY-NOTICES.md";

    [Fact]
    public void Every_package_that_the_tool_carries_has_its_notice()
    {
        JsonNode manifest = JsonNode.Parse(File.ReadAllText(Path.ChangeExtension(Child.ActorGeoDll, ".deps.json")));
        string[] carried =

            [
                .. manifest["targets"]
                    [(string)manifest["runtimeTarget"]["name"]]
                    .AsObject()
                    .Where(entry => (string)manifest["libraries"][entry.Key]["type"] == "package")
                    .Where(entry => (entry.Value["runtime"] ?? entry.Value["runtimeTargets"]) is not null)
                    .Select(entry => entry.Key.Split('/')[0]),
            ],
            noticed = [.. Checkout.TableRows(Notices).SelectMany(row => row[0].Split(", ")).Select(name => name.Trim('`'))];

        Assert.Contains("ProjNET", carried);
        Assert.DoesNotContain(carried, package => !noticed.Any(pattern => FileSystemName.MatchesSimpleExpression(pattern, package)));
    }

    [Fact]
    public void The_notices_link_to_exactly_the_licence_texts_that_are_shipped() =>
        Assert.Equal(
            Directory.GetFiles(Checkout.At("licenses")).Select(Path.GetFileName).Order(),
            Regex
                .Matches(File.ReadAllText(Checkout.At(Notices)), @"\(licenses/(.+?)\)")
                .Select(link => link.Groups[1].Value)
                .Distinct()
                .Order()
        );
}
