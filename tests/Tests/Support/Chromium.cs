using PuppeteerSharp;

namespace ActorGeo.Tests.Support;

internal static class Chromium
{
    /// <summary>Headless, and unable to look up any host.</summary>
    public static Task<IBrowser> Launch() =>
        Puppeteer.LaunchAsync(
            new LaunchOptions
            {
                ExecutablePath = Child.Require("chromium"),
                Timeout = 120_000,
                Args =
                [
                    "--disable-gpu",
                    "--disable-quic",
                    "--no-first-run",
                    "--disable-background-networking",
                    "--disable-component-update",
                    "--disable-sync",
                    "--host-resolver-rules=\"MAP * ~NOTFOUND, EXCLUDE 127.0.0.1\"",
                    .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
                ],
            }
        );
}
