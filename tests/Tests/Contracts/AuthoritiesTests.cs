using ActorGeo.Contracts;
using ActorGeo.Contracts.Api;
using ActorGeo.Tests.Support;

namespace ActorGeo.Tests.Contracts;

public class AuthoritiesTests
{
    [Theory]
    [InlineData("absent.crt", "absent.crt cannot be read")]
    [InlineData("stations.csv", "stations.csv holds no certificate")]
    public void A_file_without_certificates_is_refused_by_name(string file, string message) =>
        Assert.Contains(message, Assert.Throws<InputException>(() => new Authorities(Path.Combine(Scratch.Example, file))).Message);
}
