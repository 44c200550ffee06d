using System.Globalization;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Analyses.Maps;
using ActorGeo.Analyses.Responses;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Reports;
using ActorGeo.Statistics.Bioclimate;

namespace ActorGeo.Analyses.Surfaces;

/// <summary>The result files of a map of measurements, and what its report needs of it.</summary>
internal static class SurfaceSchema
{
    /// <summary>A class counts as confidently mapped from this probability.</summary>
    public const double Confident = 0.8;

    /// <summary>Kriging gives back an observed zero only to rounding error.</summary>
    private const double Rounding = 1e-9;

    public static string[] Bioclimates { get; } = [.. MediterraneanBioclimate.All.Select(bioclimate => bioclimate.Name)];

    /// <summary>They have no order.</summary>
    public static int[] BioclimateColours { get; } = Palette.Unordered(Bioclimates.Length);

    /// <summary>The targets at which a class, from 0, is the most probable.</summary>
    public static Tally MostProbable(Columns likeliest, int c) => new(likeliest[0], c + 1, c + 2);

    public static Tally ConfidentlyMapped(Columns likeliest) => new(likeliest[1], Confident, 2);

    public static Tally Negative(int column) => new(column, double.NegativeInfinity, -Rounding);

    /// <param name="data">The observations.</param>
    /// <param name="values">The job's palette.</param>
    /// <param name="prefix">Of the files' names, for a surface between the targets.</param>
    public static MapSchema Of(IReadOnlyList<FormulaResponse> responses, SurfaceShape shape, Frame data, Palette values, string prefix = "")
    {
        var row = new SurfaceRow(shape);
        var schema = new MapSchema { Width = row.Width + Extrapolation.Columns.Length, Extrapolation = Extrapolation.Of(data, row.Width) };
        AddFiles(schema, responses, shape, row, values);
        schema.Write(new("extrapolation", [], prefix.Length == 0 ? [[]] : [], Extrapolation.Columns), row.Width);
        schema.Show(row.Width);
        schema.Files = schema.Files.ConvertAll(layout => layout with { Name = prefix + layout.Name });
        for (int j = 0; j < responses.Count; j++)
        {
            Statistic spread = responses[j].Formula.Transform.HasMoments ? Statistic.Sd : Statistic.ModelSd;
            Statistic[] shown = [Statistic.Q500, spread, Statistic.Q025, Statistic.Q975];
            schema.Shown.AddRange(shown.Select(statistic => row.ColumnOf(j, statistic)));
            schema.Show(row.Effects[j].First, Math.Min(1, row.Effects[j].Count));
            schema.Tallies.AddRange(
                ((Statistic[])[Statistic.Mean, Statistic.Q500, Statistic.Q025]).Select(one => Negative(row.ColumnOf(j, one)))
            );
        }

        foreach (
            Columns columns in (Columns[])
                [.. row.Classes, .. row.Pairs, row.Bioclimates, .. row.Changes, .. row.ShiftedClasses, .. row.Drawn]
        )
        {
            schema.Show(columns.First, columns.Count);
        }

        foreach ((Columns classes, Columns likeliest) in row.Classes.Zip(row.Likeliest).Append((row.Bioclimates, row.LikeliestBioclimate)))
        {
            schema.Tallies.AddRange(Enumerable.Range(0, classes.Count).Select(c => MostProbable(likeliest, c)));
            schema.Tallies.AddRange(classes.Count > 0 ? [ConfidentlyMapped(likeliest)] : []);
        }

        return schema;
    }

    private static void AddFiles(
        MapSchema schema,
        IReadOnlyList<FormulaResponse> responses,
        SurfaceShape shape,
        SurfaceRow row,
        Palette values
    )
    {
        FormulaResponse[] classified = [.. row.Classified.Select(j => responses[j])];
        FormulaResponse[] shifted = [.. shape.Shifted.Select(j => responses[j])];
        string[] probability = ["probability"];
        string[] summary = [.. Enum.GetNames<Statistic>().Select(JobKey.SnakeCase)];
        static string[][] Names(IEnumerable<FormulaResponse> some) => [.. some.Select(string[] (response) => [response.Name])];
        static string[][] Each(IEnumerable<FormulaResponse> some, Func<FormulaResponse, IEnumerable<string>> labels) =>
            [.. some.SelectMany(response => labels(response).Select(string[] (label) => [response.Name, label]))];
        static string[][] Classes(params IEnumerable<FormulaResponse> some) => Each(some, response => response.Classes!.Names);
        static int First(Columns[] runs) => runs.FirstOrDefault().First;

        schema.Write(new("predictions", ["response"], Names(responses), summary), First(row.Summaries));
        schema.Write(new("spatial_effect", ["response"], shape.IsPosterior ? Names(responses) : [], ["mean", "sd"]), First(row.Effects));
        schema.Write(new("probabilities", ["response", "class"], Classes(classified), probability), First(row.Classes));

        IEnumerable<string[]> pairs = row.PairsOfResponses.SelectMany(pair =>
            Classes(responses[pair.First]).SelectMany(a => Classes(responses[pair.Second]).Select(string[] (b) => [.. a, .. b]))
        );
        schema.Write(new("joint_probabilities", ["response", "class", "with", "with_class"], [.. pairs], probability), First(row.Pairs));

        string[][] bounds = Each(shape.IsPosterior ? [] : classified, one =>
            one.Classes!.Breaks.Select(b => b.ToString(CultureInfo.InvariantCulture))
        );
        schema.Write(new("exceedance", ["response", "threshold"], bounds, probability) { NumericKey = 1 }, First(row.Exceedances));

        var likeliest = new ResultLayout("classes", ["response"], Names(classified), SurfaceRow.LikeliestColumns);
        likeliest = likeliest with
        {
            Classes = [.. classified.Select(response => response.Classes!.Names)],
            Colours = [.. classified.Select(response => response.Classes!.Colours(values))],
        };
        schema.Write(likeliest, First(row.Likeliest));
        if (shape.Bioclimates > 0)
        {
            schema.Write(
                likeliest with
                {
                    Name = "bioclimates",
                    Groups =
                    [
                        ["bioclimate"],
                    ],
                    Classes = [Bioclimates],
                    Colours = [BioclimateColours],
                },
                row.LikeliestBioclimate.First
            );
            schema.Write(new("bioclimate_probabilities", ["class"], [.. Bioclimates.Chunk(1)], probability), row.Bioclimates.First);
        }

        schema.Write(new("changes", ["response"], Names(shifted), SurfaceRow.ChangeColumns), First(row.Changes));
        schema.Write(new("shifted_probabilities", ["response", "class"], Classes(shifted), probability), First(row.ShiftedClasses));

        string[][] kept = Each(responses, _ => Enumerable.Range(1, shape.Kept).Select(number => $"{number}"));
        schema.Write(new("realisations", ["response", "realisation"], kept, ["value"]), First(row.Kept));
    }
}
