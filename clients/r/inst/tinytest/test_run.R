source("setup.R", local = TRUE)
if (!nzchar(url)) exit_file("ACTORGEO_TEST_CLUSTER is not set")
home <- setwd(new_folder())

# Numbers equal the command's, here and on a cluster. The title names a file, but is text.
write_exactly(stations, "s.csv")
write_exactly(grid, "g.csv")
writeLines(c(
  "kind: krige", "data: s.csv", "targets: g.csv", "responses: log(io) ~ altitude", "validate: none",
  sprintf("model: [{family: nugget, sill: 0.01}, {family: exponential, sill: %.17g, range: 5000}]", 0.1 / 3)
), "job.yaml")
processx::run("actorgeo", c("run", "job.yaml"))
expected <- actorgeo::read_results("job-results")$predictions
expect_message(here <- krige(data = stations, targets = "g.csv", title = "s.csv", threads = 1, runner = actorgeo::run), "Done in")

path <- Sys.getenv("PATH")
Sys.setenv(PATH = "")
there <- krige(data = stations, targets = grid, title = "s.csv", runner = function(...) actorgeo::run(..., cluster = url, progress = FALSE))
expect_error(actorgeo::run("explore", data = stations), "not on the PATH")
Sys.setenv(PATH = path)
for (fit in list(here, there)) {
  expect_identical(fit$predictions, expected)
  expect_identical(fit$predictions$x, grid$x)
  expect_identical(fit$run$job$title, "s.csv")
  expect_false("s.csv" %in% names(fit$run$inputs))
}

again <- krige(data = stations, targets = "g.csv", reuse = there)
expect_identical(again$predictions, expected)
expect_true(file.path(there$folder, "fit.actorgeo") %in% names(again$run$inputs), info = "A fit can be reused")

# Text comes back as it was given, in a table of several pieces.
names <- c("=1+1", "-a", "@b, \"c\"", "'d", "a\u00f1o", "007")
title <- "$(touch a) \"b\": #c \\ \U1F30D \u2028 null"
named <- stations
named[names] <- stations$io
named$note <- paste(1:40, strrep("long ", 45000))
look <- remote("explore", data = named, variables = names, title = title)
expect_identical(look$summary$count[match(names, look$summary$variable)], rep(40, 6))
expect_identical(look$run$job$title, title)

# Missing values and dates keep their meaning, and warnings are R's.
dated <- transform(stations, day = as.Date("2020-01-01") + 0:39, io = replace(io, 3, NA))
january <- list(file = dated, where = list(day = list(max = as.Date("2020-01-31"))))
expect_warning(fit <- krige(data = january, validate = "loo"), "row", class = "actorgeo_warning")
expect_equal(fit$validation$point, setdiff(1:31, 3))

# Bad input is an error with the product's message.
for (runner in list(remote, actorgeo::run)) {
  fault <- tryCatch(krige(data = stations, neighbors = 5, runner = runner), actorgeo_input_error = conditionMessage)
  expect_true(grepl("neighbours", fault) && !grepl("krige.json", fault), info = fault)
}
expect_error(remote("explore", data = "absent.csv"), "absent.csv does not exist", class = "actorgeo_input_error")
expect_error(remote("ppm", data = stations, cluster = "tomas"), "'tomas' is not known")
expect_error(remote("explore", data = stations, token = "not the token of this cluster"), "token", class = "actorgeo_error")

# A download replaces only earlier results, and mends what an interrupted one left.
first <- krige(data = stations, targets = grid, title = "s.csv", out = "out")
writeLines("mine", "out/notes.txt")
dir.create("out/.actorgeo-download")
writeLines("other", "out/.actorgeo-download/summary.csv")
expect_true("io" %in% remote("explore", data = stations, out = "out")$summary$variable)
expect_identical(file.exists(c("out/notes.txt", "out/predictions.csv")), c(TRUE, FALSE))
expect_error(first$predictions, "later job")
writeLines("mine", "out/predictions.csv")
expect_error(krige(data = stations, targets = grid, title = "s.csv", out = "out"), "would replace .*predictions.csv")
expect_identical(readLines("out/predictions.csv"), "mine")

# Draws, the summary and the report.
mcmc <- list(chains = 2, draws = 100, warmup = 100)
expect_warning(fit <- remote("bayes", data = stations, responses = io ~ altitude, mcmc = mcmc, validate = "none"), "not mixed")
draws <- posterior::as_draws_array(fit)
expect_identical(as.vector(draws[, 2, "io.altitude"]), fit$draws$io.altitude[101:200])
expect_stdout(print(fit), "ActorGeo bayes")
expect_stdout(print(fit), "Results: .*draws")
earlier <- options(viewer = function(path) shown <<- readLines(path, warn = FALSE), knitr.in.progress = NULL)
actorgeo::report(fit)
expect_identical(shown, readLines(fit[["report.html"]], warn = FALSE))
options(earlier)
expect_true(grepl("^<iframe .*Made by ActorGeo", trimws(knitr::knit(text = "`r actorgeo::report(fit)`", quiet = TRUE))))

# An interrupt ends the command, or cancels the cluster's job. It comes when the job says that it runs.
interrupted <- function(...) {
  line <- NULL
  press <- function(news) {
    if (is.null(line)) {
      line <<- conditionMessage(news)
      tools::pskill(Sys.getpid(), tools::SIGINT)
    }
    invokeRestart("muffleMessage")
  }
  mcmc <- list(chains = 1, draws = 1e5, warmup = 1e5)
  tryCatch(
    withCallingHandlers(actorgeo::run("bayes", data = stations, responses = io ~ altitude, mcmc = mcmc, ...), message = press),
    interrupt = function(condition) line
  )
}
if (.Platform$OS.type == "unix") {
  expect_true(startsWith(interrupted(), "Running"))
  expect_equal(length(ps::ps_children(ps::ps_handle())), 0)
  job <- sub(".* as job ([0-9a-f]+).*", "\\1", interrupted(cluster = url))
  api <- actorgeo:::new_api(url, Sys.getenv("ACTORGEO_TOKEN"), message)
  expect_identical(actorgeo:::api_call(api, "GET", paste0("jobs/", job))$state, "cancelled")
}
setwd(home)
