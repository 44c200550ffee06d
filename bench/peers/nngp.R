# The response model of spNNGP on the field of LargeBenchmark, with an exponential covariance, on two threads.
# Usage: Rscript nngp.R DATA_FILE NEIGHBOURS
# Prints "name value" lines. The chain starts at the truth, and the peer is not charged for the pilots that tune its steps.
suppressMessages({
  library(spNNGP)
  library(posterior)
})
arguments <- commandArgs(trailingOnly = TRUE)
data <- read.csv(arguments[1])
set.seed(1)

fit <- function(scale, samples) spNNGP(
  z ~ altitude, data = data, coords = as.matrix(data[c("x", "y")]), method = "response", cov.model = "exponential",
  n.neighbors = as.integer(arguments[2]), starting = list(phi = 1e-4, sigma.sq = 1, tau.sq = 0.09),
  tuning = list(phi = scale, sigma.sq = scale, tau.sq = scale),
  priors = list(phi.Unif = c(1e-5, 1e-3), sigma.sq.IG = c(2, 1), tau.sq.IG = c(2, 0.1)),
  n.samples = samples, n.omp.threads = 2, verbose = FALSE)
acceptance <- function(chain) mean(diff(chain$p.theta.samples[, "phi"]) != 0)

scales <- c(0.02, 0.04)
scale <- scales[which.min(abs(sapply(scales, function(scale) acceptance(fit(scale, 50))) - 0.3))]
seconds <- system.time(chain <- fit(scale, 1200))[["elapsed"]]
cat("seconds", seconds, "\n")
cat("acceptance", acceptance(chain), "\n")
cat("least_ess", min(apply(cbind(chain$p.theta.samples, chain$p.beta.samples), 2, function(draws) ess_bulk(as.numeric(draws)))), "\n")
