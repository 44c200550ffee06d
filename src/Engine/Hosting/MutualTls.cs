using System.Net.Security;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Api;

namespace ActorGeo.Engine.Hosting;

/// <summary>
/// A member's certificate, and the authority that must have signed its peers'. Host names are not checked: pods have none that
/// last.
/// </summary>
internal sealed class MutualTls(X509Certificate2 certificate, Authorities authorities)
{
    public X509Certificate2 Certificate => certificate;

    /// <summary>From tls.crt, tls.key and ca.crt, as in a Kubernetes TLS secret.</summary>
    public static MutualTls Load(string folder)
    {
        var tls = new MutualTls(LoadCertificate(folder), new Authorities(Path.Combine(folder, "ca.crt")));
        return tls.Trusts(tls.Certificate)
            ? tls
            : throw new InputException($"{folder}: tls.crt has expired, or is not signed by ca.crt. Issue it again.");
    }

    /// <summary>From tls.crt and tls.key.</summary>
    public static X509Certificate2 LoadCertificate(string folder)
    {
        try
        {
            // Windows's TLS cannot use a key that was loaded from PEM.
            using var pem = X509Certificate2.CreateFromPemFile(Path.Combine(folder, "tls.crt"), Path.Combine(folder, "tls.key"));
            return X509CertificateLoader.LoadPkcs12(pem.Export(X509ContentType.Pkcs12), null, X509KeyStorageFlags.Exportable);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new InputException($"The certificates in {folder} cannot be read: {fault.Message} They must be PEM files.", fault);
        }
    }

    public bool Trusts(X509Certificate? peer)
    {
        using var chain = new X509Chain { ChainPolicy = authorities.Policy() };
        return peer is X509Certificate2 presented && chain.Build(presented);
    }

    public SslClientAuthenticationOptions ClientOptions() =>
        new()
        {
            ClientCertificateContext = SslStreamCertificateContext.Create(certificate, null, offline: true),
            RemoteCertificateValidationCallback = (_, peer, _, _) => Trusts(peer),
        };
}
