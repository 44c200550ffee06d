using System.Text;
using ActorGeo.Contracts;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Contracts;

public class JobFileTests
{
    private const string Head = "kind: bayes\ndata: s.csv\n",
        Job = Head + "responses: [io ~ 1]\n";

    [Theory]
    [InlineData("", "line 1: the job has no 'kind'")]
    [InlineData("kind: bays", "line 1: kind: 'bays' is not a kind")]
    [InlineData(Head, "the key 'responses' is missing")]
    [InlineData(
        Head + "responses:\n  - formula: io ~ 1\n    nuget: true",
        "line 5: responses[0].nuget: unknown key. Did you mean 'nugget'?"
    )]
    [InlineData(
        Head + "responses:\n  - formula: io ~ 1\n    priors: {variance: {family: cauchy}}",
        "line 5: responses[0].priors.variance.family: 'cauchy' is not known. Did you mean 'half-cauchy'?"
    )]
    [InlineData(Job + "mcmc: {chains: 0}", "line 4: mcmc.chains: 0 is out of bounds")]
    [InlineData(Job + "mcmc: {draws: 2.5}", "expected a whole number, not '2.5'")]
    [InlineData(Job + "mcmc: 5", "line 4: mcmc: expected keys with values")]
    [InlineData(Job + "joint: maybe", "expected true or false")]
    [InlineData(Job + "targets: {cell: -1}", "give a number above zero")]
    [InlineData(Job + "seed: 1\nseed: 2", "line 5: seed: this key is given twice")]
    [InlineData(Job + "seed: [1", "Check the indentation, brackets and quotes")]
    [InlineData(Job + "---\nkind: bayes", "holds one job")]
    [InlineData(Job + "title: [[[[[[[[[[[[[[[[[[[[[[1]]]]]]]]]]]]]]]]]]]]]]", "nested more than 16 deep")]
    [InlineData(
        "a: &a [1,1,1,1,1,1,1,1,1,1,1,1,1,1,1,1]\nb: &b [*a,*a,*a,*a,*a,*a,*a,*a,*a,*a]\nc: &c [*b,*b,*b,*b,*b,*b,*b,*b,*b,*b]\nd: &d [*c,*c,*c,*c,*c,*c,*c,*c,*c]\ne: [*d,*d,*d,*d]",
        "more than 50000 values"
    )]
    public void A_bad_job_names_its_line_and_key(string text, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => new JobDocument("job.yaml", text)).Message);

    [Fact]
    public void Shorthands_aliases_and_the_written_form_mean_the_same()
    {
        JobSpec brief = new JobDocument(
            "j",
            Head + "responses: [{formula: a ~ 1, classes: [1, 2], priors: &p {nu: 1, variance: half-cauchy}}, {formula: b ~ 1, priors: *p}]"
        ).Spec;
        JobSpec full = new JobDocument(
            "j",
            """
            {"kind": "bayes", "data": {"file": "s.csv"}, "validate": {"method": "loo"}, "mcmc": {"draws": 2e3}, "responses": [
              {"formula": "a ~ 1", "classes": {"breaks": [1, 2]}, "priors": {"nu": {"value": 1}, "variance": {"family": "half-cauchy"}}},
              {"formula": "b ~ 1", "priors": {"nu": 1, "variance": "half-cauchy"}}]}
            """
        ).Spec;
        string json = JobWriter.ToJson(brief);

        Assert.Equal(json, JobWriter.ToJson(full));
        Assert.Equal(json, JobWriter.ToJson(new JobDocument("j", json).Spec));
        Assert.Equal("half-cauchy", ((BayesSpec)brief).Responses[1].Priors.Variance.Family);
    }

    [Theory]
    [InlineData(65001, false)]
    [InlineData(65001, true)]
    [InlineData(1252, false)]
    [InlineData(1200, false)]
    [InlineData(1200, true)]
    [InlineData(1201, false)]
    [InlineData(1201, true)]
    [InlineData(12000, true)]
    public void A_job_is_read_in_the_encoding_that_it_was_saved_in(int codePage, bool marked)
    {
        const string Text = "kind: explore\r\ntitle: A Coruña – 5 €\r\n";
        Encoding encoding = CodePagesEncodingProvider.Instance.GetEncoding(codePage) ?? Encoding.GetEncoding(codePage);

        Assert.Equal(Text, JobPackage.Decode(encoding.GetBytes(marked ? $"\uFEFF{Text}" : Text)));
    }

    [Fact]
    public void One_line_in_an_old_encoding_does_not_garble_the_others() =>
        Assert.Equal("# ñ\ntitle: ñ", JobPackage.Decode([.. "# "u8, 0xF1, .. "\ntitle: ñ"u8]));

    [Theory]
    [InlineData("slope", null)]
    [InlineData("z", null)]
    [InlineData("tmin", null)]
    [InlineData("rain", null)]
    [InlineData("", null)]
    [InlineData("elevatoin", "elevation")]
    [InlineData("elev", "elevation")]
    [InlineData("T_MAX", "tmax")]
    [InlineData("zn", "Zn (ppm)")]
    public void A_name_is_suggested_only_when_it_is_near(string name, string near) =>
        Assert.StartsWith(
            near is null ? "The columns are: x, y" : $"Did you mean '{near}'? The columns are: x, y",
            Spelling.Suggest(name, ["x", "y", "elevation", "tmax", "Zn (ppm)", "terrain", ""], "columns")
        );

    [Fact]
    public void Damaged_jobs_are_read_or_refused_cleanly() =>
        Seeded.Fuzz<InputException>(File.ReadAllBytes(Path.Combine(Scratch.Example, "job.yaml")), 4000, bytes =>
            Assert.NotNull(new JobDocument("j", Encoding.UTF8.GetString(bytes)).Spec.Kind)
        );
}
