# The cases of GeostatisticsBenchmark in gstat. Results stay in memory: the peer is not charged for writing them.
# Usage: Rscript geostatistics.R CASE DATA_FOLDER
# Prints "first VALUE", a number that ActorGeo computes too.
suppressMessages({
  library(sp)
  library(gstat)
})
arguments <- commandArgs(trailingOnly = TRUE)
read <- function(name) {
  places <- read.csv(file.path(arguments[2], name))
  coordinates(places) <- ~ x + y
  places
}
grid <- function(side) SpatialGrid(GridTopology(rep(500 / side, 2), rep(1000 / side, 2), c(side, side)))
data <- read("data.csv")
model <- vgm(1, "Exp", 100, 0.1)
set.seed(1)

first <- switch(arguments[1],
  variogram = {
    sample <- variogram(z ~ 1, data, cutoff = sqrt(sum(apply(bbox(data), 1, diff)^2)) / 3)
    fit.variogram(sample, model)
    sample$gamma[1]
  },
  global = krige(z ~ 1, data, read("targets.csv"), model, debug.level = 0)$var1.pred[1],
  local = {
    krige(z ~ 1, data, grid(1000), model, nmax = 32, debug.level = 0)
    krige(z ~ 1, data[-1, ], data[1, ], model, nmax = 32, debug.level = 0)$var1.pred
  },
  simulate = krige(z ~ 1, data, grid(280), model, nmax = 32, nsim = 100, debug.level = 0)$sim1[1]
)
cat("first", format(first, digits = 12), "\n")
