using System.Data.Common;
using System.Text;
using ActorGeo.Contracts;
using ActorGeo.Engine.Storage;
using ActorGeo.Tests.Support;
using Npgsql;

namespace ActorGeo.Tests.Engine;

public class PostgresUrlTests
{
    [Theory]
    [InlineData("geo:p%40s+s@db:6543/maps?sslmode=verify-full", "Host=db;Port=6543;Username=geo;Password=p@s+s;Database=maps;SSL Mode=VerifyFull")]
    [InlineData("a:1,[fd00::2]:2,c/d?load_balance_hosts=random", "Host=a:1,[fd00::2]:2,c:5432;Port=1;Database=d;Load Balance Hosts=true")]
    [InlineData("[::1]/d?connect_timeout=7&keepalives=1", "Host=::1;Port=5432;Database=d;Timeout=7;TCP Keepalive=true")]
    [InlineData("%2Frun%2Fpg/d", "Host=/run/pg;Port=5432;Database=d")]
    [InlineData("/d?host=a,b&port=9&user=u@realm&dbname=e", "Host=a:9,b:9;Port=9;Username=u@realm;Database=e")]
    [InlineData("h?sslmode=require&sslrootcert=/ca.crt", "Host=h;Port=5432;SSL Mode=VerifyCA;Root Certificate=/ca.crt")]
    [InlineData("h?sslrootcert=system&fallback_application_name=x", "Host=h;Port=5432;SSL Mode=VerifyFull;Application Name=x")]
    [InlineData("h?options=-c%20a%3Db&MaxPoolSize=5", "Host=h;Port=5432;Options=-c a=b;Maximum Pool Size=5")]
    public void A_URL_means_what_it_does_to_libpq(string url, string expected) =>
        Assert.Equal(
            new NpgsqlConnectionStringBuilder(expected).ConnectionString.Split(';').Order(),
            PostgresDatabase.Settings($"postgresql://{url}").ConnectionString.Split(';').Order()
        );

    [Fact]
    public void Keywords_are_read_as_a_URL_is()
    {
        NpgsqlConnectionStringBuilder settings = PostgresDatabase.Settings(@"host=db port=7 dbname=maps password='a; \'b'");

        Assert.Equal(("db", 7, "maps", "a; 'b"), (settings.Host, settings.Port, settings.Database, settings.Password));
    }

    [Theory]
    [InlineData("u:secret@h?sslrootcrt=x", "'sslrootcrt'")]
    [InlineData("u:secret@h?target_session_attrs=secret", "'target_session_attrs'")]
    [InlineData("u:secret/x@h", "write '/' as %2F")]
    [InlineData("a,b,c?port=1,2", "one for each host")]
    public void A_fault_is_named_and_no_password_is_repeated(string url, string message)
    {
        string refusal = Assert.Throws<InputException>(() => PostgresDatabase.Settings($"postgres://{url}")).Message;

        Assert.Contains(message, refusal);
        Assert.DoesNotContain("secret", refusal);
    }

    [Fact]
    public void A_damaged_URL_is_read_or_refused() =>
        Seeded.Fuzz<InputException>("u:p%40@a:1,[::1]:2/d?sslmode=require&connect_timeout=5&host=%2Ftmp"u8.ToArray(), 3000, bytes =>
            PostgresDatabase.Settings("postgresql://" + Encoding.UTF8.GetString(bytes))
        );

    [Fact]
    public void A_real_server_is_reached_by_socket_under_verified_TLS_and_among_hosts_that_are_down_or_take_no_writes()
    {
        using var scratch = new Scratch();
        string ours = Certificates.Issue(scratch["ours"]);
        string theirs = Certificates.Issue(scratch["theirs"]);
        using var primary = new Postgres(ours);
        using var standby = new Postgres(ours);
        static string Ask(string url, string query)
        {
            using Database database = Database.Open(url);
            return database.Query(query, row => $"{row.GetValue(0)}").FirstOrDefault();
        }

        string Socket(Postgres server) => $"postgresql:///postgres?host={server.Folder}&port={server.Port}&user=actorgeo";
        Array.ForEach([primary, standby], server => Ask(Socket(server), "ALTER USER actorgeo PASSWORD 'p@ss'"));
        Ask(Socket(standby), "ALTER DATABASE postgres SET default_transaction_read_only = on");
        string Url(string hosts, string tls, string more) =>
            $"postgresql://actorgeo:p%40ss@{hosts}/postgres?sslmode=verify-full&sslrootcert={tls}/ca.crt&channel_binding=require{more}";
        string one = $"127.0.0.1:{primary.Port}";
        string several = $"127.0.0.1:{Cluster.LocalCluster.FreePort()},127.0.0.1:{standby.Port},{one}";

        Assert.Equal("my maps", Ask(Url(one, ours, "&application_name=my%20maps&target_session_attrs=read-write"), "SHOW application_name"));
        Assert.Equal($"{primary.Port}", Ask(Url(several, ours, "&connect_timeout=30"), "SHOW port"));
        Assert.ThrowsAny<DbException>(() => Ask(Url(one, theirs, ""), "SHOW port"));
    }
}
