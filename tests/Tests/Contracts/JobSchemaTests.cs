using System.Text.Json;
using System.Text.Json.Nodes;
using ActorGeo.Contracts;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Tests.Support;
using Json.Schema;
using YamlDotNet.Serialization;

namespace ActorGeo.Tests.Contracts;

public class JobSchemaTests
{
    private const string Krige = "kind: krige\ndata: a.csv\nresponses: [z ~ 1]\n";

    private static readonly string Text = JobSchema.Write();
    private static readonly JsonSchema Schema = JsonSchema.FromText(Text);

    [Fact]
    public void The_command_prints_a_valid_schema()
    {
        string printed = Child.Run(Child.Dotnet, Child.ActorGeoDll, "schema");
        Assert.Equal(Text, printed.Trim());
        Assert.True(MetaSchemas.Draft7.Evaluate(JsonElement.Parse(printed)).IsValid);
    }

    [Fact]
    public void Every_job_of_the_examples_and_the_manual_is_valid()
    {
        string[] examples = Directory.GetFiles(Checkout.At("examples"), "*.yaml", SearchOption.AllDirectories);
        Assert.NotEmpty(examples);
        Assert.All(examples.Select(File.ReadAllText).Concat(Manual.Pages.SelectMany(Manual.Jobs)), job => Assert.True(IsValid(job)));
    }

    [Theory]
    [InlineData(true, Krige)]
    [InlineData(true, Krige + "bins: 10\nmodel: spherical\nwindow: [0, 1, 0, 1]\nvalidate: loo")]
    [InlineData(true, Krige + "model: [{family: nugget, sill: [[1, 0], [0, 1]]}, {family: wave, sill: 2, anisotropic: yes}]")]
    [InlineData(true, "kind: explore\ndata: {file: a.csv, where: {year: [2020, 2021], burnt: true}, missing: -9999}")]
    [InlineData(true, "kind: pattern\nprocess: {family: poisson, plus: [{family: thomas, kappa: 1}]}")]
    [InlineData(true, "kind: csr\ndata: {file: a.csv, where: {area: {min: 1, max: 50}, year(date): 2020, date: {min: 2020-06-01}}}")]
    [InlineData(true, "kind: explore\ndata: {file: a.csv, below_detection: 0.5, above_detection: {columns: {Zn: limit}}}")]
    [InlineData(false, "kind: explore\ndata: {file: a.csv, where: {area: {least: 1}}}")]
    [InlineData(false, "kind: explore\ndata: {file: a.csv, where: {area: {min: [1, 2]}}}")]
    [InlineData(false, "kind: explore\ndata: {file: a.csv, below_detection: [1, 2]}")]
    [InlineData(false, Krige + "neighbors: 10")]
    [InlineData(false, Krige + "bins: {cutof: 10}")]
    [InlineData(false, Krige + "mcmc: {chains: 2}")]
    [InlineData(false, Krige + "export: [parquet, pdf]")]
    [InlineData(false, Krige + "fit: best")]
    [InlineData(false, Krige + "validate: often")]
    [InlineData(false, Krige + "neighbours: 0")]
    [InlineData(false, Krige + "neighbours: 2.5")]
    [InlineData(false, Krige + "radius: 0")]
    [InlineData(false, Krige + "bins: 501")]
    [InlineData(false, Krige + "title: [a, b]")]
    [InlineData(false, "kind: krige\ndata: a.csv")]
    [InlineData(false, "kind: kriging\ndata: a.csv\nresponses: [z ~ 1]")]
    [InlineData(false, "data: a.csv")]
    [InlineData(false, "kind: pattern\nprocess: {family: poisson, plus: [{family: thomas, kapa: 1}]}")]
    public void The_schema_and_the_program_agree(bool valid, string job)
    {
        Assert.Equal(valid, IsValid(job));
        Assert.Equal(valid ? null : typeof(InputException), Record.Exception(() => new JobDocument("job.yaml", job))?.GetType());
    }

    [Fact]
    public void A_key_carries_its_description_and_its_default()
    {
        JsonNode draws = JsonNode.Parse(Text)["definitions"]["McmcSpec"]["properties"]["draws"];
        Assert.Equal(("The kept draws of each chain.", 2000), ((string)draws["description"], (int)draws["default"]));
    }

    /// <summary>Reads the YAML as an editor does, without the program's own parser.</summary>
    private static bool IsValid(string job) =>
        Schema
            .Evaluate(
                JsonSerializer.SerializeToElement(
                    new DeserializerBuilder().WithAttemptingUnquotedStringTypeDeserialization().Build().Deserialize(job)
                )
            )
            .IsValid;
}
