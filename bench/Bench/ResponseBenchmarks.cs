using System.Globalization;

namespace ActorGeo.Bench;

/// <summary>Counts beside spBayes's spGLM, and censored values beside the usual ways around them.</summary>
internal static class ResponseBenchmarks
{
    private const string Cases = "../shared/cases";
    private const string Sediments = "../shared/data/geochem/sediments.csv";

    /// <summary>The least effective sample size for a second of CPU. spGLM has no nugget, so neither fit has.</summary>
    public static void Counts()
    {
        Compare("counts-rongelap-poisson", "count ~ 1", "poisson", "seconds", "5e-4", "5e-2", batches: 720);
        Compare("counts-loaloa-binomial", "positive ~ elevation", "binomial", "tested", "2e-3", "2e-1", batches: 300);
    }

    /// <summary>Fits arsenic by a coarse method in four fifths of the samples, and predicts that by a fine method in the others.</summary>
    public static void Censored()
    {
        if (!File.Exists(Sediments))
        {
            Console.WriteLine($"  skipped, since {Sediments} is absent");
            return;
        }

        DirectoryInfo folder = Directory.CreateTempSubdirectory("actorgeo-bench-");
        string In(string name) => Path.Combine(folder.FullName, name);

        // The columns are record, lon, lat, as_icp, as_icp_censored, as_aa and as_aa_censored.
        IEnumerable<string[]> samples = File.ReadLines(Sediments).Skip(1).Select(line => line.Split(','));
        ILookup<bool, string[]> isHeldOut = samples.Index().ToLookup(row => row.Index % 5 == 0, row => row.Item);
        string[][] held = [.. isHeldOut[true].Where(cells => cells[5].Length > 0 && cells[6] == "0")];
        string[][] fitted = [.. isHeldOut[false].Where(cells => cells[3].Length > 0)];
        File.WriteAllLines(In("targets.csv"), ["lon,lat", .. held.Select(cells => $"{cells[1]},{cells[2]}")]);
        void Score(string title, IEnumerable<string[]> rows, string keys)
        {
            IEnumerable<string> lines = rows.Select(cells => $"{cells[1]},{cells[2]},{(cells[4] == "1" ? "<" : "")}{cells[3]}");
            File.WriteAllLines(In("data.csv"), ["lon,lat,arsenic", .. lines]);
            File.WriteAllText(
                In("job.yaml"),
                $"kind: bayes\ndata: {{file: data.csv{keys}}}\ntargets: targets.csv\nresponses: [log(arsenic) ~ 1]\n"
                    + "family: exponential\nvecchia: 15\nmcmc: {chains: 2, warmup: 300, draws: 400}\nvalidate: none"
            );
            Timed run = Run(In("job.yaml"), In(title));
            double[] Result(string column) => Scores.Numbers(In(title), "predictions.csv", column);
            double[] truths = Array.ConvertAll(held, cells => Math.Log(double.Parse(cells[5], CultureInfo.InvariantCulture)));
            double[] errors = [.. Result("model_mean").Zip(truths, (mean, truth) => mean - truth)];
            double coverage = errors.Zip(Result("model_sd"), (error, sd) => Math.Abs(error) < 1.96 * sd ? 1 : 0).Average();
            Console.WriteLine(
                $"  {title}: RMSE {Math.Sqrt(errors.Average(error => error * error)):0.000}, mean error {errors.Average():0.000}, "
                    + $"coverage {coverage:0.000} of {held.Length}; {run}"
            );
        }

        Score("censored", fitted, "");
        Score("half", fitted, ", below_detection: half");
        Score("dropped", fitted.Where(cells => cells[4] != "1"), "");
        folder.Delete(recursive: true);
    }

    private static Timed Run(string job, string results) => Timed.Run("dotnet", Timed.ActorGeoDll, "run", job, "--out", results);

    private static void Compare(string name, string formula, string distribution, string size, string low, string high, int batches)
    {
        string data = Path.GetFullPath($"{Cases}/{name}/data.csv");
        if (!File.Exists(data))
        {
            Console.WriteLine($"  skipped, since {data} is absent");
            return;
        }

        DirectoryInfo folder = Directory.CreateTempSubdirectory("actorgeo-bench-");
        string In(string file) => Path.Combine(folder.FullName, file);
        File.Copy(data, In("data.csv"));

        // That span makes the prior of the variance inverse gamma with shape 2 and scale 1, as the peer's is.
        (string key, string span) = distribution == "poisson" ? ("exposure", "1, 334") : ("trials", "0.0519, 0.9481");
        File.WriteAllText(
            In("job.yaml"),
            "kind: bayes\ndata: {file: data.csv, crs: none}\nfamily: exponential\nvalidate: none\nmcmc: {draws: 2500}\n"
                + $"responses: [{{formula: {formula}, distribution: {distribution}, {key}: {size}, nugget: false,\n"
                + $"  priors: {{phi: [{low}, {high}], variance: {{family: inverse-gamma, range: [{span}]}}}}}}]"
        );
        Timed ours = Run(In("job.yaml"), In("out"));
        double ess = Scores.LeastEffectiveSize(In("out"));
        Console.WriteLine($"  {name}: ActorGeo {ours}, least ESS {ess:0}, {ess / ours.CpuSeconds:0.0} a second of CPU");
        folder.Delete(recursive: true);
        if (Timed.TryRun("Rscript", "bench/peers/counts.R", data, formula, distribution, size, low, high, $"{batches}") is not { } peer)
        {
            Console.WriteLine("    spGLM: skipped, since R with spBayes and posterior is not installed");
            return;
        }

        double rate = peer.Figure("least_ess") / peer.Figure("cpu_seconds");
        Console.WriteLine(
            $"    spGLM: {peer.Figure("cpu_seconds"):0} s of CPU, least ESS {peer.Figure("least_ess"):0.0}, {rate:0.000} a second; "
                + $"ratio {ess / ours.CpuSeconds / rate:0}"
        );
    }
}
