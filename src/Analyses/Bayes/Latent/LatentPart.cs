using ActorGeo.Analyses.Bayes.Kernels;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Responses;
using ActorGeo.Statistics.Kriging;
using ActorGeo.Statistics.Latent;
using ActorGeo.Statistics.Latent.Distributions;
using MessagePack;

namespace ActorGeo.Analyses.Bayes.Latent;

/// <summary>Observations as they are stored and sent.</summary>
[MessagePackObject]
internal sealed record ObservedValues([property: Key(0)] double[] Values, [property: Key(1)] double[] Sizes, [property: Key(2)] int[] Sides)
{
    public static ObservedValues Of(ObservedValue[] data) =>
        new(Array.ConvertAll(data, one => one.Value), Array.ConvertAll(data, one => one.Size), Array.ConvertAll(data, one => one.Side));

    public ObservedValue[] ToData() => [.. Values.Select((value, i) => new ObservedValue(value, Sizes[i], Sides[i]))];
}

/// <summary>A <see cref="LatentModel"/> as it is stored and sent. A response has one; a hurdle has that of its presence too.</summary>
/// <param name="Places">Of its rows, among the job's data.</param>
[MessagePackObject]
internal sealed record LatentPart(
    [property: Key(0)] ModelData Field,
    [property: Key(1)] ModelOptions Options,
    [property: Key(2)] TransformData Transform,
    [property: Key(3)] string Distribution,
    [property: Key(4)] ObservedValues Data,
    [property: Key(5)] int[] Penalties,
    [property: Key(6)] int[] Places
)
{
    /// <summary>The response's own part, and then any of presence.</summary>
    public static LatentPart[] Of(Response response)
    {
        Frame frame = response.Rows;
        ObservedValue[] data = response.DataAt(frame);
        int[] all = [.. Enumerable.Range(0, data.Length)];
        int[] penalties = [.. response.Design.Penalised.Select(term => term.Count)];
        var own = new LatentPart(
            response.Data,
            response.Options,
            TransformData.Of(response.Formula.Transform),
            response.Observed.Distribution.Name,
            ObservedValues.Of(data),
            penalties,
            all
        );
        if (!response.Observed.IsHurdle)
        {
            return [own];
        }

        ResponseDistribution binomial = ResponseDistribution.Find("binomial");
        int[] present = Array.FindAll(all, place => data[place].Value > 0);
        ObservedValue[] presences = Array.ConvertAll(data, Presence);
        ModelData field = response.Data with
        {
            Places = PlacesData.Of(frame.Positions),
            Design = response.Design.Columns(frame),
            Response = Array.ConvertAll(presences, binomial.Guess),
            Nugget = false,
            Variance = new("uniform-sd", 2 * binomial.Link.Apply(binomial.NaturalSpan!.Value.High)),
            NuggetVariance = null,
        };
        return
        [
            own with { Data = ObservedValues.Of(Array.ConvertAll(data.At(present), Amount)), Places = present },
            new(field, response.Options, TransformData.Of(binomial.Link), binomial.Name, ObservedValues.Of(presences), penalties, all),
        ];
    }

    /// <summary>A quarter of the standard deviation of a response that is uniform over the span of its prior.</summary>
    public static double ScaleOf(ModelData field) => field.Variance.Span / Math.Sqrt(12) / 4;

    public static ObservedValue Presence(ObservedValue hurdle) => new(Math.Sign(hurdle.Value), 1);

    /// <summary>A zero stands in for the logarithm of an amount that is absent.</summary>
    public static ObservedValue Amount(ObservedValue hurdle) => new(hurdle.Value > 0 ? Math.Log(hurdle.Value) : 0, 0);

    /// <summary>The part without some places of the job's data.</summary>
    public LatentPart Without(int[] places)
    {
        HashSet<int> left = [.. places];
        int[] rows = [.. Enumerable.Range(0, Places.Length).Where(row => !left.Contains(Places[row]))];
        return this with
        {
            Field = Field with
            {
                Places = PlacesData.Of(Field.Places.ToSites().At(rows)),
                Design = Array.ConvertAll(Field.Design, column => column.At(rows)),
                Response = Field.Response.At(rows),
            },
            Data = ObservedValues.Of(Data.ToData().At(rows)),
            Places = Places.At(rows),
        };
    }

    public LatentModel ToModel() =>
        new(Field.ToModel(Options), ResponseDistribution.Find(Distribution), Data.ToData(), Penalties, ScaleOf(Field));

    public PosteriorData Posterior(double[] draws, LatentDraws latent) =>
        new([Field], [Options], [draws], [Transform]) { Latent = [latent] };
}
