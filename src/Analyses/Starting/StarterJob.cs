using ActorGeo.Analyses.Formulas;
using ActorGeo.Analyses.Inputs;
using ActorGeo.Contracts;
using ActorGeo.Contracts.JobFiles;
using ActorGeo.Contracts.Jobs;
using ActorGeo.Contracts.Work;
using ActorGeo.Reports;

namespace ActorGeo.Analyses.Starting;

/// <summary>What the user has chosen for a first job. Paths are from the job's folder.</summary>
/// <param name="Response">A column, an index or a whole formula.</param>
/// <param name="Window">A file, land or hull.</param>
/// <param name="Targets">A table of places, a raster, or the size of a cell.</param>
internal sealed record StarterChoices(string? Response = null, string? Window = null, string? Targets = null);

/// <summary>The text of a first job of some kind, with comments on what to change next.</summary>
internal sealed class StarterJob
{
    private const string Placeholder = "data.csv";

    private readonly string _kind;
    private readonly bool _hasFile;
    private readonly Dictionary<string, string> _keys;
    private readonly StarterChoices _choices;
    private readonly DataSketch _data = new();

    /// <param name="file">The table, from the job's folder; null for a job whose table the user will name.</param>
    /// <param name="keys">Further keys of <c>data</c>.</param>
    /// <param name="pack">Gathers the files of a job's text.</param>
    /// <exception cref="InputException">The kind is not known, or the table does not suit it.</exception>
    public StarterJob(
        string kind,
        string? file,
        IEnumerable<KeyValuePair<string, string>> keys,
        StarterChoices choices,
        Func<string, JobPackage> pack
    )
    {
        _choices = choices;
        (_kind, _hasFile) = JobSpec.Kinds.ContainsKey(kind)
            ? (kind, file is not null)
            : throw new InputException($"'{kind}' is not a kind of job. {Spelling.Suggest(kind, [.. JobSpec.Kinds.Keys], "kinds")}");
        if ((choices.Response is not null && !HasResponses) || (choices.Targets is not null && !HasTargets))
        {
            throw new InputException(
                $"A job of the kind '{kind}' has no {(HasTargets || choices.Targets is null ? "response" : "targets")}. Leave "
                    + "that option out."
            );
        }

        _keys = new([new("file", Quote(file ?? Placeholder)), .. Written(keys.Where(key => key.Key != "file").DistinctBy(key => key.Key))]);
        if (file is null)
        {
            return;
        }

        IEnumerable<KeyValuePair<string, string>> sketched = _keys.Where(key => key.Key != "time");
        var inputs = new JobInputs(
            pack($"kind: explore\ndata: {{{string.Join(", ", sketched.Select(key => $"{Quote(key.Key)}: {key.Value}"))}}}")
        );
        try
        {
            _data = DataSketch.Of(
                inputs,
                (DataJobSpec)inputs.Document.Spec,
                choices.Response?.Contains('~') == true ? ResponseOf(choices.Response) : choices.Response
            );
        }
        catch (Exception fault) when (fault is InvalidDataException or InputException)
        {
            throw new InputException($"{fault.Message} To give init a key of 'data', add --data KEY=VALUE.", fault);
        }
    }

    public string Text =>
        string.Join('\n', [.. Question().Take(1), $"kind: {_kind}", .. Data(), "", .. Question().Skip(1), .. Figures, ""]);

    /// <summary>What the user should know of the job, beyond the warnings that it gives itself.</summary>
    public string[] Warnings =>
        _hasFile && _data.System is null && !_keys.ContainsKey("crs")
            ?
            [
                "The table does not name its coordinate system, so x and y are taken as plain numbers: the maps will have no coast, and "
                    + "no place in a GIS. If you know its EPSG code, fill in 'crs' in the job, or run init with --data crs=EPSG:<code>.",
            ]
            : [];

    private bool HasResponses => _kind is "variogram" or "krige" or "simulate" or "bayes";

    private bool HasTargets => _kind is "krige" or "simulate" or "bayes" or "intensity" or "ppm";

    private bool HasTargetFile => _choices.Targets is not null && !double.TryParse(_choices.Targets, null, out _);

    private bool IsOfEvents => JobSpec.Kinds[_kind].IsSubclassOf(typeof(EventJobSpec));

    /// <summary>Only <c>bayes</c> has such responses. A whole formula is taken as it is written.</summary>
    private ResponseSketch? Observed => _kind == "bayes" && _choices.Response?.Contains('~') != true ? _data.Response : null;

    private string[] Figures =>
        HasTargets ? ["figures: {png: true} # for print, beside the SVG files; 'labels', 'limits' and 'palette' go here too"] : [];

    /// <summary>A report shows up to 480 cells a side. A realisation, or a fitted intensity, costs more for each.</summary>
    private string Cell =>
        $"{(_data.Extent > 0 ? Display.RoundDown(_data.Extent / (_kind is "krige" or "bayes" or "intensity" ? 180 : 100)) : 1):G6}";

    /// <summary>The covariate of which the user has given a raster: the column that has the file's name, or else the altitude.</summary>
    private string? RasterCovariate =>
        _choices.Targets is { } file && Path.GetExtension(file).ToLowerInvariant() is ".tif" or ".tiff"
            ? _data.Measurements.Skip(1).FirstOrDefault(name => Path.GetFileName(file).StartsWith(name, StringComparison.OrdinalIgnoreCase))
                ?? _data.Altitude
                ?? "grid"
            : null;

    private static string? ResponseOf(string formula)
    {
        try
        {
            return (FormulaParser.Parse(formula).Subject as Column)?.Name;
        }
        catch (FormatException fault)
        {
            throw new InputException($"--response: {fault.Message}", fault);
        }
    }

    /// <summary>In double quotes, which can hold any text on one line.</summary>
    private static string Quote(string text) =>
        $"\"{string.Concat(text.Select(letter => letter is '"' or '\\' ? $"\\{letter}" : char.IsControl(letter) || letter is '\u2028' or '\u2029' or >= '\uFFFE' ? $"\\u{(int)letter:x4}" : $"{letter}"))}\"";

    /// <summary>Each key with its value in YAML. Keys such as join.file and join.by become one mapping.</summary>
    private static IEnumerable<KeyValuePair<string, string>> Written(IEnumerable<KeyValuePair<string, string>> keys)
    {
        static string Inner(KeyValuePair<string, string> key) => $"{Quote(key.Key.Split('.', 2)[^1])}: {Value(key)}";
        return keys.GroupBy(
            key => key.Key.Split('.')[0],
            (name, own) =>
                KeyValuePair.Create(name, own.First().Key == name ? Value(own.First()) : $"{{{string.Join(", ", own.Select(Inner))}}}")
        );
    }

    private static string Value(KeyValuePair<string, string> key) =>
        key.Key is "missing" or "fill_down"
            ? $"[{string.Join(", ", key.Value.Trim('[', ']').Split(',', StringSplitOptions.TrimEntries).Select(Quote))}]"
            : Quote(key.Value);

    private static string Term(string column) =>
        column.All(letter => char.IsAsciiLetterOrDigit(letter) || letter == '_') && char.IsLetter(column[0]) ? column : $"`{column}`";

    private IEnumerable<string> Data()
    {
        if (_kind == "pattern" && !_hasFile)
        {
            return [_choices.Window is not null ? Window() : "window: [0, 1000, 0, 1000] # xmin, xmax, ymin, ymax; or a file of polygons"];
        }

        List<(string Key, string Line)> found =
        [
            ("x", $"x: {Quote(_data.X)} # the easting or longitude"),
            ("y", $"y: {Quote(_data.Y)}"),
            (
                "crs",
                _data.System is null
                    ? "# crs: \"EPSG:<code>\" # the system of your coordinates; it gives the maps a coast, and a place in a GIS"
                    : $"# The coordinates are read as {Quote(_data.System)}; 'crs' would change that."
            ),
            (
                "missing",
                _data.LikelyCodes.Length > 0
                    ? $"missing: [{string.Join(", ", _data.LikelyCodes)}] # these look like codes for missing values; remove any that is a true value"
                    : "# missing: [-9999] # codes for missing values"
            ),
        ];
        bool keepsLimits = Observed is { IsCensored: true };
        if (_data.HasValuesBelowDetection && !keepsLimits)
        {
            found.Add(
                ("below_detection", "below_detection: half # of the limit of detection, for cells such as <0.1; or limit, zero or a number")
            );
        }

        if (_data.HasValuesAboveDetection && !keepsLimits)
        {
            found.Add(("above_detection", "above_detection: limit # for cells such as >100; or a number"));
        }

        if (HasResponses && _data.Time is { } time)
        {
            found.Add(("time", $"time: {Quote(time)} # the sites were visited again; 'targets.times' lists the times to map"));
        }

        bool isSeries = _data.Time is not null || _keys.ContainsKey("time");
        bool averages =
            !isSeries && _data.HasDuplicates && _kind is "variogram" or "krige" or "simulate" && !_keys.ContainsKey("duplicates");
        return
        [
            "data:",
            .. _keys.Select(key => $"  {key.Key}: {key.Value}"),
            .. found.Where(one => !_keys.ContainsKey(one.Key)).Select(one => $"  {one.Line}"),
            .. averages ? ["  duplicates: average # some rows share a site"] : Array.Empty<string>(),
            Window(),
        ];
    }

    private string Window() =>
        _choices.Window is { } chosen ? $"window: {Quote(chosen)}"
        : _data.Window is null || !(HasTargets || IsOfEvents) || (!IsOfEvents && HasTargetFile && RasterCovariate is null)
            ? "# window: boundary.geojson # the region studied: GeoJSON, Shapefile, GeoPackage or WKT; or land, or hull"
        : IsOfEvents ? "window: hull # around the events. Give a file of the region that was searched, since its empty parts matter"
        : $"window: {_data.Window} # the region mapped: land, hull, or a GeoJSON, Shapefile, GeoPackage or WKT file";

    private string Targets() =>
        RasterCovariate is { } covariate
            ? $"targets: {{rasters: {{{Quote(covariate)}: {Quote(_choices.Targets!)}}}}} # the cells of this raster"
        : HasTargetFile ? $"targets: {{file: {Quote(_choices.Targets!)}}}"
        : $"targets: {{cell: {_choices.Targets ?? Cell}}} # a grid, in the unit of the coordinates (metres, for degrees)";

    /// <summary>
    /// A square whose side is a power of ten, and which holds from a hundredth of an event to one; in metres, a square kilometre.
    /// </summary>
    private string Per()
    {
        double area = _data.IsInMetres && _data.Extent >= 10_000 ? 1e6 : Math.Pow(100, Math.Floor(Math.Log10(1 / _data.Density) / 2));
        return $"per: {area:0.############} # intensities are events in so many square units{(_data.IsInMetres && area == 1e6 ? ": a km²" : "")}";
    }

    /// <summary>A line that says what the job does, then the kind's own keys.</summary>
    private string[] Question()
    {
        string by = $"# by: {Quote(_data.Mark ?? "cause")} # one analysis for each value of this column";
        string grid = Targets();
        return _kind switch
        {
            "explore" =>
            [
                "# A first look: summaries, maps, and the rows that look like errors.",
                $"# variables: [{string.Join(", ", _data.Measurements.Take(12).Select(Quote))}] # by default, every numeric column",
            ],
            "indices" =>
            [
                "# Each station's bioclimatic indices, diagnosis and diagram, from the columns t01..t12 and p01..p12 or a row for each month.",
                _data.Altitude is null
                    ? "# altitude: altitude # the column of altitudes"
                    : $"altitude: {Quote(_data.Altitude)} # in metres",
                "# series: {year: year, month: month, t: t, p: p} # a long table's columns, if their names are unusual",
            ],
            "variogram" =>
            [
                "# How alike the values are at each distance, and the model that fits that best.",
                .. Responses(),
                "# model: [nugget, exponential] # by default, one is chosen",
                "# directions: [0, 45, 90, 135]",
            ],
            "krige" =>
            [
                "# A map by kriging, with its uncertainty.",
                .. Responses(),
                grid,
                .. Covariate(),
                "# model: [nugget, exponential] # by default, plausible ones are averaged",
            ],
            "simulate" =>
            [
                "# Many maps that could each be the truth, and what they have in common.",
                .. Responses(),
                grid,
                .. Covariate(),
                "realisations: 100",
                "keep: 2 # how many of them to write",
            ],
            "bayes" =>
            [
                "# A map whose uncertainty includes that of the model's parameters.",
                .. Responses(),
                grid,
                .. Covariate(),
                "mcmc: {draws: 1000} # of each chain, for a quick first map; raise it if the report warns of mixing",
            ],
            "csr" => ["# Are the events placed at random?", by],
            "envelope" =>
            [
                "# At which distances do the events cluster, or keep apart?",
                "functions: [L, pcf]",
                "simulations: 199",
                by,
            ],
            "intensity" =>
            [
                "# A map of how frequent the events are.",
                grid,
                Per(),
                $"# bandwidth: {Display.RoundDown(Math.Max(_data.Extent, 1e-9) / 15):G6} # by default, one is chosen",
                by,
            ],
            "ppm" =>
            [
                "# Models of where the events occur, compared with each other.",
                "trend: [\"1\", \"x + y\"]",
                "# covariates: {altitude: dem.tif} # rasters that a trend may name",
                "# cluster: thomas",
                "# field: true # with one trend: a log-Gaussian Cox process, for a posterior map of the intensity",
                grid,
                Per(),
                by,
            ],
            "pattern" =>
            [
                "# Simulated events, placed at random.",
                $"process: {{family: poisson, lambda: {_data.Density:G2}}} # events in a unit of area; or thomas, strauss and others",
                "simulations: 4",
            ],
            _ => throw new NotSupportedException($"There is no first job of the kind '{_kind}' yet."),
        };
    }

    private string[] Responses()
    {
        string terms = RasterCovariate is { } covariate and not "grid" ? Term(covariate) : "1";
        if (Observed is { } observed)
        {
            string left = observed.IsLogged ? $"log({Term(observed.Name)})" : Term(observed.Name);
            return
            [
                "responses:",
                $"  - formula: {Quote($"{left} ~ {terms}")} # {observed.Reason}",
                .. observed.Keys.Select(key => $"    {key.Key}: {Quote(key.Value)}"),
                .. observed.Breaks is []
                    ? Array.Empty<string>()
                    : [$"    classes: [{string.Join(", ", observed.Breaks)}] # give the bounds that matter to you"],
                .. Others(observed.Name),
            ];
        }

        string name = _data.Measurements.FirstOrDefault()
            ?? throw new InputException(
                $"{_keys["file"]} has no column of measurements beside its coordinates. Check for words among its numbers with 'init explore'; for events, try 'init intensity'."
            );
        string classes = name.ToLowerInvariant() switch
        {
            "io" => "    classes: ombrotype",
            "ic" => "    classes: continentality",
            "itc" => "    classes: thermotype",
            _ when _data.Breaks is [] || !_hasFile => "    # classes: [10, 20] # for the probability of each class that these values bound",
            _ =>
                $"    classes: [{string.Join(", ", _data.Breaks)}] # about a third of the data is in each class; give the bounds that "
                    + "matter to you",
        };
        string formula =
            _choices.Response?.Contains('~') == true
                ? Quote(_choices.Response)
                : Quote($"{(_data.IsSkewed ? $"log({Term(name)})" : Term(name))} ~ {terms}")
                    + (_data.IsSkewed ? " # its values are positive and skewed" : "");
        bool isDerived = _choices.Response?.Contains('~') == true && ResponseOf(_choices.Response) is null;
        return
        [
            "responses:",
            $"  - formula: {formula}",
            .. _kind == "variogram" || isDerived ? Array.Empty<string>() : [classes],
            .. Others(name),
        ];
    }

    private string[] Others(string response) =>
        _data.Measurements.Where(name => name != response).Select(Quote).ToArray() is [_, ..] others
            ? [$"# The other measurements are {Spelling.List(others)}."]
            : [];

    private string[] Covariate() =>
        HasTargetFile
            ? []
            :
            [
                "# To use a covariate, write it in place of the formula's 1, and give its raster: targets: "
                    + $"{{rasters: {{{Quote(_data.Altitude ?? "altitude")}: dem.tif}}}}",
            ];
}
