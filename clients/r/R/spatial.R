# Spatial objects as files, and raster files as objects.

as_features <- function(value) {
  require_package("sf", "pass this object")
  if (inherits(value, "owin")) value <- sf::st_as_sfc(value)
  sf::st_as_sf(value)
}

# The coordinates and the attributes. An attribute called x becomes x_attribute, as in a vector file.
point_table <- function(points) {
  attributes <- as.list(sf::st_drop_geometry(points))
  clashes <- tolower(names(attributes)) %in% c("x", "y")
  names(attributes)[clashes] <- paste0(names(attributes)[clashes], "_attribute")

  # This is several times as fast as st_coordinates. Each point has the same two to four numbers.
  coordinates <- matrix(as.double(unlist(sf::st_geometry(points), use.names = FALSE)), ncol = nrow(points))
  if (nrow(points) == 0) coordinates <- matrix(0, 2, 0)
  list2DF(c(list(x = coordinates[1, ], y = coordinates[2, ]), attributes))
}

outline_table <- function(window) {
  rings <- spatstat.geom::as.polygonal(window)$bdry
  do.call(rbind, Map(function(ring, number) data.frame(x = ring$x, y = ring$y, ring = number), rings, seq_along(rings)))
}

write_features <- function(features, path) {
  # A GeoPackage records when it was written. With a fixed date the same call is the same job, and so can resume.
  suppressMessages(sf::st_write(
    features, path,
    quiet = TRUE, layer_options = "SPATIAL_INDEX=NO", config_options = c(OGR_CURRENT_DATE = "2000-01-01T00:00:00.000Z")
  ))
}

# A raster's layers, by name.
raster_layers <- function(raster, key) {
  if (inherits(raster, "im")) {
    list(grid = raster)
  } else if (inherits(raster, "imlist")) {
    unclass(raster)
  } else if (inherits(raster, "SpatRaster")) {
    structure(lapply(seq_len(terra::nlyr(raster)), function(layer) raster[[layer]]), names = names(raster))
  } else {
    stars_layers(raster, key)
  }
}

stars_layers <- function(raster, key) {
  require_package("stars", "pass this object")
  raster <- stars::st_as_stars(raster)
  if (!identical(stars::st_raster_type(raster), "regular") && !identical(stars::st_raster_type(raster), "affine")) {
    refuse(dotted(key), ": this is not an even grid. Resample it with stars::st_warp.")
  }
  if (length(raster) == 1 && length(dim(raster)) == 3 && dim(raster)[3] > 1) raster <- split(raster, 3)
  if (prod(dim(raster)[-(1:2)]) > 1) refuse(dotted(key), ": the raster has more dimensions than x and y. Select one slice.")

  # stars names an attribute after its file.
  structure(lapply(seq_along(raster), function(layer) raster[layer]), names = sub("\\.tiff?$", "", names(raster)))
}

write_raster <- function(layer, path) {
  if (inherits(layer, "im")) {
    require_package("terra", "pass a pixel image")
    values <- matrix(as.double(layer$v), nrow(layer$v))
    north_up <- values[rev(seq_len(nrow(values))), , drop = FALSE]
    layer <- terra::rast(north_up, extent = terra::ext(layer$xrange, layer$yrange), crs = "")
  }
  if (inherits(layer, "stars")) {
    layer[[1]] <- array(as.double(layer[[1]]), dim(layer[[1]]))
    stars::write_stars(layer, path, type = "Float64", options = "TILED=YES")
  } else {
    # With its categories, a layer would be written as bytes.
    if (terra::is.factor(layer)) layer <- layer + 0
    terra::writeRaster(layer, path, datatype = "FLT8S", gdal = c("TILED=YES", "COMPRESS=NONE"), progress = 0)
  }
}

read_raster <- function(path) {
  package <- getOption("actorgeo.raster", if (nzchar(system.file(package = "terra"))) "terra" else "stars")
  if (identical(package, "terra")) {
    return(terra::rast(path))
  }
  require_package("stars", "read rasters, or else terra")
  stars::read_stars(path, quiet = TRUE)
}

read_features <- function(path) {
  require_package("sf", "read vector files")
  sf::st_read(path, quiet = TRUE, optional = TRUE)
}
