using System.Runtime.Serialization;
using ActorGeo.Contracts.Messages;
using ActorGeo.Contracts.Work;
using Akka.Actor;
using Akka.Serialization;
using MessagePack;

namespace ActorGeo.Engine.Serialization;

/// <summary>MessagePack for our messages. Only the types listed here can be made from the wire.</summary>
internal sealed class WireSerializer(ExtendedActorSystem system) : SerializerWithStringManifest(system)
{
    /// <summary>A manifest is part of the wire format: it stays when its type is renamed.</summary>
    private static readonly Dictionary<string, Type> Types = new()
    {
        ["run"] = typeof(RunStep),
        ["release"] = typeof(ReleaseUnit),
        ["drop"] = typeof(DropStep),
        ["started"] = typeof(StepStarted),
        ["done"] = typeof(StepDone),
        ["failed"] = typeof(StepFailed),
        ["ensure-job"] = typeof(EnsureJob),
        ["stop-job"] = typeof(StopJob),
        ["offer"] = typeof(WorkerOffer),
    };

    private static readonly Dictionary<Type, string> Manifests = Types.ToDictionary(pair => pair.Value, pair => pair.Key);

    public override int Identifier => 7301;

    public override string Manifest(object o) => Manifests[o.GetType()];

    public override byte[] ToBinary(object obj) => MessagePackSerializer.Serialize(obj.GetType(), obj, Packing.Options);

    public override object FromBinary(byte[] bytes, string manifest) =>
        Types.TryGetValue(manifest, out Type? type)
            ? MessagePackSerializer.Deserialize(type, bytes, Packing.Options)!
            : throw new SerializationException($"No message has the manifest '{manifest}'.");
}
