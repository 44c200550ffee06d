using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Reports;

namespace ActorGeo.Analyses.Classes;

/// <summary>Classes on the data's scale: one more than there are breaks, each holding its lower bound.</summary>
/// <param name="Title">What one class is called, such as "ombrotype".</param>
internal sealed record ClassScheme(string Title, double[] Breaks, string[] Names)
{
    private const int MaxBreaks = 63;

    public Palette? PresetPalette =>
        Title.Split('-')[0] switch
        {
            "ombrotype" => Palette.Moisture,
            "thermotype" => Palette.Heat,
            "continentality" => Palette.Magma,
            _ => null,
        };

    public bool IsNamedByBounds => Names.Index().All(name => name.Item == Bounds(name.Index));

    public static ClassScheme Of(JobInputs inputs, string key, ClassesSpec spec)
    {
        if (spec.Preset is { } preset)
        {
            return spec.Breaks is not null || spec.Names is not null
                ? throw inputs.Error(key, "give a preset, or breaks and names, but not both.")
                : BioclimatePresets.All.FirstOrDefault(scheme => scheme.Title == preset)
                    ?? throw inputs.Error(
                        key,
                        $"'{preset}' is not a preset. {Spelling.Suggest(preset, [.. BioclimatePresets.All.Select(s => s.Title)], "presets")}"
                    );
        }

        if (spec.Breaks is not { Length: > 0 and <= MaxBreaks } breaks || breaks.Zip(breaks.Skip(1)).Any(pair => pair.First >= pair.Second))
        {
            throw inputs.Error($"{key}.breaks", $"give from 1 to {MaxBreaks} numbers, each greater than the one before.");
        }

        string[] names = spec.Names ?? [.. Enumerable.Range(0, breaks.Length + 1).Select(c => Bounds(breaks, c))];
        return names.Length == breaks.Length + 1 && names.Distinct().Count() == names.Length
            ? new ClassScheme("class", breaks, names)
            : throw inputs.Error(
                $"{key}.names",
                $"give {breaks.Length + 1} different names: one for the values below the first break, and one from each break up."
            );
    }

    /// <summary>A preset's classes have the same colours in every job.</summary>
    /// <param name="values">The job's palette, for other classes.</param>
    public int[] Colours(Palette values) => (PresetPalette ?? values).Steps(Names.Length);

    /// <summary>The class that holds a value; NaN for none.</summary>
    public double ClassOf(double value) => double.IsNaN(value) ? value : Breaks.Count(bound => value >= bound);

    public string Bounds(int index) => Bounds(Breaks, index);

    private static string Bounds(double[] breaks, int index) =>
        FormattableString.Invariant(
            index == 0 ? (FormattableString)$"below {breaks[0]}"
            : index == breaks.Length ? (FormattableString)$"from {breaks[^1]}"
            : $"from {breaks[index - 1]} to {breaks[index]}"
        );
}
