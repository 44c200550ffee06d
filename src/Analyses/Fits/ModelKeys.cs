using System.Text.Json;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;

namespace ActorGeo.Analyses.Fits;

/// <summary>The keys of a job on which its fit depends, such as <c>responses[0].priors.phi[1]</c>, with their values.</summary>
internal static class ModelKeys
{
    /// <param name="resolved">With its defaults filled in.</param>
    public static Dictionary<string, string> Of(FittedSpec resolved)
    {
        // The classical kinds share their fits, and those use no random numbers.
        FittedSpec job = resolved.WithClasses(resolved.ListResponses().Select(_ => (ClassesSpec?)null));
        var keys = new Dictionary<string, string> { ["kind"] = job is BayesSpec ? "bayes" : "variogram, krige or simulate" };
        foreach (
            JobKey key in JobKey
                .Of(job.GetType())
                .Where(key => key.OfModel is { ShapesFit: true } && (job is BayesSpec || key.Name != "seed"))
        )
        {
            if (key.Property.GetValue(job) is { } value)
            {
                using var json = JsonDocument.Parse(JobWriter.ToJson(value));
                Flatten(key.Name, json.RootElement, keys);
            }
        }

        foreach (int response in Enumerable.Range(0, job.ListResponses().Count))
        {
            keys.Remove($"responses[{response}].unit");
        }

        // Such a job chooses among the models with a sill alone.
        if (job is SimulateSpec { Conditional: false, Model: null, Fit: not "average" })
        {
            keys["conditional"] = "false";
        }

        return keys;
    }

    private static void Flatten(string path, JsonElement value, Dictionary<string, string> keys)
    {
        IEnumerable<(string Path, JsonElement Value)> parts = value.ValueKind switch
        {
            JsonValueKind.Object => value.EnumerateObject().Select(property => ($"{path}.{property.Name}", property.Value)),
            JsonValueKind.Array => value.EnumerateArray().Select((item, i) => ($"{path}[{i}]", item)),
            _ => [],
        };
        foreach ((string own, JsonElement part) in parts)
        {
            Flatten(own, part, keys);
        }

        if (value.ValueKind is not (JsonValueKind.Object or JsonValueKind.Array))
        {
            keys[path] = value.ValueKind == JsonValueKind.String ? value.GetString()! : value.GetRawText();
        }
    }
}
