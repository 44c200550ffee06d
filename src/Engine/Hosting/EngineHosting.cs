using ActorGeo.Contracts.Messages;
using ActorGeo.Engine.Serialization;
using Akka.Event;
using Akka.Hosting;

namespace ActorGeo.Engine.Hosting;

internal static class EngineHosting
{
    /// <summary>What every ActorGeo actor system has: our serializer, no fallback for other types, and the host's logging.</summary>
    public static AkkaConfigurationBuilder WithEngine(this AkkaConfigurationBuilder akka) =>
        akka.WithCustomSerializer("actorgeo", [typeof(IWireMessage)], system => new WireSerializer(system))
            .AddHocon(
                """
                akka.actor.serialization-settings.allow-unregistered-types = off
                akka.stdout-loglevel = off
                akka.log-dead-letters = off
                akka.log-dead-letters-during-shutdown = off
                """,
                HoconAddMode.Prepend
            )
            .ConfigureLoggers(loggers =>
            {
                loggers.LogLevel = LogLevel.WarningLevel;
                loggers.ClearLoggers().AddLoggerFactory();
            });
}
