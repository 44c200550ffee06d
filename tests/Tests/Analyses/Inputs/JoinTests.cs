using ActorGeo.Analyses.Inputs;
using ActorGeo.Cli.Commands;
using ActorGeo.Client;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Tests.Formats;

namespace ActorGeo.Tests.Analyses.Inputs;

public class JoinTests : VectorFiles
{
    private const string Values = "code,zinc\n7,10\nb,20\nZ,30\n7,40\n";

    private JobInputs _job;

    [Fact]
    public void Each_row_gets_its_partners_place_and_those_without_one_are_counted()
    {
        PlaceTable places = Join("code;x;y;zinc\nB;300,5;400;1\nunused;0;0;2\n007;100,25;200;3\n");
        Assert.Equal([new(100.25, 200), new(300.5, 400), new(double.NaN, double.NaN), new(100.25, 200)], places.Sites);
        Assert.Equal(["10", "20", "30", "40"], Column(places.Table, "zinc"));
        Assert.Equal(["3", "1", "", "3"], Column(places.Table, "zinc_joined"));
        Assert.Contains("values.csv: 1 of the 4 rows found no partner in sites.csv, and lack its columns: row 3", _job.Warnings[0]);
    }

    [Fact]
    public void A_file_of_points_brings_its_system()
    {
        Save("sites.gpkg", "WKT,key\nPOINT (500 600),b\nPOINT (700 800),7\n", "-a_srs EPSG:32636 -nlt POINT");
        PlaceTable places = Open("{file: sites.gpkg, by: code, to: key}");
        Assert.Equal([new(700, 800), new(500, 600)], places.Sites[..2]);
        Assert.Equal("EPSG:32636", places.System.Name);
    }

    [Fact]
    public void The_same_spelling_goes_before_a_like_one() =>
        Assert.Equal(new(500, 600), Join("code,x,y\nB,100,200\nb,500,600\n").Sites[1]);

    [Theory]
    [InlineData("code,x,y\nb,1,2\n7,3,4\nb,5,6\n", "'b' has several partners, at sites.csv, row 1 (line 2) and in its row 3")]
    [InlineData("code,x,y\nq,1,2\nr,3,4\n", "no row of values.csv has a partner in sites.csv")]
    [InlineData("key,x,y\nb,1,2\n7,3,4\n", "give that as 'data.join.to'")]
    [InlineData("code,x,y\nq,1,2\nr,1,2\n7,3,oops\n", "joined to sites.csv, row 3 (line 4): 'oops'")]
    public void A_join_that_cannot_be_made_is_refused(string sites, string message) => AssertRefused(message, () => Join(sites));

    [Fact]
    public void Init_writes_the_join_from_the_jobs_own_folder()
    {
        Files.Write("values.csv", "number_of_well,zinc\n5,1.5\n9,2.5\n3,2\n8,7\n");
        Files.Write("sites.csv", "number_of_well,wkt\n3,POINT (100 200)\n5,POINT (300 900)\n8,POINT (700 400)\n9,POINT (500 100)\n");
        string job = Path.Combine(Directory.CreateDirectory(Files["jobs"]).FullName, "first.yaml");
        InitCommand.Write("variogram", Files["values.csv"], job, [$"join.file={Files["sites.csv"]}", "join.by=number_of_well"], false);

        var inputs = new JobInputs(JobPacker.Pack(job));
        var spec = (FittedSpec)inputs.Document.Spec;
        Assert.Equal("../sites.csv", spec.Data.Join.File.Path);
        Assert.Contains("zinc", spec.ListResponses()[0].Formula);
        Assert.Equal(new(300, 900), new Workspace(inputs, spec).Data.Sites[0]);
    }

    private PlaceTable Join(string sites)
    {
        Files.Write("sites.csv", sites);
        return Open("{file: sites.csv, by: code}");
    }

    private PlaceTable Open(string join)
    {
        Files.Write("values.csv", Values);
        _job = new JobInputs(JobPacker.Pack(Files["test.yaml"], $"kind: explore\ndata: {{file: values.csv, join: {join}}}"));
        DataSpec data = ((DataJobSpec)_job.Document.Spec).Data;
        return new(_job, "data", data.File, data);
    }
}
