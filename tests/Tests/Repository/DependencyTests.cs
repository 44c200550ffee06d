using System.Reflection;
using System.Xml.Linq;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Repository;

/// <summary>Holds the projects to the table in docs/architecture.md.</summary>
public class DependencyTests
{
    private static readonly Dictionary<string, string[]> Uses = Checkout
        .TableRows("docs/architecture.md")
        .Where(row => row[0].StartsWith("`src/", StringComparison.Ordinal))
        .ToDictionary(row => row[0].Trim('`')["src/".Length..], row => row[2].Split(", ", StringSplitOptions.RemoveEmptyEntries));

    [Fact]
    public void Each_project_references_exactly_those_that_the_table_lists()
    {
        string[] projects = [.. Directory.GetDirectories(Checkout.At("src")).Select(Path.GetFileName)];
        Assert.Equal(projects.Order(), Uses.Keys.Order());
        Assert.All(projects, project =>
            Assert.Equal(
                Uses[project].Order(),
                XDocument
                    .Load(Checkout.At($"src/{project}/{project}.csproj"))
                    .Descendants("ProjectReference")
                    .Select(reference => Path.GetFileNameWithoutExtension(reference.Attribute("Include").Value))
                    .Order()
            )
        );
    }

    /// <summary>The table lists a folder after all that it uses, so it can hold no cycle.</summary>
    [Fact]
    public void Each_folder_of_the_analyses_uses_exactly_the_earlier_ones_that_the_table_lists()
    {
        string[][] rows =
        [
            .. Checkout.TableRows("docs/architecture.md").Where(row => row[0].StartsWith("`Analyses/", StringComparison.Ordinal)),
        ];
        string[] folders = [.. rows.Select(row => row[0].Trim('`')["Analyses/".Length..])];
        Assert.Equal(
            Directory.GetDirectories(Checkout.At("src/Analyses")).Select(Path.GetFileName).Except(["bin", "obj"]).Order(),
            folders.Order()
        );
        foreach ((int i, string folder) in folders.Index())
        {
            string[] listed = rows[i][2].Split(", ", StringSplitOptions.RemoveEmptyEntries);
            string source = string.Concat(
                Directory.GetFiles(Checkout.At($"src/Analyses/{folder}"), "*.cs", SearchOption.AllDirectories).Select(File.ReadAllText)
            );
            Assert.Equal(
                listed.Order(),
                folders.Where(other => other != folder && source.Contains($"using ActorGeo.Analyses.{other}")).Order()
            );
            Assert.Empty(listed.Except(folders[..i]));
        }
    }

    [Theory]
    [InlineData("Akka", "Cli Engine Node Seed")]
    [InlineData("ActorGeo.Engine", "Cli Node Seed")]
    [InlineData("ActorGeo.Statistics", "Analyses Formats Reports")]
    [InlineData("ActorGeo.Analyses", "Cli")]
    [InlineData("ProjNET", "Formats")]
    public void Actors_statistics_and_the_LGPL_library_stay_in_their_own_projects(string assembly, string users) =>
        Assert.Equal(
            users.Split(' '),
            Uses.Keys.Where(project => Load(project).GetReferencedAssemblies().Any(used => used.Name == assembly)).Order()
        );

    [Fact]
    public void Of_the_libraries_only_the_two_packages_have_public_types() =>
        Assert.Equal(
            ["Client", "Statistics"],
            Uses.Keys.Except(["Cli"]).Where(project => Load(project).GetExportedTypes().Length > 0).Order()
        );

    private static Assembly Load(string project) => Assembly.Load(project == "Cli" ? "actorgeo" : $"ActorGeo.{project}");
}
