using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts.JobFiles;

namespace ActorGeo.Analyses.Fits;

/// <summary>Brings the variants' warnings into the job's, so that what all of them say is said once.</summary>
internal sealed class VariantWarnings(JobInputs job, Variant[] variants)
{
    public void AddShared()
    {
        foreach (JobInputs first in variants.Take(1).Select(variant => variant.Model.Inputs))
        {
            first.Warnings.FindAll(warning => variants.All(variant => variant.Model.Inputs.Warnings.Contains(warning))).ForEach(job.Warn);
        }

        job.Dropped.AddRange([.. variants.SelectMany(variant => variant.Model.Inputs.Dropped).Except(job.Dropped)]);
    }

    /// <summary>Adds those of the variants that are mapped, and one that points to the others'.</summary>
    /// <returns>The others'.</returns>
    public string[] AddOwn(Variant[] mapped)
    {
        AddShared();
        string[] shared = [.. job.Warnings];
        IEnumerable<string> Own(Variant variant) =>
            variant.Model.Inputs.Warnings.Except(shared).Select(warning => $"In the variant '{variant.Name}': {warning}");
        job.Warnings.AddRange(mapped.SelectMany(Own));
        Variant[] warned = [.. variants.Except(mapped).Where(variant => Own(variant).Any())];
        if (warned.Length > 0)
        {
            job.Warn(
                "Variants that are not mapped have warnings too, which may bear on their scores: "
                    + $"{Spelling.List([.. warned.Select(variant => variant.Name)])}. "
                    + "The report lists them under the comparison."
            );
        }

        return [.. warned.SelectMany(Own)];
    }
}
