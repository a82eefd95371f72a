# The share per cell of a quantity that grows in proportion to the size, as the holes do.

# The powers of n in a n + b n^(1/2) + c.
linear_powers <- c(1, 0.5, 0)
# Further terms, which together can stand for any others that grow more slowly than n^(1/2).
further_powers <- c(0.375, 0.125, -0.25, -0.5, -1, -2)
# At the smallest size that is fitted, each of those is taken to be 0 +- this share of the mean.
further_linear_spread <- 0.0025
min_linear_sizes <- 4
# A fit is good if the chance of its chi-square is more than this share of the best one's.
good_chance <- 0.1

fit_linear <- function(result, observable = "holes", lattice = NULL, source = NULL,
                       control = TRUE, min_size = 8, ..., against = "size", where = NULL) {
  labels <- combined(where, list(lattice = lattice, source = source, ...))
  series <- size_series_of(result, observable, against)
  points <- points_to_fit(series, family_of(series, labels), control, min_size, min_linear_sizes)
  fit_slope(points$size, points$mean, points$stderr)
}

# A term that is left out biases the slope before it spoils the chi-square. So the fit starts at
# twice the smallest size from which the form fits. Each fit is judged beside the best, since one
# unlucky mean at a large size spoils them all.
fit_slope <- function(sizes, means, errors) {
  points <- as_points(sizes, means, errors)
  count <- nrow(points)
  if (count < min_linear_sizes) {
    refuse("too little data: a slope takes at least ", min_linear_sizes, " sizes")
  }
  fits <- lapply(1:(count - min_linear_sizes + 1), function(first) fit_line(points[first:count, ]))
  first_that <- function(holds) c(Filter(holds, fits), fits[length(fits)])[[1]]
  best <- max(sapply(fits, `[[`, "chance"))
  good <- first_that(function(fit) fit$chance > good_chance * best)
  first_that(function(fit) fit$min_size >= 2 * good$min_size)
}

fit_line <- function(points) {
  smallest <- points$size[1]
  powers <- outer(points$size / smallest, c(linear_powers, further_powers), `^`)
  allowance <- further_linear_spread * max(abs(points$mean[1]), points$stderr[1])
  stiffness <- rep(c(0, 1 / allowance), c(length(linear_powers), length(further_powers)))
  found <- solve_stiffly(powers / points$stderr, points$mean / points$stderr, stiffness)
  points$fitted <- c(powers %*% found$solution)
  chi2 <- sum(c((points$fitted - points$mean) / points$stderr, stiffness * found$solution)^2)
  dof <- nrow(points) - length(linear_powers)
  fit <- list(slope = found$solution[1] / smallest,
              error = found$errors[1] / smallest * sqrt(max(1, chi2 / dof)),
              min_size = smallest, chi2 = chi2, dof = dof,
              chance = stats::pchisq(chi2, dof, lower.tail = FALSE), points = points)
  fit$density <- fit$slope
  fit$warning_codes <- "poor-fit"[fit$chance < 0.01]
  structure(fit, class = "animals_linear_fit")
}
