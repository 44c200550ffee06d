using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Routing;

namespace ActorGeo.Seed.Dashboard;

/// <summary>The dashboard is a few static files, which read the API like any other client.</summary>
internal static class DashboardFiles
{
    /// <summary>A report shown in a frame inherits this policy, and needs its inline styles and images.</summary>
    private const string Policy =
        "default-src 'self'; style-src 'self' 'unsafe-inline'; img-src data:; frame-src blob:; frame-ancestors 'none'; form-action 'none'";

    private const string Script = "text/javascript; charset=utf-8";

    private static readonly Dictionary<string, (string Resource, string Type)> Files = new()
    {
        ["/"] = ("index.html", "text/html; charset=utf-8"),
        ["/dashboard.js"] = ("dashboard.js", Script),
        ["/cards.js"] = ("cards.js", Script),
        ["/timeline.js"] = ("timeline.js", Script),
        ["/page.js"] = ("page.js", Script),
        ["/dashboard.css"] = ("dashboard.css", "text/css; charset=utf-8"),
    };

    public static bool Has(PathString path) => Files.ContainsKey(path.ToString());

    public static void Map(IEndpointRouteBuilder app)
    {
        foreach ((string path, (string resource, string type)) in Files)
        {
            app.MapGet(path, (HttpResponse response) =>
                {
                    response.Headers.ContentSecurityPolicy = Policy;
                    return Results.Stream(typeof(DashboardFiles).Assembly.GetManifestResourceStream(resource)!, type);
                })
                .ExcludeFromDescription();
        }
    }
}
