# spatstat's CPU seconds for one replicate of each benchmark, on its own copy of the fires.
suppressMessages(library(spatstat))
fires <- unmark(clmfires)
r <- seq(0, 20, length.out = 51)
set.seed(1)
each <- function(name, count, work) cat(name, sum(system.time(for (i in seq_len(count)) work())[1:2]) / count, "\n")
random <- function() runifpoint(npoints(fires), Window(fires))

each("isotropic", 2, function() Lest(random(), r = r, correction = "isotropic"))
each("border", 20, function() Lest(random(), r = r, correction = "border"))

pilot <- eval.im(pmax(smooth, 0), list(smooth = density(fires, shortside(Frame(fires)) / 8)))
each("bootstrap", 2, function() {
  pattern <- rpoispp(pilot)
  for (sigma in seq(5, 54.5, by = 0.5)) integral((density(pattern, sigma) - pilot)^2)
})

# In hundreds of kilometres from the middle, where the raw powers are well conditioned.
scaled <- rescale(shift(fires, origin = "midpoint"), 100)
fit <- ppm(scaled, ~ polynom(x, y, 4), nd = 190)
trend <- predict(fit)
cat("dummy_points", npoints(quad.ppm(fit)$dummy), "\n")
each("refit", 8, function() ppm(rpoispp(trend)[Window(scaled)], ~ polynom(x, y, 4), nd = 190))
