using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using ActorGeo.Contracts.Api;
using Microsoft.AspNetCore.Http;

namespace ActorGeo.Seed.Api;

/// <summary>
/// Lets a link download one job's results for a short time. A browser's link can send no header, and must not hold the token.
/// </summary>
/// <remarks>A ticket is its time of expiry, and a signature of that and the job by the token. So every seed can check it.</remarks>
internal static class Tickets
{
    private static readonly TimeSpan Life = TimeSpan.FromMinutes(10);

    public static Ticket Issue(string job, string? token, DateTimeOffset now) => new(Sign(job, (now + Life).ToUnixTimeSeconds(), token));

    public static bool Admits(HttpRequest request, string token, DateTimeOffset now) =>
        HttpMethods.IsGet(request.Method)
        && request.Path.Value?.Split('/') is ["", "api", "v1", "jobs", string job, "results", _, ..]
        && request.Query["ticket"] is [string ticket]
        && long.TryParse(ticket.Split('.')[0], NumberStyles.None, CultureInfo.InvariantCulture, out long expiry)
        && expiry >= now.ToUnixTimeSeconds()
        && CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(ticket), Encoding.UTF8.GetBytes(Sign(job, expiry, token)));

    private static string Sign(string job, long expiry, string? token)
    {
        byte[] signature = HMACSHA256.HashData(Encoding.UTF8.GetBytes(token ?? ""), Encoding.UTF8.GetBytes($"results {job} {expiry}"));
        return $"{expiry}.{Convert.ToHexStringLower(signature)}";
    }
}
