using ActorGeo.Seed.Api;
using Microsoft.AspNetCore.Http;

namespace ActorGeo.Tests.Seed;

public class TicketTests
{
    [Theory]
    [InlineData("GET", "ab/results/figures/map.svg", "token", 9, true)]
    [InlineData("GET", "ab/results/map.tif", "token", 11, false)]
    [InlineData("GET", "ab/results/map.tif", "another", 0, false)]
    [InlineData("GET", "cd/results/map.tif", "token", 0, false)]
    [InlineData("GET", "ab/links", "token", 0, false)]
    [InlineData("DELETE", "ab/results/map.tif", "token", 0, false)]
    public void A_ticket_opens_one_jobs_results_for_ten_minutes(string method, string path, string token, int minutes, bool isAdmitted)
    {
        DateTimeOffset issued = DateTimeOffset.UnixEpoch.AddYears(50);
        HttpRequest request = new DefaultHttpContext().Request;
        request.Method = method;
        request.Path = $"/api/v1/jobs/{path}";
        request.QueryString = QueryString.Create("ticket", Tickets.Issue("ab", "token", issued).Value);

        Assert.Equal(isAdmitted, Tickets.Admits(request, token, issued.AddMinutes(minutes)));
    }
}
