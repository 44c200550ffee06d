using ActorGeo.Contracts;
using ActorGeo.Contracts.Api;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace ActorGeo.Seed.Api;

/// <summary>What the OpenAPI description cannot infer from the routes: the upload, the refusals and the token.</summary>
internal static class ApiDescription
{
    public const string Path = "/api/{documentName}/openapi.json",
        Submit = "submitJob";

    public static void Configure(OpenApiOptions options) =>
        options
            .AddOperationTransformer(
                async (operation, context, cancellation) =>
                {
                    operation.Responses!["default"] = new OpenApiResponse
                    {
                        Description = "A refusal, with its cause and remedy.",
                        Content = Content(
                            "application/problem+json",
                            await context.GetOrCreateSchemaAsync(typeof(Problem), null, cancellation)
                        ),
                    };
                    if (operation.OperationId == Submit)
                    {
                        static OpenApiSchema File(string description) =>
                            new()
                            {
                                Type = JsonSchemaType.String,
                                Format = "binary",
                                Description = description,
                            };
                        operation.RequestBody = new OpenApiRequestBody
                        {
                            Required = true,
                            Content = Content(
                                "multipart/form-data",
                                new OpenApiSchema
                                {
                                    Type = JsonSchemaType.Object,
                                    Required = new HashSet<string> { ApiJson.JobPart },
                                    Properties = new Dictionary<string, IOpenApiSchema>
                                    {
                                        [ApiJson.JobPart] = File("The job file. It must be the first part."),
                                    },
                                    AdditionalProperties = File(
                                        "A file of the job, named after its path there. Percent-encoding in the name is decoded."
                                    ),
                                }
                            ),
                        };
                    }
                }
            )
            .AddDocumentTransformer(
                (document, _, _) =>
                {
                    document.Info = new OpenApiInfo { Title = "ActorGeo", Version = Product.Version };
                    document.AddComponent<IOpenApiSecurityScheme>(
                        "token",
                        new OpenApiSecurityScheme { Type = SecuritySchemeType.Http, Scheme = "bearer" }
                    );
                    document.Security = [new OpenApiSecurityRequirement { [new OpenApiSecuritySchemeReference("token", document)] = [] }];
                    return Task.CompletedTask;
                }
            );

    private static Dictionary<string, OpenApiMediaType> Content(string type, IOpenApiSchema schema) =>
        new() { [type] = new OpenApiMediaType { Schema = schema } };
}
