# One sum of powers of n, fitted to means above a cut-off.

max_steps <- 25

# Least squares in which each parameter is also taken to be 0, with an error of 1 / its stiffness.
# `freedom` is how many parameters the data fix.
solve_stiffly <- function(design, target, stiffness) {
  count <- ncol(design)
  norms <- sqrt(colSums(design^2))
  norms[norms == 0] <- 1 # a parameter that the data do not see stays 0
  ridge <- stiffness / norms + 1e-12 # two terms may coincide
  system <- rbind(design / rep(norms, each = nrow(design)), diag(ridge, count))
  found <- stats::.lm.fit(system, c(target, numeric(count)), tol = 0)
  errors <- sqrt(rowSums(backsolve(found$qr, diag(count), count)^2))
  list(solution = found$coefficients / norms, errors = errors / norms,
       freedom = count - sum((ridge * errors)^2))
}

# Of the straight line on log-log axes.
slope_of <- function(points) {
  weights <- (points$mean / points$stderr)^2
  stats::lm.wfit(cbind(1, log(points$size)), log(abs(points$mean)), weights)$coefficients[[2]]
}

# Weighted least squares on the points that are `kept`, starting from the exponent `nu`. NULL if it
# does not settle. At the cut-off, each term but the first is taken to be 0, with an error of its
# spread times the mean there. `strain` is what that adds to the chi-square.
fit_powers <- function(terms, delta, points, kept, spreads, nu, is_free) {
  log_n <- log(points$size)
  errors <- points$stderr[kept]
  target <- points$mean[kept] / errors
  growing <- points$mean # the terms that depend on nu
  last <- length(growing)
  for (step in seq_len(max_steps)) {
    powers <- exp(tcrossprod(log_n, terms %*% c(nu, if (is.na(delta)) 0 else delta, 1)))
    design <- cbind(growing * log_n * is_free, powers)[kept, ] / errors
    if (!all(is.finite(design^2))) break
    stiffness <- c(0, 0, (powers[kept[1], ] / (spreads * points$mean[kept[1]]))[-1])
    found <- solve_stiffly(design, target, stiffness)
    solution <- found$solution
    growing <- c(powers %*% (solution[-1] * terms[, 1]))
    nu <- nu + max(min(solution[1], 0.1), -0.1)
    is_settled <- !is_free | (step > 1 & abs(solution[1]) < 1e-4 * found$errors[1])
    if (isTRUE(is_settled)) {
      # Where the first term does not lead, nu is not the exponent of the growth.
      if (abs(powers[last, 1] * solution[2] / points$mean[last] - 1) >= 0.5) break
      return(list(delta = delta, exponent = nu, error = found$errors[1] * is_free,
                  amplitude = solution[2], amplitude_error = found$errors[2],
                  correction = solution[3], correction_error = found$errors[3],
                  chi2 = sum((target - design %*% solution)^2),
                  strain = sum((stiffness * solution)^2),
                  dof = round(length(kept) - found$freedom),
                  curve = list(c(powers %*% solution[-1]))))
    }
  }
  NULL
}
