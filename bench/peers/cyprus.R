# The Cyprus joint model in spBayes: each response is fitted with spLM and predicted by spPredict.
# Prediction costs the same at each draw, so it is timed at every tenth and multiplied by ten.
# Usage: Rscript cyprus.R DATA_FOLDER
# Prints "name value" lines. spLM offers only inverse gamma priors on variances, which does not change its cost.
suppressMessages({
  library(spBayes)
  library(posterior)
})
arguments <- commandArgs(trailingOnly = TRUE)
stations <- read.csv(file.path(arguments[1], "stations.csv"))
grid <- read.csv(file.path(arguments[1], "grid775.csv"))
chains <- 3
warmup <- 1500
draws <- 5000
thin <- 10
set.seed(1)

cpu <- function(expression) sum(system.time(expression)[c("user.self", "sys.self")])

run <- function(formula, span, nugget, covariates) {
  scale <- 0.3554 * span^2 / 12
  own <- c("phi", "nu", "sigma.sq", if (nugget) "tau.sq")
  priors <- list(phi.Unif = c(1e-5, 5.5e-4), nu.Unif = c(0.05, 1.95), sigma.sq.IG = c(2, scale), tau.sq.IG = c(2, scale))
  result <- list(fit = 0, predict = 0, samples = NULL)
  for (chain in seq_len(chains)) {
    result$fit <- result$fit + cpu(fit <- spLM(
      formula, data = stations, coords = as.matrix(stations[c("x", "y")]), cov.model = "matern",
      starting = list(phi = 5e-5, nu = 0.5, sigma.sq = scale / 2, tau.sq = scale / 4)[own],
      tuning = list(phi = 0.6, nu = 0.3, sigma.sq = 0.08, tau.sq = 0.08)[own],
      priors = c(list(beta.Flat = TRUE), priors[seq_along(own)]), n.samples = warmup + draws, verbose = FALSE))
    result$predict <- result$predict + thin * cpu(prediction <- spPredict(
      fit, pred.coords = as.matrix(grid[c("x", "y")]), pred.covars = covariates, start = warmup + 1, thin = thin, verbose = FALSE))
    result$samples <- c(result$samples, list(as.matrix(fit$p.theta.samples)[-seq_len(warmup), ]))
  }
  result$ess <- min(sapply(seq_along(own), function(k) ess_bulk(sapply(result$samples, function(s) s[, k]))))
  result$mean <- rowMeans(prediction$p.y.predictive.samples)
  result
}

io <- run(log(io) ~ altitude, log(12), FALSE, cbind(1, grid$altitude))
ic <- run(ic ~ altitude + log(io), 10, TRUE, cbind(1, grid$altitude, io$mean))
cat("fit_seconds", io$fit + ic$fit, "\n")
cat("predict_seconds", io$predict + ic$predict, "\n")
cat("least_ess", min(io$ess, ic$ess), "\n")
