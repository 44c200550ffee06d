using System.Text.Json;
using System.Text.Json.Nodes;
using ActorGeo.Contracts.Api;
using ActorGeo.Tests.Support;
using k8s;
using k8s.Models;

namespace ActorGeo.Tests.Cluster;

[Slow]
public class KubernetesTests
{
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

    [Fact]
    public void The_KEDA_overlay_scales_the_nodes_from_none_on_the_backlog_alone()
    {
        var manifests = new Manifests("keda");
        JsonNode scaling = manifests.Custom("ScaledObject")["spec"];
        JsonNode trigger = scaling["triggers"].AsArray().Single();
        JsonNode authentication = manifests.Custom("TriggerAuthentication");
        var url = new Uri((string)trigger["metadata"]["url"]);
        V1Service service = manifests.All<V1Service>().Single(service => service.Name() == url.Host.Split('.')[0]);
        V1SecretKeySelector token = manifests
            .Seeds.Spec.Template.Spec.Containers[0]
            .Env.Single(v => v.Name == "ACTORGEO_TOKEN")
            .ValueFrom.SecretKeyRef;
        JsonNode secret = authentication["spec"]["secretTargetRef"][0];

        Assert.Empty(manifests.All<V2HorizontalPodAutoscaler>());
        Assert.Equal((manifests.Nodes.Name(), "0"), ((string)scaling["scaleTargetRef"]["name"], (string)scaling["minReplicaCount"]));
        Assert.Equal((service.Spec.Ports[0].Port, $"/{ApiJson.Root}/backlog"), (url.Port, url.AbsolutePath));
        Assert.Equal(
            7,
            (int)JsonSerializer.SerializeToNode(new Backlog(7, 1), ApiJson.Options)[(string)trigger["metadata"]["valueLocation"]]
        );
        Assert.Equal((string)authentication["metadata"]["name"], (string)trigger["authenticationRef"]["name"]);
        Assert.Equal((token.Name, token.Key), ((string)secret["name"], (string)secret["key"]));
        Assert.Contains($"DNS:{url.Host}", File.ReadAllText(Checkout.At("docs/cluster.md")));
    }

    [Fact]
    public void The_ingress_leads_to_the_API()
    {
        V1IngressServiceBackend backend = new Manifests("../components/ingress")
            .All<V1Ingress>()
            .Single()
            .Spec.Rules[0]
            .Http.Paths[0]
            .Backend.Service;
        V1Service service = new Manifests("single").All<V1Service>().Single(service => service.Name() == backend.Name);

        Assert.Equal("http", service.Spec.Ports.Single(port => port.Name == backend.Port.Name).TargetPort.Value);
    }

    [Theory]
    [InlineData("single", true)]
    [InlineData("postgres", false)]
    public void The_pods_of_an_overlay_form_one_cluster_though_the_first_starts_cut_off_and_a_job_survives_a_partition(
        string overlay,
        bool isIPv6
    )
    {
        using var pods = new Pods(overlay, isIPv6);
        pods.Network.Partition(pods.Seeds[0]);
        pods.Start(pods.Seeds[0]);
        pods.Await(() => pods[pods.Seeds[0]].Errors.Contains("Started as"), "The first seed did not start.");
        pods.Start(pods.All[1..]);
        foreach (string pod in pods.All[1..])
        {
            pods.Await(() => pods.Passes(pod, container => container.StartupProbe), $"{pod} did not start.");
        }

        // A node without a seed is alive, and is not ready.
        Assert.True(pods.Passes("node-a", container => container.LivenessProbe));
        Assert.True(overlay != "single" || !pods.IsReady("node-a"));
        Thread.Sleep(TimeSpan.FromSeconds(4));
        pods.Network.Heal();
        pods.AwaitOneCluster();

        // With three seeds, the cut takes the job's coordinator away from the majority. It can still reach the store.
        Child run = pods.Command("run", ReferenceJob.Write(pods.Files), "--out", pods.Files["out"]);
        run.AwaitError(ReferenceJob.UnderWay);
        string minority = pods.Seeds.Length == 1 ? "node-a" : pods.Seeds.First(seed => pods[seed].Errors.Contains("Coordinating job"));
        int Rejoins() => pods[minority].Errors.Split("will join again").Length;
        int before = Rejoins();
        pods.Network.Partition(minority);
        pods.Await(() => Rejoins() > before, $"{minority} did not give up its place.");
        pods.Network.Heal();

        run.AssertExit(0);
        ReferenceJob.AssertResults(pods.Files["out"]);
        pods.AwaitOneCluster();
    }
}
