# The cases of spBayes, on the stations of Cyprus.
library(spBayes)
d <- transform(read.csv("stations.csv"), z = log(io), a = altitude)
grid <- read.csv("grid775.csv")
few <- transform(grid[seq(1, 775, 60), ], a = altitude)
save_table(d, "d.csv")
save_table(few, "new.csv")
xy <- as.matrix(d[c("x", "y")])
starting <- list(phi = 1e-4, sigma.sq = 0.05, tau.sq = 0.02)
tuning <- list(phi = 1, sigma.sq = 0.2, tau.sq = 0.2)

# The scale of the inverse gamma prior of shape 2 that has 95% of its mass below the variance of a uniform over this span.
scale_of <- function(span) qgamma(0.05, 2) * span^2 / 12
priors <- list(phi.Unif = c(1e-5, 5.5e-4), sigma.sq.IG = c(2, scale_of(2)), tau.sq.IG = c(2, scale_of(1)))
stated_priors <- c("phi: [1.0e-5, 5.5e-4]", "variance: {family: inverse-gamma, range: [0, 2]}",
                   "nugget: {family: inverse-gamma, range: [0, 1]}")
response <- function(keys = "family: exponential", priors = stated_priors, formula = "z ~ a") {
  sprintf("{formula: %s, parameterisation: variances, %s, priors: {%s}}", formula, toString(keys), toString(priors))
}
sampled <- function(..., responses = response()) {
  job("kind: bayes", "data: {file: d.csv}", "validate: none", "mcmc: {warmup: 1000, draws: 2000, chains: 1}", "targets: {file: new.csv}",
      sprintf("responses: [%s]", toString(responses)), ...)
}
exponential <- function(...) spLM(z ~ a, data = d, coords = xy, cov.model = "exponential", verbose = FALSE, ...)
set.seed(1)
fit <- exponential(priors = priors, starting = starting, tuning = tuning, n.samples = 6000)

# Means of 20 batches of a chain are nearly independent.
batches <- function(chain) tapply(chain, cut(seq_along(chain), 20), mean)
names_here <- c(sigma.sq = "sigma2", tau.sq = "tau2", phi = "phi", nu = "nu")
same_posterior <- function(results, theirs, name = "z") {
  for (column in colnames(theirs)) {
    ours <- batches(log(results("draws.csv")[[paste0(name, ".", names_here[column])]]))
    chain <- batches(log(theirs[-(1:200), column]))
    # The wrong answer is a parameter twice as large.
    alike(ours, chain, unlike = chain + log(2))
  }
}
same_predictions <- function(ours, draws) {
  # A fifth of a standard deviation is some five standard errors of R's means. The wrong answer has no spatial effect.
  off <- function(means) max(abs(ours$model_mean - means) / ours$model_sd)
  check(nrow(ours) == nrow(draws) && off(rowMeans(draws)) < 0.2, "the means are off by", signif(off(rowMeans(draws)), 3), "sd")
  check(off(predict(lm(z ~ a, d), few)) > 0.2, "  the wrong answer is off")
  same(mean(ours$model_sd), mean(apply(draws, 1, sd)), 0.04)
}

#| example |
new_xy <- as.matrix(few[c("x", "y")])
new_x <- cbind(1, few$altitude)
invisible(capture.output(theirs <- eval(parse(text = shown("r")))))
ours <- job(shown("yaml"))
check(any(grepl(sprintf("sigma.sq.IG = c(2, %.3f)", scale_of(log(12))), shown("r"), fixed = TRUE)), "the priors are equal")
same_posterior(ours, fit$p.theta.samples, "io")
same_predictions(ours("predictions.csv", point = seq(1, 775, 60)), theirs$p.y.predictive.samples)

#| `spLM(z ~ a, ..., cov.model = "matern")` | `responses: [z ~ a]`, `family: matern` |
# Here ν is held at 1.5, to show that φ means the same.
theirs <- spLM(z ~ a, data = d, coords = xy, cov.model = "matern", priors = c(priors, list(nu.Unif = c(1, 2))),
               starting = c(starting, nu = 1.5), tuning = c(tuning, nu = 0), n.samples = 1000, verbose = FALSE)
same_posterior(sampled(responses = response("family: matern", c(stated_priors, "nu: 1.5"))), theirs$p.theta.samples[, 1:3])
plain <- sampled("responses: [z ~ a]", "family: matern")("parameters.csv", parameter = "a")
slope <- spRecover(theirs, start = 201, thin = 10, get.w = FALSE, verbose = FALSE)$p.beta.recover.samples[, 2]
same(plain$mean, mean(slope), 0.05, unlike = coef(lm(z ~ a, d))[2])

#| `phi.Unif = c(1e-4, 3e-4)`, `nu.Unif = c(0.5, 2)` | `priors: {phi: [1.0e-4, 3.0e-4], nu: [0.5, 2]}` |
theirs <- spLM(z ~ a, data = d, coords = xy, cov.model = "matern", n.samples = 1000, verbose = FALSE,
               priors = c(priors[-1], list(phi.Unif = c(1e-4, 3e-4), nu.Unif = c(0.5, 2))),
               starting = c(starting[-1], phi = 2e-4, nu = 1), tuning = c(tuning, nu = 1))
keys <- "priors: {phi: [1.0e-4, 3.0e-4], nu: [0.5, 2]}"
ours <- sampled(responses = response("family: matern", c(gsub("priors: .|.$", "", keys), stated_priors[-1])))
same_posterior(ours, theirs$p.theta.samples)

#| `sigma.sq.IG`, `tau.sq.IG` | `parameterisation: variances`, with `variance` and `nugget` under `priors` |
theirs <- exponential(priors = list(phi.Unif = priors$phi.Unif, sigma.sq.IG = c(2, scale_of(1)), tau.sq.IG = c(2, scale_of(4))),
                      starting = starting, tuning = tuning, n.samples = 4000)
ours <- sampled(responses = "{formula: z ~ a, family: exponential, parameterisation: variances, priors: {phi: [1.0e-5, 5.5e-4],
  variance: {family: inverse-gamma, range: [0, 1]}, nugget: {family: inverse-gamma, range: [0, 4]}}}")
same_posterior(ours, theirs$p.theta.samples)

#| No `tau.sq` | `nugget: false` |
without <- function(settings) settings[!startsWith(names(settings), "tau.sq")]
theirs <- exponential(priors = without(priors), starting = without(starting), tuning = without(tuning), n.samples = 4000)
ours <- sampled(responses = response(c("family: exponential", "nugget: false"), stated_priors[1:2]))
same_posterior(ours, theirs$p.theta.samples)
same(1 + ours("parameters.csv", parameter = "tau2")$mean, 1)

#| `n.samples = 1300`, less a burn-in of 1,000 | `mcmc: {warmup: 1000, draws: 300, chains: 1}` |
theirs <- window(exponential(priors = priors, starting = starting, tuning = tuning, n.samples = 1300)$p.theta.samples, start = 1001)
same(nrow(sampled("mcmc: {warmup: 1000, draws: 300, chains: 1}")("draws.csv")), nrow(theirs))

#| `starting`, `tuning`, `amcmc` | None: the sampler tunes itself |
theirs <- exponential(priors = priors, starting = starting, tuning = tuning,
                      amcmc = list(n.batch = 40, batch.length = 50, accept.rate = 0.43))
same_posterior(sampled(), theirs$p.theta.samples)

#| `spMvLM` | Several `responses`. The model is coregionalised too, but written conditionally, with other priors |
theirs <- spMvLM(list(z ~ a, ic ~ a), data = d, coords = xy, cov.model = "exponential", n.samples = 1100, verbose = FALSE,
                 starting = list(phi = c(1e-4, 1e-4), A = c(0.2, 0, 1), Psi = c(0.01, 0.2)),
                 tuning = list(phi = c(0.3, 0.3), A = c(0.01, 0.02, 0.01), Psi = c(0.1, 0.1)),
                 priors = list(phi.Unif = list(c(1e-5, 1e-5), c(5.5e-4, 5.5e-4)), K.IW = list(3, diag(c(0.05, 1))),
                               Psi.IG = list(c(2, 2), c(0.01, 0.2))))
covariates <- mkMvX(list(cbind(1, few$a), cbind(1, few$a)))
draws <- spPredict(theirs, pred.coords = as.matrix(few[c("x", "y")]), pred.covars = covariates, start = 501, thin = 5,
                   verbose = FALSE)$p.y.predictive.samples
ours <- sampled("responses: [z ~ a, ic ~ a]", "family: exponential")
for (i in 1:2) {
  # The priors differ, so compare what each adds to the regression. Adding nothing would be off by 1.
  trend <- predict(lm(d[[c("z", "ic")[i]]] ~ a, d), few)
  same(ours("predictions.csv", response = c("z", "ic")[i])$model_mean - trend, rowMeans(draws)[seq(i, nrow(draws), 2)] - trend, 0.5)
}

#| `spRecover` | None: the coefficients are in `parameters.csv`, and the spatial effect at the targets in `spatial_effect.csv` |
theirs <- spRecover(fit, start = 501, thin = 10, verbose = FALSE)
ours <- sampled("targets: {file: d.csv}")
slope <- theirs$p.beta.recover.samples[, 2]
same(ours("parameters.csv", parameter = "a")$mean, mean(slope), 0.015, unlike = coef(lm(z ~ a, d))[2])
same(ours("parameters.csv", parameter = "a")$sd, sd(slope), 0.12)
same(ours("spatial_effect.csv")$mean, rowMeans(theirs$p.w.recover.samples), 0.1, unlike = residuals(lm(z ~ a, d)))

#| `spPredict`, with any `thin` | `targets`. Maps take [a few weighted draws](bayes.md#weighted-draws), with their error measured |
theirs <- spPredict(fit, pred.coords = as.matrix(few[c("x", "y")]), pred.covars = cbind(1, few$a), start = 501, thin = 10,
                    verbose = FALSE)
save_table(transform(grid, a = altitude), "all.csv")
ours <- sampled("targets: {file: all.csv}")
same_predictions(ours("predictions.csv", point = seq(1, 775, 60)), theirs$p.y.predictive.samples)
check(max(ours("accuracy.csv")$draws_used) < 400, "few draws are used")

#| `spDiag` | None: `dic` is in `scores.csv`. It integrates out the spatial effect, so for the stations it is about -70 where R has about -210 |
recovered <- spRecover(fit, start = 501, thin = 10, verbose = FALSE)
values <- c(sampled()("scores.csv", name = "dic")$value, spDiag(recovered, verbose = FALSE)$DIC[4])
stated(round(values, -1), "-70", "-210")
