# The cases of gstat, on sp's soil samples from the Meuse.
library(sp)
library(gstat)
data(meuse, meuse.grid)
d <- with(meuse, data.frame(x, y, z = log(zinc), w = log(lead)))
new <- meuse.grid[seq(20, 3100, 100), c("x", "y")] + 0.5
save_table(d, "d.csv")
save_table(new, "new.csv")
coordinates(d) <- coordinates(new) <- ~ x + y
m <- vgm(2, "Sph", 900, 0.5)
v <- variogram(z ~ 1, d, cutoff = 1500, width = 100)

common <- c("data: {file: d.csv, crs: none}", "responses: [z ~ 1]", "bins: {cutoff: 1500, count: 15}", "validate: none",
            "model: [{family: nugget, sill: 0.5}, {family: spherical, sill: 2, range: 900}]")
estimated <- function(...) job("kind: variogram", common, ...)
kriged <- function(...) job("kind: krige", common, "targets: {file: new.csv}", ...)
simulated <- function(...) job("kind: simulate", common, "targets: {file: new.csv}", ...)
fitted_by <- function(...) with(estimated("model: [nugget, spherical]", ...)("model.csv"), c(sill, range[2] / 1000))
numbers <- function(model) c(model$psill, model$range[2] / 1000)
start <- vgm(0.6, "Sph", 900, 0.05)

same_map <- function(results, theirs, within = 1e-6, unlike = NULL) {
  ours <- results("predictions.csv")
  same(ours$model_mean, theirs$var1.pred, within, unlike$var1.pred)
  same(ours$model_sd^2, theirs$var1.var, within, unlike$var1.var)
}
same_structure <- function(keys, model) {
  same_map(kriged(sprintf("model: [{family: nugget, sill: 0.5}, {%s, sill: 2, range: 300}]", keys)), krige(z ~ 1, d, new, model))
}
draws <- function(results) with(results("realisations.csv"), tapply(value, list(point, realisation), c))
cyprus <- function(name) {
  table <- read.csv(name)
  coordinates(table) <- ~ x + y
  table
}

#| example |
stations <- cyprus("stations.csv")
grid <- cyprus("grid775.csv")
theirs <- eval(parse(text = shown("r")))
ours <- job(shown("yaml"))
same(ours("variogram.csv")$gamma, v$gamma)
same(round(100 * gap(ours("model.csv")$range[2], m$range[2])), 4)
same_map(ours, theirs, 0.03, unlike = krige(log(io) ~ 1, stations, grid, m, nmax = 5))

#| `variogram(z ~ 1, d, cutoff = 1200, width = 1200 / 8)` | [`variogram`](variogram.md) | `responses: [z ~ 1]`, `bins: {cutoff: 1200, count: 8}` |
theirs <- variogram(z ~ 1, d, cutoff = 1200, width = 1200 / 8)
ours <- estimated("responses: [z ~ 1]", "bins: {cutoff: 1200, count: 8}")("variogram.csv")
same(ours$pairs, theirs$np)
same(ours$distance, theirs$dist)
same(ours$gamma, theirs$gamma)

#| … `cressie = TRUE`; `cloud = TRUE` | | `estimator: robust`; `estimator: cloud` |
same(estimated("estimator: robust")("variogram.csv")$gamma, variogram(z ~ 1, d, cutoff = 1500, width = 100, cressie = TRUE)$gamma)
same(sort(estimated("estimator: cloud")("cloud.csv")$gamma), sort(variogram(z ~ 1, d, cutoff = 1500, cloud = TRUE)$gamma))

#| … `alpha = c(0, 90), tol.hor = 30` | | `directions: [0, 90]`, `tolerance: 30` |
ours <- estimated("directions: [0, 90]", "tolerance: 30")("variogram.csv", direction = c(0, 90))
same(ours$gamma, variogram(z ~ 1, d, cutoff = 1500, width = 100, alpha = c(0, 90), tol.hor = 30)$gamma)

#| … `map = TRUE` | | None: `variogram_map.csv` is written |
ours <- estimated()("variogram_map.csv")
width <- min(diff(sort(unique(ours$dx))))
theirs <- as.data.frame(variogram(z ~ 1, d, cutoff = max(ours$dx), width = width, map = TRUE)$map)
both <- merge(transform(ours, dx = round(dx), dy = round(dy)), transform(theirs, dx = round(dx), dy = round(dy)))
both <- subset(both, sqrt(dx^2 + dy^2) < 1500 - width & (dx != 0 | dy != 0))
check(nrow(both) > 100, nrow(both), "cells are compared")
same(both$gamma, both$var1)

#| `vgm(2, "Sph", 900, 0.5)` | | `model: [{family: nugget, sill: 0.5}, {family: spherical, sill: 2, range: 900}]` |
ours <- kriged("model: [{family: nugget, sill: 0.5}, {family: spherical, sill: 2, range: 900}]")
same_map(ours, krige(z ~ 1, d, new, vgm(2, "Sph", 900, 0.5)))

#| … `"Exp"`, `"Gau"`, `"Cir"`, `"Pen"`, `"Hol"` | | `family`: `exponential`, `gaussian`, `circular`, `pentaspherical`, `wave` |
families <- c("Exp" = "exponential", "Gau" = "gaussian", "Cir" = "circular", "Pen" = "pentaspherical", "Hol" = "wave")
for (name in names(families)) same_structure(paste("family:", families[name]), vgm(2, name, 300, 0.5))

#| … `"Mat", kappa = 1.5`; `"Exc", kappa = 1.5` | | `family: matern, nu: 1.5`; `family: powered-exponential, exponent: 1.5` |
same_structure("family: matern, nu: 1.5", vgm(2, "Mat", kappa = 1.5, 300, 0.5))
same_structure("family: powered-exponential, exponent: 1.5", vgm(2, "Exc", kappa = 1.5, 300, 0.5))

#| … `anis = c(45, 0.5)`; `Err = 0.1` | | `azimuth: 45, ratio: 0.5`; a structure `{family: error, sill: 0.1}` |
same_structure("family: spherical, azimuth: 45, ratio: 0.5", vgm(2, "Sph", 300, 0.5, anis = c(45, 0.5)))
ours <- kriged("model: [{family: error, sill: 0.1}, {family: spherical, sill: 2, range: 900}]", "targets: {file: d.csv}")
same_map(ours, krige(z ~ 1, d, d, vgm(2, "Sph", 900, Err = 0.1)), unlike = krige(z ~ 1, d, d, vgm(2, "Sph", 900, 0.1)))

#| `fit.variogram(v, start, fit.method = 7)`, `2`, `6` | | `fit`: `wls`, `cressie`, `ols` |
wls <- numbers(fit.variogram(v, start, fit.method = 7))
cressie <- numbers(fit.variogram(v, fit.variogram(v, start, fit.method = 2), fit.method = 2))
same(fitted_by("fit: wls"), wls, 3e-4, unlike = cressie)
same(fitted_by("fit: cressie"), cressie, 3e-4, unlike = numbers(fit.variogram(v, start, fit.method = 1)))
same(fitted_by("fit: ols"), numbers(fit.variogram(v, start, fit.method = 6)), 3e-4, unlike = cressie)

#| `fit.variogram.reml` | | `fit: reml`, with the `range` given: gstat fits only the sills. Its spherical sill is 0.61, where the likelihood peaks at 0.59 |
correlation <- variogramLine(vgm(1, "Sph", 900), dist_vector = spDists(d), covariance = TRUE)
deviance <- function(logs) {
  root <- chol(exp(logs[1]) * diag(155) + exp(logs[2]) * correlation)
  white <- backsolve(root, cbind(1, d$z), transpose = TRUE)
  2 * sum(log(diag(root))) + log(sum(white[, 1]^2)) + sum(lm.fit(white[, 1, drop = FALSE], white[, 2])$residuals^2)
}
held <- "model: [nugget, {family: spherical, range: 900}]"
ours <- fitted_by("fit: reml", held)[1:2]
same(ours, exp(optim(log(start$psill), deviance)$par), 0.002, unlike = fitted_by("fit: ml", held)[1:2])
stated(c(fit.variogram.reml(z ~ 1, d, model = start, debug.level = 0)$psill[2], ours[2]), "0.61", "0.59")

#| `fit.variogram.gls` | | `fit: gls` is another method: it fits the bins, and gstat the cloud. From 20 sites the total sill is 0.60, and gstat's 0.49 |
few <- d[seq(1, 155, 8), ]
save_table(as.data.frame(few), "few.csv")
theirs <- fit.variogram.gls(z ~ 1, few, start, maxiter = 5, trace = FALSE, cutoff = 1500)
stated(c(sum(fitted_by("fit: gls", "data: {file: few.csv, crs: none}")[1:2]), sum(theirs$psill)), "0.60", "0.49")

#| `fit.lmc` | | Several `responses`, with the `range` given: gstat fits only the sills |
g <- gstat(gstat(NULL, "z", z ~ 1, d), "w", w ~ 1, d)
theirs <- fit.lmc(variogram(g, cutoff = 1500, width = 100), g, start)$model
ours <- estimated("responses: [z ~ 1, w ~ 1]", "model: [nugget, {family: spherical, range: 900}]")
sills <- function(a, b) ours("model.csv", response = a, with = b)$sill
same(c(sills("z", "z"), sills("z", "w"), sills("w", "w")), c(theirs$z$psill, theirs$z.w$psill, theirs$w$psill), 0.001)

#| `krige(z ~ 1, d, new, m)` | [`krige`](krige.md) | `responses: [z ~ 1]`, `targets: {file: new.csv}`, `model` |
ours <- kriged("responses: [z ~ 1]", "targets: {file: new.csv}", grep("^model", common, value = TRUE))
same_map(ours, krige(z ~ 1, d, new, m), unlike = krige(z ~ 1, d, new, m, beta = mean(d$z)))

#| … `beta = 5` | | `responses: [{formula: z ~ 1, mean: 5}]` |
same_map(kriged("responses: [{formula: z ~ 1, mean: 5}]"), krige(z ~ 1, d, new, m, beta = 5))

#| … `nmax = 30, maxdist = 500` | | `neighbours: 30`, `radius: 500` |
ours <- kriged("neighbours: 30", "radius: 500")
same_map(ours, krige(z ~ 1, d, new, m, nmax = 30, maxdist = 500), unlike = krige(z ~ 1, d, new, m, maxdist = 500))

#| … `block = c(100, 100)`; polygons as `new` | | `block: {width: 100, height: 100}`; `block: {polygons: plots.geojson}` |
theirs <- krige(z ~ 1, d, new, m, block = c(100, 100))
same_map(kriged("block: {width: 100, height: 100}"), theirs, 0.005, unlike = krige(z ~ 1, d, new, m, block = c(150, 150))["var1.var"])
ring <- cbind(c(179400, 180000, 179600, 179400), c(330400, 330600, 331100, 330400))
writeLines(sprintf('{"type": "FeatureCollection", "features": [{"type": "Feature", "properties": {}, "geometry": %s}]}',
                   sprintf('{"type": "Polygon", "coordinates": [[%s]]}', toString(sprintf("[%.1f, %.1f]", ring[, 1], ring[, 2])))),
           "plots.geojson")
plots <- SpatialPolygons(list(Polygons(list(Polygon(ring)), "1")))
ours <- job("kind: krige", common, "block: {polygons: plots.geojson}")
theirs <- krige(z ~ 1, d, plots, m)
centre <- krige(z ~ 1, d, SpatialPoints(coordinates(plots)), m)
same(ours("predictions.csv")$model_mean, theirs$var1.pred, 5e-4, unlike = centre$var1.pred)
same(ours("predictions.csv")$model_sd^2, theirs$var1.var, 0.03, unlike = centre$var1.var)

#| `predict(g, new)` with several variables | | Several `responses` |
g <- gstat(gstat(NULL, "z", z ~ 1, d, model = m), "w", w ~ 1, d, model = vgm(1, "Sph", 900, 0.4))
g <- gstat(g, c("z", "w"), model = vgm(1.2, "Sph", 900, 0.1))
theirs <- predict(g, new)
model <- "model: [{family: nugget, sill: [[0.5, 0.1], [0.1, 0.4]]}, {family: spherical, sill: [[2, 1.2], [1.2, 1]], range: 900}]"
ours <- kriged("responses: [z ~ 1, w ~ 1]", model)
same(ours("predictions.csv", response = "z")$model_mean, theirs$z.pred, 1e-6, unlike = krige(z ~ 1, d, new, m)$var1.pred)
same(ours("predictions.csv", response = "w")$model_sd^2, theirs$w.var, 1e-6)

#| `krige.cv`; with `nfold = 5` | | `validate: loo`; `validate: {folds: 5}` |
few <- d[seq(1, 155, 4), ]
save_table(as.data.frame(few), "quarter.csv")
theirs <- krige.cv(z ~ 1, few, m, verbose = FALSE)
validated <- function(key) kriged("data: {file: quarter.csv, crs: none}", key)("validation.csv")
same(validated("validate: loo")$predicted, theirs$var1.pred, 1e-6)
same(validated("validate: loo")$sd^2, theirs$var1.var, 1e-6)
# The folds are random, so compare what leaving out a fifth adds to the variance.
added <- function(variance) mean(variance) - mean(theirs$var1.var)
folded <- mean(replicate(4, added(krige.cv(z ~ 1, few, m, nfold = 5, verbose = FALSE)$var1.var)))
halved <- added(krige.cv(z ~ 1, few, m, nfold = 2, verbose = FALSE)$var1.var)
same(added(validated("validate: {folds: 5}")$sd^2), folded, 0.5, unlike = halved)

#| `krige(..., nsim = 100)` | [`simulate`](simulate.md) | `realisations: 100`, `keep: 100` |
ours <- draws(simulated("realisations: 100", "keep: 100"))
theirs <- as.matrix(krige(z ~ 1, d, new, m, nsim = 100)@data)
centre <- krige(z ~ 1, d, new, m)$var1.pred
spread <- function(values) colMeans((values - centre)^2)
same(dim(ours), dim(theirs))
alike(spread(ours), spread(theirs), unlike = spread(krige(z ~ 1, d, new, vgm(2, "Sph", 900, 0.2), nsim = 100)@data))

#| `gstat(..., dummy = TRUE, beta = 0)` | | `conditional: false`, and the response's `mean: 0` |
ours <- draws(simulated("conditional: false", "responses: [{formula: z ~ 1, mean: 0}]", "realisations: 200", "keep: 200"))
free <- function(model) as.matrix(predict(gstat(formula = z ~ 1, model = model, dummy = TRUE, beta = 0), new, nsim = 200)@data)
theirs <- free(m)
alike(colMeans(ours), colMeans(theirs), unlike = colMeans(theirs) + mean(d$z))
alike(colMeans(ours^2), colMeans(theirs^2), unlike = colMeans(free(vgm(2, "Sph", 900))^2))

#| `krige(z ~ 1, d, new)`, with no model | Inverse distance weighting | Kriging, [averaged over models](krige.md#averaging) | In Cyprus the maps differ by up to 0.5 standard deviations of the data |
d <- cyprus("stations.csv")
new <- cyprus("grid775.csv")[seq(1, 775, 25), ]
d$z <- log(d$io)
save_table(as.data.frame(new), "some.csv")
theirs <- krige(z ~ 1, d, new)$var1.pred
same(theirs, idw(z ~ 1, d, new)$var1.pred)
ours <- job("kind: krige", "data: {file: stations.csv}", "targets: {file: some.csv}", "responses: [log(io) ~ 1]", "validate: none")
check(length(unique(ours("average.csv")$model)) > 1, "several models are averaged")
stated(max(abs(ours("predictions.csv")$model_mean - theirs)) / sd(d$z), "0.5")
