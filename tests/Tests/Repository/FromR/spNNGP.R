# The case of spNNGP, on the stations of Cyprus.
library(spNNGP)
d <- read.csv("stations.csv")

#| `spNNGP(..., method = "response", n.neighbors = 15)` | `vecchia: 15` |
scale <- qgamma(0.05, 2) * log(12)^2 / 12
theirs <- spNNGP(log(io) ~ altitude, data = d, coords = as.matrix(d[c("x", "y")]), method = "response", n.neighbors = 15,
                 priors = list(phi.Unif = c(1e-5, 5.5e-4), sigma.sq.IG = c(2, scale), tau.sq.IG = c(2, scale)),
                 starting = list(phi = 1e-4, sigma.sq = 0.05, tau.sq = 0.02), tuning = list(phi = 1, sigma.sq = 0.2, tau.sq = 0.2),
                 cov.model = "exponential", n.samples = 1300, verbose = FALSE)$p.theta.samples[-(1:500), ]
ours <- job("kind: bayes", "data: {file: stations.csv}", "validate: none", "vecchia: 15", "mcmc: {chains: 1, draws: 1500}", "responses:",
            "  - {formula: log(io) ~ altitude, family: exponential, parameterisation: variances,",
            "     priors: {phi: [1.0e-5, 5.5e-4], variance: {family: inverse-gamma, range: [1, 12]}}}")
check(any(grepl("15 n", readLines(ours("report.html"), warn = FALSE), fixed = TRUE)), "the report names the 15 neighbours")
ours <- ours("draws.csv")
batches <- function(chain) tapply(log(chain), cut(seq_along(chain), 20), mean)
alike(batches(ours$io.sigma2), batches(theirs[, "sigma.sq"]), unlike = batches(2 * theirs[, "sigma.sq"]))
alike(batches(ours$io.tau2), batches(theirs[, "tau.sq"]), unlike = batches(2 * theirs[, "tau.sq"]))
alike(batches(ours$io.phi), batches(theirs[, "phi"]), unlike = batches(2 * theirs[, "phi"]))
