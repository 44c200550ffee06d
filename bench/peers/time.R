# Space-time kriging from 50 neighbours in gstat, as TimeBenchmark asks it of ActorGeo.
# Usage: Rscript time.R DATA.csv
# Prints "each SECONDS": the CPU time of one more prediction, from runs of two sizes.
suppressMessages({
  library(sp)
  library(spacetime)
  library(gstat)
})
rows <- read.csv(commandArgs(trailingOnly = TRUE)[1])
day <- function(t) as.POSIXct("2020-01-01", tz = "UTC") + 86400 * t
stations <- unique(rows[c("x", "y")])
data <- STFDF(SpatialPoints(stations), day(unique(rows$t)), rows["z"])
model <- vgmST("metric", joint = vgm(1, "Exp", 200, 0.1), stAni = 100)
attr(model, "temporal unit") <- "days"
seconds <- function(side) {
  places <- SpatialPoints(expand.grid(x = 1000 * (1:side) / side, y = 1000 * (1:side) / side))
  targets <- STF(places, day(10:11))
  system.time(krigeST(z ~ 1, data, targets, model, nmax = 50, stAni = 100 / 86400, computeVar = TRUE, progress = FALSE))[["user.self"]]
}
small <- seconds(5)
cat("each", (seconds(15) - small) / (2 * (15^2 - 5^2)), "\n")
