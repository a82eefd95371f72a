# How often each pair of values of two observables occurred, from the rows.

read_joint_histogram <- function(result, x, y, ..., bins = 50, scale = NULL, where = NULL) {
  require_one(x = x, y = y, bins = bins)
  if (x == y) refuse("give two different observables")
  if (!is.numeric(bins) || bins < 1 || bins > 2^26 || bins != round(bins)) {
    refuse("'bins' must be a whole number from 1 to 2^26")
  }
  labels <- combined(where, list(...))
  if ("scale" %in% result$labels && !isTRUE(scale %in% scale_names)) { # a user's own parameter
    labels <- combined(labels, list(scale = scale))
    scale <- NULL
  }
  group <- choose_group(result, labels)
  require_scale(scale, result)
  require_single_states(result, parts_of(result, group))
  names <- stored_names(result, c(x, y))
  rows <- read_rows(result, observables = names, where = labels)[names]
  joint_histogram_of(rows, bins, scale, labels_of(result, group))
}

joint_histogram_of <- function(rows, bins, scale, labels) {
  axes <- lapply(rows, binned, bins)
  cells <- rle(sort(axes[[1]]$places * bins + axes[[2]]$places))
  tiles <- Map(function(axis, places, values) {
    tile <- list(edge = axis$start + axis$step * places, side = axis$step)
    if (is.null(scale)) tile else rescaled(tile, values, scale, labels)
  }, axes, list(cells$values %/% bins, cells$values %% bins), rows)
  sides <- lapply(tiles, `[[`, "side")
  added <- data.frame(unname(sides), count = cells$lengths, probabilities(cells$lengths))
  if (!is.null(scale)) added$density <- added$probability / (sides[[1]] * sides[[2]])
  names(added)[1:2] <- paste0(names(rows), "_step")
  names(added) <- vapply(names(added), unused, "", names(rows))
  list2DF(c(lapply(tiles, `[[`, "edge"), added))
}

# A whole number fills the step around it, and the bins stop at the outermost values.
rescaled <- function(tile, values, name, labels) {
  scale <- scale_of(name, mean(values), stats::sd(values), labels)
  if (!isTRUE(scale$unit != 0)) refuse("the scale '", name, "' divides by 0 for this ensemble")
  ends <- cbind(tile$edge, tile$edge + tile$side)
  if (all(values == round(values))) ends <- pmin(ends, max(values) + 1) - 0.5
  ends <- scaled(ends, scale)
  list(edge = pmin(ends[, 1], ends[, 2]), side = abs(ends[, 2] - ends[, 1]))
}

# With so many points of a grid in each bin, it hardly matters that some bins have one more.
fine_grid <- 100

# Values on a grid get whole steps, or some bins would hold more points than others.
binned <- function(values, most) {
  start <- as.double(min(values))
  span <- max(values) - start
  is_whole <- all(values == round(values))
  spacing <- if (is_whole) 0 else grid_step_of(list(values = sort(unique(values)), bin_width = 1))
  if (spacing > 0 && span / spacing < fine_grid * most) { # each point fills the step around it
    steps <- round((values - start) / spacing)
    points <- max(steps) %/% most + 1
    return(list(start = start - spacing / 2, step = points * spacing, places = steps %/% points))
  }
  step <- if (is_whole) span %/% most + 1 else span / most
  if (step == 0) step <- 1
  list(start = start, step = step, places = pmin(floor((values - start) / step), most - 1))
}
