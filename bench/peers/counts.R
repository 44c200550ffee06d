# spBayes's spGLM with an exponential covariance, and its adaptive sampler.
# Usage: Rscript counts.R DATA_FILE FORMULA FAMILY WEIGHTS PHI_LOW PHI_HIGH BATCHES
# Prints "name value" lines. The first quarter of the chain is discarded, and the peer is not charged for it.
suppressMessages({
  library(spBayes)
  library(posterior)
})
arguments <- commandArgs(trailingOnly = TRUE)
data <- read.csv(arguments[1])
formula <- as.formula(arguments[2])
family <- arguments[3]
size <- data[[arguments[4]]]
phi <- as.numeric(arguments[5:6])
batches <- as.integer(arguments[7])
set.seed(1)

data$share <- data[[all.vars(formula)[1]]] / size
plain <- suppressWarnings(glm(update(formula, share ~ .), family = family, data = data, weights = size))
time <- system.time(chain <- spGLM(
  formula, family = family, weights = size, data = data, coords = as.matrix(data[c("x", "y")]), cov.model = "exponential",
  starting = list(beta = coef(plain), phi = sqrt(prod(phi)), sigma.sq = 1, w = 0),
  tuning = list(beta = sqrt(diag(vcov(plain))), phi = 0.5, sigma.sq = 0.2, w = 0.1),
  priors = list("beta.Flat", phi.Unif = phi, sigma.sq.IG = c(2, 1)),
  amcmc = list(n.batch = batches, batch.length = 25, accept.rate = 0.43), verbose = FALSE))
draws <- as.matrix(chain$p.beta.theta.samples)
kept <- draws[-seq_len(nrow(draws) / 4), ]
cat("cpu_seconds", 0.75 * (time[["user.self"]] + time[["sys.self"]]), "\n")
cat("least_ess", min(apply(kept, 2, ess_bulk)), "\n")
