using System.Text.Json;
using ActorGeo.Contracts.Api;
using ActorGeo.Tests.Support;
using k8s;
using k8s.Models;

namespace ActorGeo.Tests.Cluster;

public class KubernetesTests
{
    private const string Token = "a-token-for-the-tests";

    [Theory]
    [InlineData("single")]
    [InlineData("postgres")]
    [InlineData("s3")]
    public void The_manifests_are_valid_hardened_and_consistent(string overlay)
    {
        var manifests = new Manifests(overlay);
        V1PodTemplateSpec[] pods = [manifests.Seeds.Spec.Template, manifests.Nodes.Spec.Template];
        V1PodTemplateSpec[] Selected(IDictionary<string, string> labels) =>
            [.. pods.Where(pod => !labels.Except(pod.Metadata.Labels).Any())];
        V1NetworkPolicySpec policy = manifests.All<V1NetworkPolicy>().Single().Spec;

        Assert.ThrowsAny<Exception>(() =>
            KubernetesYaml.LoadAllFromString(manifests.Text.Replace("readinessProbe", "readynessProbe"), strict: true)
        );
        Assert.Empty(manifests.All<V1Secret>());
        Assert.All(pods, pod =>
            Assert.True(
                pod.Spec
                    is
                {
                    SecurityContext.RunAsNonRoot: true,
                    Containers: [
                    {
                        SecurityContext: { ReadOnlyRootFilesystem: true, AllowPrivilegeEscalation: false },
                        Resources: { Requests.Count: 2, Limits.Count: > 0 }
                    },
                        ],
                }
            )
        );
        Assert.Equal(pods, Selected(policy.PodSelector.MatchLabels));
        Assert.Equal(
            pods[0].Spec.Containers[0].Ports.Select(port => $"{port.ContainerPort}"),
            policy.Ingress.SelectMany(rule => rule.Ports).Select(port => port.Port.Value)
        );
        Assert.Equal(
            2,
            manifests.All<V1PodDisruptionBudget>().Select(budget => Selected(budget.Spec.Selector.MatchLabels).Single()).Distinct().Count()
        );
        Assert.Equal(manifests.Nodes.Name(), manifests.All<V2HorizontalPodAutoscaler>().Single().Spec.ScaleTargetRef.Name);
        Assert.True(
            manifests.All<V1Service>().Single(service => service.Name() == manifests.Seeds.Spec.ServiceName).Spec
                is { ClusterIP: "None", PublishNotReadyAddresses: true }
        );
        Assert.All(manifests.All<V1Service>(), service =>
            Assert.All(service.Spec.Ports, port =>
                Assert.Contains(Selected(service.Spec.Selector).Single().Spec.Containers[0].Ports, open =>
                    (open.Name, open.ContainerPort) == (port.TargetPort.Value, port.Port)
                )
            )
        );
    }

    [Fact]
    public void The_S3_overlay_gives_seeds_the_bucket_and_every_member_the_credentials()
    {
        var manifests = new Manifests("s3");
        using var scratch = new Scratch();
        Dictionary<string, string> Variables(V1PodTemplateSpec pod) =>
            manifests.Launch(pod.Spec, "pod", "127.0.0.1", scratch, (name, key) => $"{name}/{key}").Environment;
        Dictionary<string, string> seed = Variables(manifests.Seeds.Spec.Template);

        Assert.StartsWith("s3://", seed["ACTORGEO_BLOBS"]);
        Assert.Equal("actorgeo-store/connection", seed["ACTORGEO_STORE"]);
        Assert.All([seed, Variables(manifests.Nodes.Spec.Template)], member =>
            Assert.Equal(("actorgeo-s3/key-id", "actorgeo-s3/secret"), (member["AWS_ACCESS_KEY_ID"], member["AWS_SECRET_ACCESS_KEY"]))
        );
    }

    /// <summary>
    /// The pods are real processes with the manifests' own arguments, names and ports, under mutual TLS, HTTPS and a token.
    /// </summary>
    [Theory]
    [InlineData("single")]
    [InlineData("postgres")]
    public void The_pods_of_an_overlay_form_a_cluster_whose_job_survives_a_network_partition(string overlay)
    {
        var manifests = new Manifests(overlay);
        string curl = Child.Require("curl");
        using var scratch = new Scratch();
        using Postgres postgres = overlay == "postgres" ? new() : null;
        using var network = new Network(scratch);
        string tls = Certificates.Issue(scratch["tls"]),
            authority = Path.Combine(tls, "ca.crt");
        string Secret(string name, string key) =>
            (name, key) switch
            {
                ("actorgeo-tls", null) => tls,
                ("actorgeo-api", "token") => Token,
                ("actorgeo-store", "connection") => postgres.Connection,
                _ => throw new KeyNotFoundException($"The manual names no secret {name} with the key {key}."),
            };
        string[] seeds = [.. Enumerable.Range(0, manifests.Seeds.Spec.Replicas.Value).Select(seed => $"{manifests.Seeds.Name()}-{seed}")];
        var pods = seeds
            .Concat(["node-a", "node-b"])
            .ToDictionary(
                name => name,
                name => (seeds.Contains(name) ? manifests.Seeds.Spec.Template : manifests.Nodes.Spec.Template).Spec
            );
        pods.Keys.Append("client").ToList().ForEach(host => network.Add(host));
        Array.ForEach(seeds, seed => network.Name($"{seed}.{manifests.Seeds.Spec.ServiceName}", seed));
        var members = pods.ToDictionary(
            pod => pod.Key,
            pod =>
            {
                (string[] arguments, Dictionary<string, string> environment) = manifests.Launch(
                    pod.Value,
                    pod.Key,
                    network.Address(pod.Key),
                    scratch,
                    Secret
                );
                return network.Start(pod.Key, [Child.Dotnet, Child.ActorGeoDll, .. arguments], environment);
            }
        );
        string Get(params string[] arguments)
        {
            Child request = network.Start(
                "client",
                ["sh", "-c", """ "$@" || true""", "sh", curl, "-sf", "--noproxy", "*", "-m", "10", .. arguments]
            );
            request.AssertExit(0);
            Thread.Sleep(200);
            return request.Output;
        }

        string Logs() => string.Join("\n\n", members.Select(member => $"{member.Key}\n{member.Value.Errors}"));
        foreach ((string name, V1Container container) in pods.Select(pod => (pod.Key, pod.Value.Containers[0])))
        {
            foreach (
                V1HTTPGetAction probe in new[] { container.StartupProbe, container.LivenessProbe, container.ReadinessProbe }.Select(probe =>
                    probe.HttpGet
                )
            )
            {
                int port = container.Ports.Single(open => open.Name == probe.Port.Value).ContainerPort;
                Child.Until(() => Get("-k", $"{probe.Scheme ?? "HTTP"}://{network.Address(name)}:{port}{probe.Path}") == "ok", Logs);
            }
        }

        void AwaitEveryone(string asking) =>
            Child.Until(
                () =>
                    Get("-k", "-H", $"Authorization: Bearer {Token}", $"https://{network.Address(asking)}:7380/api/v1/members")
                        is { Length: > 0 } json
                    && JsonSerializer
                        .Deserialize<MemberInfo[]>(json, ApiJson.Options)
                        .Count(m => m.Status == "up" && (m.Role == "seed" || m.Threads > 0)) == pods.Count,
                Logs
            );
        Array.ForEach(seeds, AwaitEveryone);

        // With three seeds, the cut takes the job's coordinator away from the majority. It can still reach the store.
        network.Name("actorgeo", seeds[0]);
        var client = new Dictionary<string, string>
        {
            ["ACTORGEO_TOKEN"] = Token,
            ["ACTORGEO_CA"] = authority,
            ["no_proxy"] = "actorgeo",
        };
        Child run = network.Start(
            "client",
            [
                Child.Dotnet,
                Child.ActorGeoDll,
                "run",
                ReferenceJob.Write(scratch),
                "--cluster",
                "https://actorgeo:7380",
                "--out",
                scratch["out"],
            ],
            client
        );
        run.AwaitError(ReferenceJob.UnderWay);
        string[] minority = seeds.Length == 1 ? ["node-a"] : [seeds.First(seed => members[seed].Errors.Contains("Coordinating job"))];
        network.Partition(minority);
        members[minority[0]].AwaitError("will join again");
        network.Heal();

        run.AssertExit(0);
        ReferenceJob.AssertResults(scratch["out"]);
        Array.ForEach(seeds, AwaitEveryone);
    }
}
