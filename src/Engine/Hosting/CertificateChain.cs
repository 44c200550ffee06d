using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;
using ActorGeo.Contracts;
using Microsoft.AspNetCore.Server.Kestrel.Https;

namespace ActorGeo.Engine.Hosting;

/// <summary>A certificate with its key, and those of the intermediate authorities that follow it in its file.</summary>
internal sealed record CertificateChain(X509Certificate2 Leaf, X509Certificate2Collection Intermediates)
{
    /// <summary>From tls.crt and tls.key, as in a Kubernetes TLS secret.</summary>
    public static CertificateChain Load(string folder)
    {
        string file = Path.Combine(folder, "tls.crt");
        try
        {
            // Windows's TLS cannot use a key that was loaded from PEM.
            using var pem = X509Certificate2.CreateFromPemFile(file, Path.Combine(folder, "tls.key"));
            X509Certificate2 leaf = X509CertificateLoader.LoadPkcs12(
                pem.Export(X509ContentType.Pkcs12),
                null,
                X509KeyStorageFlags.Exportable
            );
            var all = new X509Certificate2Collection();
            all.ImportFromPemFile(file);
            return new(leaf, [.. all.Skip(1)]);
        }
        catch (Exception fault) when (fault is IOException or UnauthorizedAccessException or CryptographicException or ArgumentException)
        {
            throw new InputException($"The certificates in {folder} cannot be read: {fault.Message} They must be PEM files.", fault);
        }
    }

    public HttpsConnectionAdapterOptions ServerOptions() => new() { ServerCertificate = Leaf, ServerCertificateChain = Intermediates };
}
