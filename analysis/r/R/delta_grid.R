# A grid for the continuous exponent D, which is made finer wherever the data call for it. A value
# of D stands for the cell around it, so that a sum over the fits, weighted by `step`, is an
# integral over D.

# The middles of the first cells, which together reach from 0.3 to 1.5.
all_deltas <- seq(0.325, 1.475, length.out = 24)
first_step <- all_deltas[2] - all_deltas[1]
# A cell is split in three if the score changes by more than this from it to a neighbour,
max_jump <- 3
# unless all of it is likely to score this much worse than the best fit.
negligible <- 10
max_splits <- 6

# A narrow peak may hide in a cell that scores badly, but then a neighbour scores far worse.
is_coarse <- function(cut, score) {
  between <- abs(diff(score)) * (diff(cut) == 0)
  jump <- pmax(c(between, 0), c(0, between))
  jump > max_jump & score - jump / 2 < min(score) + negligible
}

# A row for each fit that settles, by `cut` and then by `delta`, or NULL if none does. `fit` takes
# a cut-off and a D, and gives a list with `chi2` and `penalty`, or NULL. A single D is fixed.
over_delta <- function(fit, cuts, deltas) {
  fit_cell <- function(cut, delta, step) {
    found <- fit(cut, delta)
    if (!is.null(found)) replace(found, c("cut", "delta", "step"), list(cut, delta, step))
  }
  fit_cells <- function(...) {
    rows <- Filter(Negate(is.null), Map(fit_cell, ...))
    if (length(rows) > 0) list2DF(do.call(Map, c(c, rows)))
  }
  fits <- fit_cells(rep(cuts, each = length(deltas)), rep(deltas, length(cuts)), first_step)
  for (split in seq_len(if (is.null(fits)) 0 else max_splits)) {
    coarse <- is_coarse(fits$cut, fits$chi2 + fits$penalty)
    if (!any(coarse)) break
    fits$step[coarse] <- fits$step[coarse] / 3
    cells <- fits[coarse, c("cut", "delta", "step")]
    sides <- c(cells$delta - cells$step, cells$delta + cells$step)
    fits <- rbind(fits, fit_cells(rep(cells$cut, 2), sides, rep(cells$step, 2)))
    fits <- fits[order(fits$cut, fits$delta), ]
  }
  fits
}
