using System.Runtime.InteropServices;

namespace ActorGeo.Bench;

/// <summary>Lets a process run for 10 ms in every 100, as a CPU limit of a tenth does, until it is disposed of.</summary>
internal sealed class Throttle : IDisposable
{
    /// <summary>Linux's numbers for SIGCONT and SIGSTOP.</summary>
    private const int Continue = 18;
    private const int Stop = 19;

    private readonly Thread _thread;
    private volatile bool _isEnded;

    public Throttle(int process)
    {
        _thread = new Thread(() =>
        {
            while (!_isEnded && Signal(process, Stop) == 0)
            {
                Thread.Sleep(90);
                _ = Signal(process, Continue);
                Thread.Sleep(10);
            }
        });
        _thread.Start();
    }

    public void Dispose()
    {
        _isEnded = true;
        _thread.Join();
    }

    [DllImport("libc", EntryPoint = "kill")]
    private static extern int Signal(int process, int signal);
}
