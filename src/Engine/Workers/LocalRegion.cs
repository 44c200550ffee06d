using ActorGeo.Contracts.Messages;
using Akka.Actor;

namespace ActorGeo.Engine.Workers;

/// <summary>In embedded mode, stands where a shard region would: a child for each entity, made by its first message.</summary>
internal sealed class LocalRegion : ReceiveActor
{
    public LocalRegion(Props entity) =>
        Receive<IUnitCommand>(command =>
        {
            IActorRef child = Context.Child(command.Address.EntityId);
            (child.IsNobody() ? Context.ActorOf(entity, command.Address.EntityId) : child).Forward(command);
        });
}
