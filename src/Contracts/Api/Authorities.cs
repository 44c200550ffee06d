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

    /// <summary>Whether one of these has signed a certificate, itself or through intermediate authorities.</summary>
    /// <param name="sent">From the handshake, with the intermediates that the peer has sent.</param>
    /// <param name="known">Further intermediates.</param>
    public bool Trusts(X509Certificate? peer, X509Chain? sent, X509Certificate2Collection? known = null)
    {
        using var chain = new X509Chain { ChainPolicy = Policy() };
        chain.ChainPolicy.ExtraStore.AddRange(sent?.ChainPolicy.ExtraStore ?? []);
        chain.ChainPolicy.ExtraStore.AddRange(known ?? []);
        chain.ChainPolicy.ExtraStore.AddRange(_certificates);
        if (peer is not X509Certificate2 presented)
        {
            return false;
        }

        // The file may hold an intermediate authority without its root. A chain that is sound as far as that one will do.
        static bool IsAboutRoot(X509ChainStatus flaw) =>
            flaw.Status is X509ChainStatusFlags.PartialChain or X509ChainStatusFlags.UntrustedRoot;
        bool IsOurs(X509ChainElement link) => _certificates.Any(ours => ours.RawData.SequenceEqual(link.Certificate.RawData));
        return chain.Build(presented) || (chain.ChainStatus.All(IsAboutRoot) && chain.ChainElements.Skip(1).Any(IsOurs));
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
