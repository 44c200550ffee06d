using System.Net;
using System.Security.Cryptography;
using System.Security.Cryptography.X509Certificates;

namespace ActorGeo.Tests.Support;

internal static class Certificates
{
    /// <summary>Makes a new authority and a member's certificate: ca.crt, tls.crt and tls.key.</summary>
    /// <param name="chained">
    /// Whether an intermediate authority signs it, as cert-manager's do. That one's certificate follows it in tls.crt, and is
    /// alone in intermediate.crt.
    /// </param>
    public static string Issue(string folder, bool chained = false)
    {
        (DateTimeOffset from, DateTimeOffset to) = (DateTimeOffset.UtcNow.AddDays(-1), DateTimeOffset.UtcNow.AddDays(1));
        using ECDsa rootKey = NewKey();
        using ECDsa intermediateKey = NewKey();
        using ECDsa key = NewKey();
        using X509Certificate2 root = Authority("CN=Test authority", rootKey).CreateSelfSigned(from, to);
        using X509Certificate2 signed = Authority("CN=Test intermediate", intermediateKey).Create(root, from, to, [2]);
        using X509Certificate2 intermediate = signed.CopyWithPrivateKey(intermediateKey);
        var names = new SubjectAlternativeNameBuilder();
        names.AddDnsName("actorgeo");
        names.AddIpAddress(IPAddress.Loopback);
        var request = new CertificateRequest("CN=actorgeo", key, HashAlgorithmName.SHA256) { CertificateExtensions = { names.Build() } };
        using X509Certificate2 member = request.Create(chained ? intermediate : root, from, to, [1]);
        void Write(string name, params string[] pems) => File.WriteAllLines(Path.Combine(folder, name), pems);
        Directory.CreateDirectory(folder);
        Write("ca.crt", root.ExportCertificatePem());
        Write("intermediate.crt", intermediate.ExportCertificatePem());
        Write("tls.crt", member.ExportCertificatePem(), chained ? intermediate.ExportCertificatePem() : "");
        Write("tls.key", key.ExportPkcs8PrivateKeyPem());
        return folder;
    }

    private static ECDsa NewKey() => ECDsa.Create(ECCurve.NamedCurves.nistP256);

    private static CertificateRequest Authority(string name, ECDsa key) =>
        new(name, key, HashAlgorithmName.SHA256)
        {
            CertificateExtensions = { X509BasicConstraintsExtension.CreateForCertificateAuthority() },
        };
}
