using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;

namespace ActorGeo.Analyses.Bayes;

/// <summary>The responses of a separable model, which all have the first one's correlation function.</summary>
internal static class Separability
{
    public static BayesResponseSpec[] Share(JobInputs inputs, BayesSpec spec)
    {
        inputs.Refuse(
            (
                "separable",
                !spec.Joint || spec.Responses.Length < 2, "it ties the several responses of a joint model. Give those, or remove this key."
            )
        );
        BayesResponseSpec first = spec.Responses[0];
        BayesResponseSpec Shared(BayesResponseSpec own, int j)
        {
            T? Of<T>(string key, Func<BayesResponseSpec, T?> value)
            {
                bool differs = value(own) is { } given
                    && (value(first) is not { } wanted || JobWriter.ToJson(given) != JobWriter.ToJson(wanted));
                inputs.Refuse(
                    ($"responses[{j}].{key}", differs, "a separable model takes this from its first response. Give it there alone.")
                );
                return value(first);
            }

            return own with
            {
                Family = Of("family", response => response.Family ?? (ReferenceEquals(response, first) ? spec.Family ?? "matern" : null)),
                Azimuth = Of("azimuth", response => response.Azimuth),
                Ratio = Of("ratio", response => response.Ratio),
                Anisotropic = Of("anisotropic", response => response.Anisotropic),
                Priors = own.Priors with
                {
                    Phi = Of("priors.phi", response => response.Priors.Phi),
                    Psi = Of("priors.psi", response => response.Priors.Psi),
                    Nu = Of("priors.nu", response => response.Priors.Nu),
                    Exponent = Of("priors.exponent", response => response.Priors.Exponent),
                },
            };
        }

        return [.. spec.Responses.Select(Shared)];
    }
}
