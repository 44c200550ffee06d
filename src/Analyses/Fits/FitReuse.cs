using System.Globalization;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Reports;
using ActorGeo.Statistics.Geometry;
using MessagePack;

namespace ActorGeo.Analyses.Fits;

/// <summary>
/// Gives each of a job's models the saved fit of the same model to the same data, or refuses the job with the difference.
/// </summary>
internal static class FitReuse
{
    /// <summary>Another machine may project a site, or derive a default prior, with other last digits.</summary>
    private const double Rounding = 1e-11;

    public static void Restore(JobInputs inputs, InputPath file, IEnumerable<Variant> variants)
    {
        InputContent content = inputs.Files.Of(file)[file.Path];
        inputs.Refuse(
            (
                "reuse",
                content.Length > JobPackage.MaxFileBytes,
                $"{file} is larger than the limit of {JobPackage.MaxFileBytes >> 20} MB. Remove this key."
            )
        );
        byte[] bytes = new byte[content.Length];
        using (Stream stream = content.Open())
        {
            stream.ReadExactly(bytes);
        }

        SavedFit[] saved = SavedFit.Read(file.Path, bytes);
        foreach ((string name, IFittedKind model) in variants)
        {
            Dictionary<string, string> keys = ModelKeys.Of(model.Resolved);
            (SavedFit nearest, string[] differences) = saved
                .Select(fit => (Fit: fit, Differences: Differences(fit.Keys, keys, model.Inputs)))
                .MinBy(one => (one.Differences.Length, one.Fit.Variant != name));
            string subject = name.Length == 0 ? "this job" : $"the variant '{name}'";
            string fit = $"the fit in {file}{(nearest.Variant.Length == 0 ? "" : $" (its variant '{nearest.Variant}')")}";

            // Default priors follow the data, so other data is the first thing to tell of.
            string? ofData = DataDifference(nearest.Data.ToFrame(), model.Data);
            string savedKind = nearest.Keys["kind"];
            inputs.Refuse(
                (
                    "reuse",
                    savedKind != keys["kind"],
                    $"{fit} was made by a job of the kind {savedKind}, and a job of the kind {inputs.Document.Spec.Kind} cannot use it. "
                        + "Name the results of a job of this kind, or remove this key."
                ),
                ("reuse", ofData is not null, $"{fit} is of other data than {subject}: {ofData}. Use the same data, or remove this key."),
                (
                    "reuse",
                    differences.Length > 0,
                    $"{fit} is of another model than {subject}: {string.Join("; ", differences.Take(4))}. Give the same model, or "
                        + "remove this key."
                )
            );
            try
            {
                model.Restore(new(nearest.Model, nearest.ValidationSignature == model.Validation.Signature ? nearest.Validation : null));
            }
            catch (MessagePackSerializationException fault)
            {
                throw new InputException($"{file} is damaged. Copy it again, or remove 'reuse' to fit anew.", fault);
            }
        }
    }

    private static bool AreSame(double a, double b) => a.Equals(b) || Math.Abs(a - b) <= Rounding * Math.Max(Math.Abs(a), Math.Abs(b));

    private static string[] Differences(Dictionary<string, string> saved, Dictionary<string, string> wanted, JobInputs inputs)
    {
        static double? Number(string text) =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double value) ? value : null;
        static bool Agree(string a, string b) =>
            (Number(a), Number(b)) is (double x, double y) ? AreSame(x, y) : a.Where(c => c != ' ').SequenceEqual(b.Where(c => c != ' '));

        // A default that the saved fit lacks is that of a key which its release did not have.
        bool Differs(string key) =>
            saved.TryGetValue(key, out string? before) ? !wanted.TryGetValue(key, out string? now) || !Agree(before, now) : IsGiven(key);
        bool IsGiven(string key) => inputs.Document.Has(key) || key == "conditional";
        string Difference(string key) =>
            $"'{key}' is {wanted.GetValueOrDefault(key, "not given")} here, but {saved.GetValueOrDefault(key, "not given")} in the fit";
        return [.. wanted.Keys.Union(saved.Keys).Where(Differs).Select(Difference)];
    }

    /// <summary>Null if there is none in the columns that both have. Any other column means another formula.</summary>
    private static string? DataDifference(Frame saved, Frame data)
    {
        if (saved.Count != data.Count)
        {
            return $"it had {saved.Count:N0} usable rows, and {data.Source} has {data.Count:N0}";
        }

        string? First(string what, Func<int, bool> agrees, Func<Frame, int, string> show) =>
            Enumerable.Range(0, data.Count).FirstOrDefault(place => !agrees(place), -1) is >= 0 and int place
                ? $"in row {data.Rows[place] + 1} of {data.Source}, {what} is {show(data, place)}, but {show(saved, place)} in the fit"
                : null;
        double extent = Box.Around(data.Sites).Diagonal;
        string?[] differences =
        [
            First(
                "the place in the working system",
                place =>
                    saved.Sites[place].DistanceTo(data.Sites[place]) <= 1e3 * Rounding * extent
                    && saved.Sites[place].T == data.Sites[place].T,
                (frame, place) => $"({Display.Number(frame.Sites[place].X, 10)}; {Display.Number(frame.Sites[place].Y, 10)})"
            ),
            .. data.Numbers.Keys.Intersect(saved.Numbers.Keys).Select(name =>
                First(name, place => AreSame(saved.Numbers[name][place], data.Numbers[name][place]), (frame, place) =>
                    Display.Number(frame.Numbers[name][place], 10)
                )
            ),
            .. data.Levels.Keys.Intersect(saved.Levels.Keys).Select(name =>
                First(name, place => saved.Levels[name][place] == data.Levels[name][place], (frame, place) =>
                    $"'{frame.Levels[name][place]}'"
                )
            ),
            data.Levels.Keys.Intersect(saved.Numbers.Keys).Concat(data.Numbers.Keys.Intersect(saved.Levels.Keys)).Select(name =>
                $"{name} is a factor in only one of them"
            ).FirstOrDefault(),
        ];
        return differences.FirstOrDefault(difference => difference is not null);
    }
}
