using System.CommandLine;
using System.Globalization;
using System.Numerics;
using ActorGeo.Client;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Api;

namespace ActorGeo.Cli.Commands;

/// <summary>The arguments and options that several commands share, and the environment that stands in for them.</summary>
internal static class Options
{
    public static string? Token => Variable("ACTORGEO_TOKEN");

    public static string? Variable(string name) => Environment.GetEnvironmentVariable(name)?.Trim() is { Length: > 0 } value ? value : null;

    public static Argument<string> Job() => new("JOB") { Description = "The job file" };

    public static Option<string?> Text(string name, string value, string description) =>
        new(name) { HelpName = value, Description = description };

    public static Option<string?> Cluster() =>
        Text("--cluster", "URL", "A seed's API, such as http://127.0.0.1:7380. Default: ACTORGEO_CLUSTER");

    public static Option<int?> Threads() => Number("--threads", 1, 1024, "Threads for the arithmetic. Default: one for each core");

    public static Option<T?> Number<T>(string name, T least, T most, string description)
        where T : struct, INumber<T> =>
        new(name)
        {
            HelpName = "N",
            Description = description,
            CustomParser = result =>
            {
                if (T.TryParse(result.Tokens[0].Value, CultureInfo.InvariantCulture, out T value) && value >= least && value <= most)
                {
                    return value;
                }

                result.AddError($"{name} takes a number from {least} to {most}.");
                return null;
            },
        };

    public static ClusterClient Connect(string? given)
    {
        string url = given
            ?? Variable("ACTORGEO_CLUSTER")
            ?? throw new InputException("Name the cluster with --cluster URL, or in ACTORGEO_CLUSTER.");
        return Uri.TryCreate(url, UriKind.Absolute, out Uri? cluster) && ClusterClient.IsAddress(cluster)
            ? new ClusterClient(cluster, Token, Variable("ACTORGEO_CA") is { } file ? new Authorities(file) : null)
            : throw new InputException($"'{url}' is not a cluster's URL. Write it as http://HOST:PORT or https://HOST:PORT.");
    }
}
