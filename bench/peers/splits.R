# Writes public splits into a folder, and prints the mean CRPS that gstat and fields reach on each with their usual defaults.
suppressMessages({library(gstat); library(sp); library(fields)})
folder <- commandArgs(TRUE)[1]
crps <- function(mean, variance, y) {
  z <- (y - mean) / sqrt(variance)
  mean(sqrt(variance) * (z * (2 * pnorm(z) - 1) + 2 * dnorm(z) - 1 / sqrt(pi)))
}
compare <- function(name, train, test) {
  names(train) <- names(test) <- c("x", "y", "z")
  write.csv(train, file.path(folder, paste0(name, ".train.csv")), row.names = FALSE)
  write.csv(test, file.path(folder, paste0(name, ".test.csv")), row.names = FALSE)
  model <- suppressWarnings(fit.variogram(variogram(z ~ 1, ~ x + y, train), vgm(NA, c("Exp", "Sph", "Mat"), NA, NA)))
  if (any(model$range < 0)) { # as a user would, when the fit has diverged
    model <- suppressWarnings(fit.variogram(variogram(z ~ 1, ~ x + y, train), vgm(NA, "Exp", NA, NA)))
  }
  kriged <- krige(z ~ 1, ~ x + y, train, test, model, debug.level = 0)
  cat(paste0(name, "-gstat"), crps(kriged$var1.pred, kriged$var1.var, test$z), "\n")
  fit <- suppressWarnings(spatialProcess(as.matrix(train[1:2]), train$z))
  places <- as.matrix(test[1:2])
  cat(paste0(name, "-fields"), crps(predict(fit, places), predictSE(fit, places)^2 + fit$summary["tau"]^2, test$z), "\n")
}
data(jura); data(sic97); data(sic2004); data(walker); data(meuse)
for (metal in c("Cd", "Co", "Cr", "Cu", "Ni", "Pb", "Zn")) {
  compare(paste0("jura_", metal), jura.pred[c("Xloc", "Yloc", metal)], jura.val[c("Xloc", "Yloc", metal)])
}
rain <- function(points) data.frame(coordinates(points), points$rainfall)
compare("sic97", rain(sic_obs), rain(sic_full[!sic_full$ID %in% sic_obs$ID, ]))
compare("sic2004", sic.val[c("x", "y", "dayx")], sic.test[c("x", "y", "dayx")])
lake <- function(points) data.frame(coordinates(points), points$V)
exhaustive <- lake(walker.exh)[seq(1, 78000, by = 37), ]
compare("walker", lake(walker), exhaustive[!paste(exhaustive[[1]], exhaustive[[2]]) %in% do.call(paste, lake(walker)[1:2]), ])
held <- seq_len(nrow(meuse)) %% 3 == 0
compare("meuse", meuse[!held, c("x", "y", "zinc")], meuse[held, c("x", "y", "zinc")])
