# GpGp's anisotropic exponential with 30 neighbours, fitted to the training pixels and scored on the test pixels.
suppressMessages(library(GpGp))
folder <- commandArgs(trailingOnly = TRUE)[1]
train <- read.csv(file.path(folder, "train.csv"))
test <- read.csv(file.path(folder, "test.csv"))
places <- function(rows) as.matrix(rows[c("lon", "lat")])
set.seed(1)
fit <- fit_model(train$temp, places(train), cbind(1, places(train)), "exponential_anisotropic2D", m_seq = c(10, 30), silent = TRUE)
predicted <- predictions(fit, places(test), cbind(1, places(test)), m = 30)
cat("loglik", format(fit$loglik, digits = 9), "\n")
cat("rmse", sqrt(mean((predicted - test$temp)^2)), "\n")
