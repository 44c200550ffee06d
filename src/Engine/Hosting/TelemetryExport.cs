using ActorGeo.Contracts;
using Microsoft.AspNetCore.Builder;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using OpenTelemetry;
using OpenTelemetry.Exporter;
using OpenTelemetry.Logs;
using OpenTelemetry.Metrics;
using OpenTelemetry.Resources;
using OpenTelemetry.Trace;

namespace ActorGeo.Engine.Hosting;

/// <summary>Prometheus's page, and OTLP for each signal that the OTEL_ variables give an endpoint.</summary>
/// <remarks>
/// The SDK reads a signal's own variables only when it exports all three, and would send the others to a default address.
/// </remarks>
internal static class TelemetryExport
{
    public static void Add(WebApplicationBuilder builder, string role)
    {
        OpenTelemetryBuilder telemetry = builder
            .Services.AddOpenTelemetry()
            .ConfigureResource(resource =>
                resource.AddService($"actorgeo-{role}", serviceVersion: Product.Version).AddEnvironmentVariableDetector()
            )
            .WithMetrics(metrics => metrics.AddMeter(Telemetry.Name, "System.Runtime").AddPrometheusExporter());
        if (Exporter(builder.Configuration, "TRACES") is { } traces)
        {
            telemetry.WithTracing(tracing => tracing.AddSource(Telemetry.Name).AddOtlpExporter("traces", traces));
        }

        if (Exporter(builder.Configuration, "METRICS") is { } measures)
        {
            telemetry.WithMetrics(metrics => metrics.AddOtlpExporter("metrics", measures));
        }

        if (Exporter(builder.Configuration, "LOGS") is { } logs)
        {
            telemetry.WithLogging(logging => logging.AddOtlpExporter("logs", logs));
        }
    }

    /// <summary>What a signal's own variables change in the common ones; null if the signal is not to be exported.</summary>
    private static Action<OtlpExporterOptions>? Exporter(ConfigurationManager variables, string signal)
    {
        string? Own(string setting) => variables[$"OTEL_EXPORTER_OTLP_{signal}_{setting}"] is { Length: > 0 } value ? value : null;
        bool hasEndpoint = Own("ENDPOINT") is not null || !string.IsNullOrEmpty(variables["OTEL_EXPORTER_OTLP_ENDPOINT"]);
        if (!hasEndpoint || variables[$"OTEL_{signal}_EXPORTER"] == "none")
        {
            return null;
        }

        Uri? endpoint = null;
        if (Own("ENDPOINT") is { } text && !(Uri.TryCreate(text, UriKind.Absolute, out endpoint) && endpoint.Scheme is "http" or "https"))
        {
            throw new InputException($"Write OTEL_EXPORTER_OTLP_{signal}_ENDPOINT as http://HOST:PORT/PATH or https://HOST:PORT/PATH.");
        }

        return options =>
        {
            options.Headers = Own("HEADERS") ?? options.Headers;
            options.TimeoutMilliseconds = int.TryParse(Own("TIMEOUT"), out int limit) ? limit : options.TimeoutMilliseconds;
            options.Protocol = Own("PROTOCOL") switch
            {
                "grpc" => OtlpExportProtocol.Grpc,
                "http/protobuf" => OtlpExportProtocol.HttpProtobuf,
                _ => options.Protocol,
            };

            // Setting it at all stops the SDK from adding the signal's path to the common endpoint.
            if (endpoint is not null)
            {
                options.Endpoint = endpoint;
            }
        };
    }
}
