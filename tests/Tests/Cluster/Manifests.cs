using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using ActorGeo.Tests.Support;
using k8s;
using k8s.Models;
using YamlDotNet.Serialization;

namespace ActorGeo.Tests.Cluster;

/// <summary>An overlay of k8s/, built by kustomize and read strictly, and a kubelet's reading of its containers.</summary>
internal sealed partial class Manifests
{
    private readonly List<object> _objects;

    /// <summary>By whether they are of KEDA's kinds, for which there are no types to read them into.</summary>
    private readonly ILookup<bool, string> _documents;

    public Manifests(string overlay)
    {
        Text = Child.Run(Child.Require("kubectl"), "kustomize", Path.Combine(AppContext.BaseDirectory, "k8s", "overlays", overlay));
        _documents = Text.Split("\n---\n").ToLookup(document => document.StartsWith("apiVersion: keda.sh/", StringComparison.Ordinal));
        _objects = KubernetesYaml.LoadAllFromString(string.Join("\n---\n", _documents[false]), strict: true);
    }

    public string Text { get; }

    public V1StatefulSet Seeds => All<V1StatefulSet>().Single();

    public V1Deployment Nodes => All<V1Deployment>().Single();

    public IEnumerable<T> All<T>() => _objects.OfType<T>();

    /// <summary>An object of one of KEDA's kinds, with every value as text.</summary>
    public JsonNode Custom(string kind) =>
        _documents[true]
            .Select(document =>
                JsonNode.Parse(new SerializerBuilder().JsonCompatible().Build().Serialize(new Deserializer().Deserialize(document)))
            )
            .Single(found => (string)found["kind"] == kind);

    /// <summary>A pod's arguments and environment, with each of its mounts replaced by a folder.</summary>
    /// <param name="secret">The value of a secret's key; or, for no key, a folder with all of them.</param>
    public (string[] Arguments, Dictionary<string, string> Environment) Launch(
        V1PodSpec pod,
        string name,
        string address,
        Scratch scratch,
        Func<string, string, string> secret
    )
    {
        V1Container container = pod.Containers.Single();
        var environment = container
            .EnvFrom.SelectMany(source => All<V1ConfigMap>().Single(map => map.Name() == source.ConfigMapRef.Name).Data)
            .ToDictionary();
        var mounts = container.VolumeMounts.ToDictionary(
            mount => mount.MountPath,
            mount =>
                pod.Volumes.SingleOrDefault(volume => volume.Name == mount.Name)?.Secret is { } source
                    ? secret(source.SecretName, null)
                    : Directory.CreateDirectory(scratch[$"{name}-{mount.Name}"]).FullName
        );
        foreach (V1EnvVar variable in container.Env)
        {
            environment[variable.Name] = variable switch
            {
                { Value: { } value } => mounts.GetValueOrDefault(value, value),
                { ValueFrom.FieldRef.FieldPath: "metadata.name" } => name,
                { ValueFrom.FieldRef.FieldPath: "status.podIP" } => address,
                { ValueFrom.ResourceFieldRef.Resource: "requests.cpu" } => container.Resources.Requests["cpu"].ToString(),
                _ => secret(variable.ValueFrom.SecretKeyRef.Name, variable.ValueFrom.SecretKeyRef.Key),
            };
        }

        string Expand(string argument) => Reference().Replace(argument, reference => environment[reference.Groups[1].Value]);
        string Mount(string argument) => string.Join('=', argument.Split('=').Select(part => mounts.GetValueOrDefault(part, part)));
        return ([.. container.Args.Select(Expand).Select(Mount)], new(environment) { ["TMPDIR"] = mounts["/tmp"] });
    }

    [GeneratedRegex(@"\$\((\w+)\)")]
    private static partial Regex Reference();
}
