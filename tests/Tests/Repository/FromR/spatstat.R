# The cases of spatstat, on the patterns that come with it.
library(spatstat.model)

gdal <- function(program, ...) stopifnot(system2(program, c(...)) == 0)

# Writes a pattern in a rectangle, and gives the keys that stand for it.
events <- function(X, name, where = "") {
  save_table(as.data.frame(X), paste0(name, ".csv"))
  c(sprintf("data: {file: %s.csv, crs: none%s}", name, where), sprintf("window: [%s]", toString(c(X$window$xrange, X$window$yrange))))
}

# The pines are on a grid of decimetres. A nudge keeps their distances off the radii, where the programs break ties differently.
set.seed(1)
X <- rjitter(ppp(swedishpines$x, swedishpines$y, window = owin(c(0, 96), c(0, 100))), 0.4)
pines <- events(X, "pines")
trees <- ppp(bei$x, bei$y, c(0, 1000), c(0, 500))[seq(1, 3604, 12)]
forest <- events(trees, "trees")
seedlings <- rjitter(shift(redwood, c(0, 1)), 0.005)
clumps <- events(seedlings, "seedlings")
typed <- rjitter(ppp(amacrine$x * 60, amacrine$y * 60, c(0, 97), c(0, 60), marks = factor(amacrine$marks, labels = c("a", "b"))), 0.01)
cells <- events(typed, "cells")
r <- 0:20

summarised <- function(...) job("kind: envelope", pines, "r: {max: 20, steps: 20}", "simulations: 0", ...)
curve <- function(results, name, column = "observed") results("functions.csv", `function` = name)[[column]]
modelled <- function(...) job("kind: ppm", pines, "simulations: 0", "targets: {file: pines.csv}", ...)
estimates <- function(results, ...) results("parameters.csv", ...)$estimate
selected <- function(...) job("kind: intensity", clumps, "targets: {file: seedlings.csv}", ...)("scores.csv", name = "bandwidth")$value

# Compares the counts and the close pairs of 60 patterns in the unit square. `wrong` misreads a parameter.
same_process <- function(process, theirs, wrong, reach = 0.05) {
  points <- job("kind: pattern", "window: [0, 1, 0, 1]", "simulations: 60", process)("points.csv")
  ours <- split(points[c("x", "y")], points$pattern)
  counts <- function(patterns) sapply(patterns, function(p) length(p$x))
  crowding <- function(patterns) sapply(patterns, function(p) mean(nndist(p$x, p$y) < reach))
  alike(counts(ours), counts(theirs))
  alike(crowding(ours), crowding(theirs), unlike = crowding(wrong))
}

#| example |
gdal("ogr2ogr", "-f CSV -t_srs EPSG:32636 -lco GEOMETRY=AS_WKT coast.csv coast.geojson")
outline <- read.csv("coast.csv")$WKT
outline <- matrix(as.numeric(regmatches(outline, gregexpr("[0-9.]+", outline))[[1]]), ncol = 2, byrow = TRUE)[-1, ]
if (spatstat.utils::Area.xypolygon(list(x = outline[, 1], y = outline[, 2])) < 0) outline <- outline[nrow(outline):1, ]
X <- with(subset(read.csv("fires/fires.csv"), cause == "lightning" & year == 2019), ppp(x, y, poly = outline))
# Coarser pixels save time in the translation correction.
spatstat.options(npixel = 64)
theirs <- eval(parse(text = shown("r")))
reset.spatstat.options()
ours <- job(shown("yaml"), home = "fires")("functions.csv")[-1, ]
at <- function(values) approx(theirs$r, values, ours$r, rule = 2)$y
same(ours$observed, at(theirs$obs), 0.005, unlike = at(Lest(X, correction = "border")$border))
# The width of an envelope is steadiest at short distances.
same(mean((ours$upper - ours$lower)[1:8]), mean(at(theirs$hi - theirs$lo)[1:8]), 0.3)

#| `split(X)`; `subset(X, marks == "a")` | any | `by: marks`; the data's `where: {marks: a}` |
X <- typed
ours <- summarised(cells, "functions: K", "by: marks")
for (level in c("a", "b")) same(ours("functions.csv", level = level)$observed, Kest(split(X)[[level]], r = r)$iso)
same(curve(summarised(events(X, "cells", ", where: {marks: a}"), "functions: K"), "K"), Kest(subset(X, marks == "a"), r = r)$iso)

#| `quadrat.test(X, 4, 3)`, `clarkevans.test(X)` | [`csr`](csr.md) | `quadrats: [4, 3]` |
ours <- job("kind: csr", pines, "quadrats: [4, 3]", "simulations: 19")
theirs <- quadrat.test(X, 4, 3)
same(ours("tests.csv", test = "quadrat")$statistic, theirs$statistic, unlike = quadrat.test(X, 3, 4)$statistic)
same(ours("tests.csv", test = "quadrat")$p_value, theirs$p.value)
same(ours("tests.csv", test = "clark-evans")$statistic, clarkevans.test(X)$statistic)

#| `dirichlet(X)` | | `dirichlet: true` |
same(job("kind: csr", pines, "dirichlet: true", "simulations: 19")("dirichlet.csv")$area, tile.areas(dirichlet(X)), 1e-5)

#| `density(X, sigma = 50, kernel = "quartic")` | [`intensity`](intensity.md) | `bandwidth: 50`, `kernel: quartic` |
X <- trees
theirs <- density(X, sigma = 50, kernel = "quartic")
places <- as.data.frame(theirs)[seq(1, 128^2, 97), ]
save_table(places[c("x", "y")], "places.csv")
ours <- job("kind: intensity", forest, "bandwidth: 50", "kernel: quartic", "targets: {file: places.csv}")("intensity.csv")
same(ours$intensity, places$value, 0.02, unlike = density(X, sigma = 50)[places[c("x", "y")]])

#| `bw.diggle`, `bw.ppl`, `bw.CvL`, `bw.scott.iso` | | `bandwidth`: `diggle`, `likelihood`, `cronie-van-lieshout`, `scott` |
among <- function(method, from, to) selected(sprintf("bandwidth: {method: %s, from: %g, to: %g, steps: 7}", method, from, to))
same(selected("bandwidth: diggle"), bw.diggle(seedlings), 0.01)
same(among("likelihood", 0.036, 0.048), bw.ppl(seedlings, sigma = 18:24 * 0.002), 0.01)
same(among("cronie-van-lieshout", 0.06, 0.18), bw.CvL(seedlings, sigma = 3:9 * 0.02), 0.01)
same(selected("bandwidth: scott"), bw.scott.iso(seedlings))

#| `Kest`, `Lest`, `pcf`, `Gest`, `Fest`, `Jest` | [`envelope`](envelope.md) | `functions: [K, L, pcf, G, F, J]`, `simulations: 0` |
ours <- summarised("functions: [K, L, pcf, G, F, J]", "simulations: 0", "r: {max: 8, steps: 400}")
r <- 0:400 / 50
same(curve(ours, "K"), Kest(X, r = r)$iso)
same(curve(ours, "L"), Lest(X, r = r)$iso)
theirs <- pcf(X, r = r)
same(curve(ours, "pcf")[-1], theirs$iso[-1], 0.01, unlike = theirs$trans[-1])
theirs <- Gest(X, r = r)
# R bins the distances, which moves one event at a few radii.
agreeing <- function(values) mean(abs(curve(ours, "G") - values) < 0.003)
check(agreeing(theirs$rs) > 0.98 && agreeing(theirs$km) < 0.8, "G agrees at", agreeing(theirs$rs), "of the radii")
same(curve(ours, "F"), Fest(X, r = r, eps = 0.5)$rs, 0.02)
same(curve(ours, "J")[1:300], Jest(X, r = r, eps = 0.5)$rs[1:300], 0.02)

#| `Kinhom(X, sigma = 50, renormalise = FALSE)` | | `functions: Kinhom`, `intensity: {bandwidth: 50}` |
X <- trees
ours <- summarised(forest, "functions: Kinhom", "intensity: {bandwidth: 50}", "r: {max: 125, steps: 512}")
same(curve(ours, "Kinhom"), Kinhom(X, sigma = 50, renormalise = FALSE)$iso, 0.005, unlike = Kinhom(X, sigma = 50)$iso)

#| `Kcross(X, "a", "b")` | | `functions: Kcross`, `types: {column: marks, from: a, to: b}` |
X <- typed
ours <- summarised(cells, "functions: Kcross", "types: {column: marks, from: a, to: b}", "r: {max: 15, steps: 512}")
same(curve(ours, "Kcross"), Kcross(X, "a", "b")$iso, unlike = Kcross(X, "b", "a")$iso)

#| `envelope(X, nsim = 99, nrank = 2, fix.n = TRUE, ...)` | | `functions: K`, `simulations: 99`, `rank: 2` |
theirs <- envelope(X, nsim = 99, nrank = 2, fix.n = TRUE, r = r, savefuns = TRUE, verbose = FALSE)
width <- function(upper, lower) sum((upper - lower)[-1] / r[-1])
ours <- sapply(c("rank: 2", "rank: 1"), function(key) {
  with(summarised("functions: K", "simulations: 99", key)("functions.csv"), width(upper, lower))
})
widths <- c(width(theirs$hi, theirs$lo), with(envelope(theirs, nrank = 1, nsim = 99, verbose = FALSE), width(hi, lo)))
same(ours, widths, 0.25)
# Both ranks come from the same simulations, so their ratio is steadier than either width.
same(ours[1] / ours[2], widths[1] / widths[2], 0.08, unlike = 1)

#| … `simulate = expression(rlabel(X))`; `rshift` | | `null_model`: `random-labelling`; `toroidal-shift` |
X <- typed[owin(c(0, 60), c(0, 40))]
keys <- c(events(X, "corner"), "functions: Kcross", "types: {column: marks, from: a, to: b}", "simulations: 39", "r: {max: 4, steps: 1}")
simulated <- function(...) {
  theirs <- envelope(X, Kcross, nsim = 19, r = c(0, 4), correction = "isotropic", savefuns = TRUE, verbose = FALSE, ...)
  unlist(as.data.frame(attr(theirs, "simfuns"))[2, -1])
}
labelled <- simulated(simulate = expression(rlabel(X)))
shifted <- simulated(simulate = expression(rshift(X, which = "b")))
centre <- function(model) curve(summarised(keys, paste("null_model:", model)), "Kcross", "mean")[2]
error <- function(values) 4 * sd(values) * sqrt(1 / 19 + 1 / 39) / mean(values)
same(centre("random-labelling"), mean(labelled), error(labelled), unlike = mean(shifted))
same(centre("toroidal-shift"), mean(shifted), error(shifted), unlike = mean(labelled))

#| `dclf.test`, `mad.test` | | None: they are in `tests.csv` |
ours <- summarised("functions: L", "simulations: 19")
theirs <- envelope(X, Lest, nsim = 19, r = r, fix.n = TRUE, savefuns = TRUE, verbose = FALSE)
same(ours("tests.csv", test = "mad")$statistic, mad.test(theirs)$statistic[[1]])
same(ours("tests.csv", test = "dclf")$statistic, dclf.test(theirs)$statistic[[1]])

#| `ppm(X ~ altitude + polynom(x, y, 2))` | [`ppm`](ppm.md) | `trend: altitude + poly(x, y, 2)`, `covariates: {altitude: dem.tif}` |
X <- trees
altitude <- as.im(bei.extra$elev, W = Window(X), eps = 20)
header <- c("ncols 50", "nrows 25", "xllcorner 0", "yllcorner 0", "cellsize 20")
writeLines(c(header, apply(altitude$v[25:1, ], 1, paste, collapse = " ")), "dem.asc")
gdal("gdal_translate", "-q dem.asc dem.tif")
theirs <- ppm(X ~ altitude + polynom(x, y, 2))
ours <- modelled(forest, "trend: altitude + poly(x, y, 2)", "covariates: {altitude: dem.tif}")("parameters.csv")
se <- sqrt(diag(vcov(theirs)))
same(ours$estimate / se, coef(theirs) / se, 0.03)
same(ours$se / se, rep(1, 7), 0.03)

#| … `Strauss(9)`; `Geyer(9, 2)` | | `interaction: {family: strauss, r: 9}`; `{family: geyer, r: 9, sat: 2}` |
# A fine grid of dummy points with equal weights, in which the events take almost none.
fine <- function(interaction) {
  dummy <- gridcentres(Window(X), 160, 160)
  coef(ppm(quad(X, ppp(dummy$x, dummy$y, window = Window(X)), c(rep(1e-6, X$n), rep(area(X) / 160^2, 160^2))) ~ 1, interaction))
}
same_fit <- function(key, interaction) same(estimates(modelled(key))[1:2], fine(interaction), 0.01, unlike = coef(ppm(X ~ 1, interaction)))
same_fit("interaction: {family: strauss, r: 9}", Strauss(9))
same_fit("interaction: {family: geyer, r: 9, sat: 2}", Geyer(9, 2))

#| `profilepl` | | An `interaction` without `r` |
theirs <- profilepl(data.frame(r = 7:11), Strauss, X ~ 1, nd = 48, verbose = FALSE)
ours <- modelled("interaction: {family: strauss, profile: {from: 7, to: 11, steps: 5}}")
same(estimates(ours, parameter = "r"), theirs$param$r[theirs$iopt])
same(ours("profile.csv")$loglik, theirs$prof, 0.03)

#| `kppm(X ~ 1, "Thomas")`, `"MatClust"`, `"LGCP"` | | `cluster`: `thomas`, `matern-cluster`, `lgcp` |
X <- seedlings
clustered <- function(family) {
  estimates(modelled(clumps, "targets: {file: seedlings.csv}", "r: {steps: 512}", paste("cluster:", family)))[2:3]
}
same(clustered("thomas") / kppm(X ~ 1, "Thomas")$clustpar, c(1, 1), 0.005)
same(clustered("matern-cluster") / kppm(X ~ 1, "MatClust")$clustpar, c(1, 1), 0.005)
same(clustered("lgcp") / kppm(X ~ 1, "LGCP")$clustpar, c(1, 1), 0.005)

#| `predict`, `diagnose.ppm`, `lurking` | | None: they are written and drawn |
X <- trees
theirs <- ppm(X ~ x + y, nd = c(400, 25))
ours <- modelled(forest, "trend: x + y", "targets: {file: trees.csv}", "smoothing: 100")
same(ours("intensity.csv")$intensity, predict(theirs, locations = X), 0.005)
lurk <- ours("lurking.csv", variable = "x")
along <- function(axis) lurking(theirs, axis, type = "raw", plot.it = FALSE, plot.sd = FALSE)$empirical
sums <- function(curve) approx(curve$covariate, curve$value, lurk$value, rule = 2)$y
same(lurk$residual, sums(along(expression(x))), 0.08, unlike = sums(along(expression(y))))
gdal("gdal_translate", "-q -of XYZ", ours("residuals.tif"), "residuals.xyz")
smooth <- read.table("residuals.xyz", col.names = c("x", "y", "value"))
smoothed <- function(sigma) diagnose.ppm(theirs, which = "smooth", sigma = sigma, plot.it = FALSE)$smooth$Z[smooth[1:2], drop = FALSE]
same(smooth$value, smoothed(100), 0.04, unlike = smoothed(80))

#| `rpoispp(100)` | [`pattern`](pattern.md) | `process: {family: poisson, lambda: 100}` |
same_process("process: {family: poisson, lambda: 100}", replicate(50, rpoispp(100), FALSE), rpoispp(80, nsim = 50))

#| `rThomas(20, 0.03, 8)` | | `process: {family: thomas, kappa: 20, scale: 0.03, mu: 8}` |
same_process("process: {family: thomas, kappa: 20, scale: 0.03, mu: 8}", replicate(50, rThomas(20, 0.03, 8), FALSE),
             rThomas(20, 0.03 * sqrt(2), 8, nsim = 20), 0.02)

#| `rMatClust`, `rMaternII`, `rSSI`, `rStrauss` | | `family`: `matern-cluster`, `matern-ii`, `ssi`, `strauss` |
same_process("process: {family: matern-cluster, kappa: 20, scale: 0.06, mu: 5}", rMatClust(20, 0.06, 5, nsim = 50),
             rMatClust(20, 0.04, 5, nsim = 20), 0.02)
same_process("process: {family: matern-ii, kappa: 100, r: 0.06}", rMaternII(100, 0.06, nsim = 50), rMaternI(100, 0.06, nsim = 50), 0.09)
points <- job("kind: pattern", "window: [0, 1, 0, 1]", "simulations: 60", "process: {family: ssi, n: 20, r: 0.12}")("points.csv")
spacing <- function(patterns) sapply(patterns, function(p) mean(nndist(p$x, p$y)))
inhibited <- function(r) spacing(rSSI(r, 20, nsim = 20, verbose = FALSE))
alike(spacing(split(points, points$pattern)), inhibited(0.12), unlike = inhibited(0.06))
same_process("process: {family: strauss, beta: 60, gamma: 0.3, r: 0.07}", rStrauss(60, 0.3, 0.07, expand = FALSE, nsim = 50),
             rStrauss(60, 0.55, 0.07, expand = FALSE, nsim = 50), 0.07)

#| `rpoispp(exp(Z))` for a Gaussian field Z, as in rLGCP | | `process: {family: lgcp, mu: 4, variance: 1, scale: 0.1}` |
# rLGCP itself needs RandomFields, and with Debian 12's build of that it aborted R on a grid of 32 by 32.
root <- chol(exp(-as.matrix(dist(expand.grid(1:25, 1:25))) / 25 / 0.1))
cox <- function(mu, variance) {
  Z <- im(matrix(mu + sqrt(variance) * rnorm(625) %*% root, 25), xrange = c(0, 1), yrange = c(0, 1))
  rpoispp(exp(Z))
}
same_process("process: {family: lgcp, mu: 4, variance: 1, scale: 0.1}", replicate(50, cox(4, 1), FALSE), replicate(50, cox(3.5, 1), FALSE))

#| `Strauss(9)` | Events and a grid of 32 × 32 dummy points share their cells equally | The grid is refined until the estimates settle | For the pines, γ is 0.27 in R and 0.20 here. With `nd = 128` R gives 0.21 |
gamma <- function(...) exp(coef(ppm(X ~ 1, Strauss(9), ...))[2])
stated(c(gamma(), exp(estimates(modelled("interaction: {family: strauss, r: 9}"))[2]), gamma(nd = 128)), "0.27", "0.20", "0.21")
same(default.dummy(X)$n, 32^2 + 4)

#| `Gest`, `Fest`, `Jest` | Kaplan and Meier's estimator, `km` | The border method, R's `rs` | For the pines, up to r = 8, G differs by 0.04 at most, F by 0.02, and J by 1.0 |
ours <- summarised("functions: [K, L, pcf, G, F, J]", "simulations: 0", "r: {max: 8, steps: 400}")
r <- 0:400 / 50
theirs <- list(G = Gest(X, r = r), F = Fest(X, r = r), J = Jest(X, r = r))
same(sapply(theirs, fvnames, ".y") == "km", rep(TRUE, 3))
stated(sapply(names(theirs), function(name) max(abs(curve(ours, name) - theirs[[name]]$km))), "0.04", "0.02", "1.0")

#| `Kinhom` | Rescales the intensity | Does not | For the trees, with σ = 50, K differs by up to 5% of its greatest value |
ours <- summarised(forest, "functions: Kinhom", "intensity: {bandwidth: 50}", "r: {max: 125, steps: 512}")
stated(100 * gap(curve(ours, "Kinhom"), Kinhom(trees, sigma = 50)$iso), "5")

#| `bw.ppl` | 16 candidates in geometric steps | 100 in equal steps | For the seedlings, σ is 0.041 in R, whose next candidate is 0.053, and 0.0425 here |
theirs <- bw.ppl(seedlings)
candidates <- attr(theirs, "h")
same(diff(log(candidates)), rep(log(candidates[2] / candidates[1]), 15))
stated(c(theirs, candidates[attr(theirs, "iopt") + 1], selected("bandwidth: likelihood")), "0.041", "0.053", "0.0425")

#| `kppm` | Matches K at 513 radii | At 51; `r: {steps: 512}` gives R's fit | For the seedlings' Thomas model, κ is 24.0 in R and 24.3 here; the scale is 0.0421 and 0.0408 |
theirs <- kppm(seedlings ~ 1, "Thomas")
same(nrow(theirs$Fit$Stat), 513)
fine <- estimates(modelled(clumps, "targets: {file: seedlings.csv}", "r: {steps: 512}", "cluster: thomas"))
same(fine[2:3] / theirs$clustpar, c(1, 1), 0.005)
ours <- estimates(modelled(clumps, "targets: {file: seedlings.csv}", "cluster: thomas"))
stated(c(theirs$clustpar[1], ours[2], theirs$clustpar[2], ours[3]), "24.0", "24.3", "0.0421", "0.0408")

#| `rStrauss(50, 0.1, 0.1, ...)` | Draws in a larger window, and clips | Draws in the window alone, as `expand = FALSE` does | The unit square has on average 23 events in R, and 24 here |
ours <- job("kind: pattern", "window: [0, 1, 0, 1]", "simulations: 200", "process: {family: strauss, beta: 50, gamma: 0.1, r: 0.1}")
clipped <- sapply(rStrauss(50, 0.1, 0.1, nsim = 200), npoints)
alike(ours("patterns.csv")$events, sapply(rStrauss(50, 0.1, 0.1, expand = FALSE, nsim = 200), npoints))
stated(c(mean(clipped), mean(ours("patterns.csv")$events)), "23", "24")
