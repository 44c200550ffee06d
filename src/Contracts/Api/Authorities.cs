using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace ActorGeo.Contracts.Api;

/// <summary>The certificate authorities that a client or a member trusts, in place of the system's.</summary>
internal sealed class Authorities
{
    private readonly X509Certificate2Collection _certificates = [];

    /// <exception cref="InputException">The file cannot be read, or holds no certificate.</exception>
    public Authorities(string pemFile)
    {
        const string Remedy = "It must be a PEM file of an authority's certificates.";
        try
        {
            _certificates.ImportFromPemFile(pemFile);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new InputException($"{pemFile} cannot be read: {fault.Message} {Remedy}", fault);
        }

        if (_certificates.Count == 0)
        {
            throw new InputException($"{pemFile} holds no certificate. {Remedy}");
        }
    }

    /// <summary>Accepts the chains that end at one of these, and asks nothing of the network.</summary>
    public X509ChainPolicy Policy()
    {
        var policy = new X509ChainPolicy
        {
            TrustMode = X509ChainTrustMode.CustomRootTrust,
            RevocationMode = X509RevocationMode.NoCheck,
            DisableCertificateDownloads = true,
        };
        policy.CustomTrustStore.AddRange(_certificates);
        return policy;
    }
}
