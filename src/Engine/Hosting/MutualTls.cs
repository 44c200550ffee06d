using System.Net.Security;
using System.Security.Cryptography.X509Certificates;
using ActorGeo.Contracts;
using ActorGeo.Contracts.Api;
using Microsoft.AspNetCore.Server.Kestrel.Https;

namespace ActorGeo.Engine.Hosting;

/// <summary>
/// A member's certificate, and the authority that must have signed its peers'. Host names are not checked: pods have none that
/// last.
/// </summary>
internal sealed class MutualTls(CertificateChain own, Authorities authorities)
{
    public X509Certificate2 Certificate => own.Leaf;

    /// <summary>From tls.crt, tls.key and ca.crt.</summary>
    public static MutualTls Load(string folder)
    {
        var tls = new MutualTls(CertificateChain.Load(folder), new Authorities(Path.Combine(folder, "ca.crt")));
        return tls.Trusts(tls.Certificate, null)
            ? tls
            : throw new InputException(
                $"{folder}: tls.crt has expired, or does not lead to ca.crt. Issue it again, with any intermediate authority's after it."
            );
    }

    /// <remarks>Akka.Remote sends no intermediate certificates, so a member's own stand in for its peers'.</remarks>
    public bool Trusts(X509Certificate? peer, X509Chain? sent) => authorities.Trusts(peer, sent, own.Intermediates);

    public SslClientAuthenticationOptions ClientOptions() =>
        new()
        {
            ClientCertificateContext = SslStreamCertificateContext.Create(own.Leaf, own.Intermediates, offline: true),
            CertificateChainPolicy = authorities.Policy(),
            RemoteCertificateValidationCallback = (_, peer, sent, _) => Trusts(peer, sent),
        };

    public HttpsConnectionAdapterOptions ServerOptions()
    {
        HttpsConnectionAdapterOptions options = own.ServerOptions();
        options.ClientCertificateMode = ClientCertificateMode.RequireCertificate;
        options.ClientCertificateValidation = (peer, sent, _) => Trusts(peer, sent);
        options.CheckCertificateRevocation = false;
        return options;
    }
}
