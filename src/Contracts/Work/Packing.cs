using MessagePack;
using MessagePack.Resolvers;

namespace ActorGeo.Contracts.Work;

/// <summary>MessagePack, for messages, stage inputs and unit results. Keys are numbers: add new ones, and never reuse one.</summary>
internal static class Packing
{
    public static MessagePackSerializerOptions Options { get; } =
        MessagePackSerializerOptions
            .Standard.WithResolver(
                CompositeResolver.Create(
                    BuiltinResolver.Instance,
                    AttributeFormatterResolver.Instance,
                    DynamicGenericResolver.Instance,
                    DynamicObjectResolverAllowPrivate.Instance
                )
            )
            .WithSecurity(MessagePackSecurity.UntrustedData);

    public static byte[] Pack<T>(T value) => MessagePackSerializer.Serialize(value, Options);

    public static T Unpack<T>(byte[] bytes) => MessagePackSerializer.Deserialize<T>(bytes, Options);
}
