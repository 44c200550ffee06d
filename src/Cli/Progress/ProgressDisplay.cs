using ActorGeo.Contracts.Work;
using Spectre.Console;

namespace ActorGeo.Cli.Progress;

/// <summary>Progress on standard error: bars on a terminal, plain lines otherwise.</summary>
internal static class ProgressDisplay
{
    public static Task<T> Show<T>(Func<Action<JobProgress>, Task<T>> work) =>
        Console.IsErrorRedirected || Environment.GetEnvironmentVariable("TERM") == "dumb"
            ? work(Lines())
            : ShowBars(work);

    /// <summary>For the reading and sending of files, which print nothing unless the files are large.</summary>
    public static Action<JobProgress> Lines() => new ProgressLines(Console.Error, TimeProvider.System).Report;

    private static Task<T> ShowBars<T>(Func<Action<JobProgress>, Task<T>> work) =>
        AnsiConsole
            .Create(
                new AnsiConsoleSettings
                {
                    Out = new AnsiConsoleOutput(Console.Error),
                    Interactive = InteractionSupport.Yes,
                    Ansi = AnsiSupport.Yes,
                }
            )
            .Progress()
            .Columns(
                new TaskDescriptionColumn { Alignment = Justify.Left },
                new ProgressBarColumn(),
                new PercentageColumn(),
                new RemainingTimeColumn()
            )
            .StartAsync(context =>
            {
                (Dictionary<int, ProgressTask> bars, Rounds rounds) = ([], new());
                return work(progress =>
                {
                    (int round, string title) = rounds.Of(progress);
                    if (!bars.TryGetValue(progress.Stage - round, out ProgressTask? bar))
                    {
                        bars[progress.Stage - round] = bar = context.AddTask(Markup.Escape(title));
                    }

                    // The bar measures only what is left to do, or resumed steps would count as speed.
                    bar.Description = Markup.Escape(
                        progress.Resumed > 0 ? $"{title} ({progress.Resumed} of {progress.Total} resumed)" : title
                    );
                    bar.MaxValue = Math.Max(1, progress.Total - progress.Resumed);
                    bar.Value = progress.Done == progress.Total ? bar.MaxValue : progress.Done - progress.Resumed;
                });
            });
}
