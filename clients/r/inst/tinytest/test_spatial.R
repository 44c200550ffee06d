source("setup.R", local = TRUE)
if (!nzchar(url)) exit_file("ACTORGEO_TEST_CLUSTER is not set")
if (Sys.getenv("ACTORGEO_TEST_SPATIAL") == "false") exit_file("ACTORGEO_TEST_SPATIAL is false")
home <- setwd(new_folder())
points <- function(table) sf::st_as_sf(table, coords = c("x", "y"), crs = 32636, remove = FALSE)
placed <- list(file = stations, crs = "EPSG:32636")

# Points carry their system, as data, targets or held-out rows.
held <- transform(grid, io = exp(altitude / 1000 + rnorm(25, sd = 0.15)))
expected <- krige(data = placed, targets = grid, validate = held)
fit <- krige(data = points(stations), targets = sf::st_transform(points(grid), 4326), validate = points(held))
expect_true(all(abs(fit$predictions$x - 33.1) < 0.2))
expect_equal(fit$predictions$mean, expected$predictions$mean, tolerance = 1e-6)
expect_identical(fit$validation, expected$validation)
expect_equal(unname(sf::st_coordinates(fit[["predictions.geojson"]])[, 1]), fit$predictions$x, tolerance = 1e-7)

# Rasters and polygons give the map of their files, which go with their sidecars.
relief <- terra::rast(
  nrows = 10, ncols = 20, extent = terra::ext(5e5, 52e4, 386e4, 387e4), crs = "EPSG:32636", vals = runif(200, 0, 900), names = "altitude"
)
terra::writeRaster(relief, "altitude.tif", datatype = "FLT8S")
disc <- sf::st_buffer(sf::st_sfc(sf::st_point(c(51e4, 3865e3)), crs = 32636), 6000)
sf::st_write(disc, "a disc.shp", quiet = TRUE)
files <- krige(data = placed, window = "a disc.shp", targets = list(rasters = c(altitude = "altitude.tif")))
expect_true(all(paste0("a disc.", c("shp", "dbf", "prj", "shx")) %in% names(files$run$inputs)))
cells <- terra::values(files$predictions)
expect_true(abs(sum(!is.na(cells[, "io_mean"])) - 104) <= 4)

by_terra <- krige(data = points(stations), window = terra::vect(disc), targets = relief)
expect_identical(terra::values(by_terra$predictions), cells)
expect_identical(terra::crs(by_terra$predictions, describe = TRUE)$code, "32636")
by_stars <- krige(data = placed, window = disc, targets = stars::read_stars("altitude.tif"))
earlier <- options(actorgeo.raster = "stars")
expect_equal(as.vector(by_stars$predictions[[1]]), as.vector(cells), tolerance = 0)
options(earlier)
repeated <- krige(data = placed, window = disc, targets = stars::read_stars("altitude.tif"))
expect_identical(repeated$run$started, by_stars$run$started, info = "The same objects make the same job")
expect_error(krige(data = placed, targets = list(rasters = list(altitude = c(relief, relief)))), "one raster here, not 2")

# NetCDF results are rasters too.
sf::gdal_utils("translate", "altitude.tif", "cube.nc", options = c("-of", "netCDF"))
writeLines('{"files": ["cube.nc"]}', "run.json")
expect_equal(as.vector(terra::values(actorgeo::read_results(".")$cube)), as.vector(terra::values(relief)))

# A pattern brings its window, holes and marks included, and an image keeps its orientation.
window <- spatstat.geom::owin(poly = list(list(x = c(0, 10, 10, 0), y = c(0, 0, 8, 8)), list(x = c(2, 2, 4, 4), y = c(2, 4, 4, 2))))
events <- spatstat.geom::ppp(runif(120, 0, 10), 8 * sqrt(runif(120)), c(0, 10), c(0, 8), marks = factor(rep(c("=a", "b"), 60)))[window]
quadrats <- remote("csr", data = events, by = "marks", simulations = 19)$quadrats
expect_equal(c(tapply(quadrats$area, quadrats$level, sum)[c("=a", "b")]), c("=a" = 76, b = 76))
expect_equal(sum(quadrats$observed), events$n)

events <- spatstat.geom::unmark(events)
spatstat.geom::Window(events) <- spatstat.geom::Frame(events)
north <- spatstat.geom::as.im(function(x, y) y, spatstat.geom::Frame(events), dimyx = c(80, 10))
slope <- function(...) remote("ppm", data = events, simulations = 0, ...)$parameters$estimate[2]
expect_equal(slope(trend = ~north, covariates = list(north = north)), slope(trend = ~y), tolerance = 0.02)
setwd(home)
