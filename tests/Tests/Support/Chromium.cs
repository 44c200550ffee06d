namespace ActorGeo.Tests.Support;

internal static class Chromium
{
    /// <summary>Runs headless Chromium, cut off from the network, and returns what it printed.</summary>
    public static string Run(Scratch scratch, params string[] arguments) =>
        Child.Run(
            Child.Require("chromium"),
            [
                "--headless",
                "--disable-gpu",
                "--disable-quic",
                "--no-first-run",
                "--disable-background-networking",
                "--disable-component-update",
                "--disable-sync",
                "--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1",
                $"--user-data-dir={scratch[Path.GetRandomFileName()]}",
                .. Environment.IsPrivilegedProcess ? ["--no-sandbox"] : Array.Empty<string>(),
                .. arguments,
            ]
        );
}
