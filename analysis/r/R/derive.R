# Values with errors: of any function of the means, and of the shape of a histogram.

# The formula sees an environment, which notes the means that it reads. Only their covariance is
# needed.
evaluate <- function(formula, means, labels) {
  read <- character()
  seen <- list2env(labels, parent = emptyenv())
  lapply(names(means), function(name) {
    makeActiveBinding(name, function() {
      read <<- union(read, name)
      means[[name]]
    }, seen)
  })
  value <- formula(seen)
  if (!is.numeric(value) || !isTRUE(is.finite(value))) {
    refuse("the formula must give one finite number, from: ", toString(sort(names(seen))))
  }
  list(value = unname(value), read = read)
}

derive <- function(result, formula, ...) {
  labels <- as.list(choose_parts(result, list(...))[1, result$labels])
  lines <- select(result$summary, labels)
  means <- stats::setNames(lines$mean, lines$observable)
  read <- evaluate(formula, means, labels)$read
  if (length(read) == 0) refuse("the formula reads no mean; write it like function(m) m$height / 2")
  moments <- read_moments(result, read, labels)
  if (is.null(moments)) refuse("no animals have all of: ", toString(read))

  at <- function(values) evaluate(formula, replace(means, read, values), labels)$value
  covariance <- moments$covariance / moments$count
  steps <- pmax(1e-3 * sqrt(diag(covariance)), 1e-7 * abs(moments$mean), na.rm = TRUE)
  slopes <- sapply(seq_along(read), function(i) {
    move <- replace(0 * steps, i, steps[i])
    if (steps[i] > 0) (at(moments$mean + move) - at(moments$mean - move)) / (2 * steps[i]) else 0
  })
  c(value = at(moments$mean), error = sqrt(max(slopes %*% covariance %*% slopes, 0)))
}

derive_all <- function(result, formula, ...) {
  require_known(names(list(...)), result$labels, "the labels that choose an ensemble")
  lines <- select(result$summary, list(...))
  if (nrow(lines) == 0) refuse("no ensemble has these labels")
  ensembles <- lines[!duplicated(lines[result$labels]), c(result$labels, "samples")]
  found <- sapply(seq_len(nrow(ensembles)), function(i) {
    do.call(derive, c(list(result, formula), ensembles[i, result$labels]))
  })
  data.frame(ensembles, t(found), row.names = NULL)
}

# Each error is the scatter of the first-order change that one sample makes, so it does not assume a
# normal distribution.
moment_ratios <- function(result, observable, ...) {
  bins <- read_histogram(result, observable, ...)
  mean_of <- function(terms) stats::weighted.mean(terms, as.double(bins$count))
  values <- bins$value + (bins$width - 1) / 2
  mean <- mean_of(values)
  deviation <- sqrt(mean_of((values - mean)^2))
  z <- (values - mean) / deviation
  spread <- deviation / mean
  third <- mean_of(z^3)
  fourth <- mean_of(z^4)
  changes <- list(spread = spread * ((z^2 - 1) / 2 - spread * z),
                  skewness = z^3 - third - 3 * z - 1.5 * third * (z^2 - 1),
                  kurtosis = z^4 - fourth - 4 * third * z - 2 * fourth * (z^2 - 1))
  errors <- sqrt(sapply(changes, function(change) mean_of(change^2)) / sum(bins$count))
  cbind(value = c(spread = spread, skewness = third, kurtosis = fourth - 3), error = errors)
}
