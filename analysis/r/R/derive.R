# Any function of the means, with its error.

# The formula sees an environment, which notes the means that it reads. Only their covariance is
# needed.
evaluate <- function(formula, means, labels) {
  read <- character()
  seen <- list2env(labels[setdiff(names(labels), names(means))], parent = emptyenv())
  lapply(names(means), function(name) {
    makeActiveBinding(name, function() {
      read <<- union(read, name)
      means[[name]]
    }, seen)
  })
  value <- formula(structure(seen, class = c("animals_means", "environment")))
  if (!is.numeric(value) || !isTRUE(is.finite(value))) {
    refuse("the formula must give one finite number, from: ", toString(sort(names(seen))))
  }
  list(value = unname(value), read = read)
}

# A plain environment gives NULL for an unknown name, which `sum` or `c` would drop in silence.
`[[.animals_means` <- function(x, name) {
  name <- as_stored(name, names(x))
  require_known(name, sort(names(x)), "the means and labels")
  get(name, x)
}

`$.animals_means` <- `[[.animals_means`

means_of <- function(result, group) {
  lines <- result$means[result$means$group == group, ]
  stats::setNames(lines$mean, lines$observable)
}

# The samples, value and error, from the moments that `moments_from` gives. NULL if it gives none.
derived <- function(result, formula, group, moments_from) {
  if (!is.function(formula)) refuse("a formula is a function, like function(m) m$height / 2")
  labels <- labels_of(result, group)
  means <- means_of(result, group)
  read <- evaluate(formula, means, labels)$read
  if (length(read) == 0) refuse("the formula reads no mean; write it like function(m) m$height / 2")
  moments <- moments_from(result, read, group)
  if (is.null(moments)) {
    return(NULL)
  }

  at <- function(values) evaluate(formula, replace(means, read, values), labels)$value
  covariance <- moments$covariance / moments$count
  steps <- pmax(1e-3 * sqrt(diag(covariance)), 1e-7 * abs(moments$mean), na.rm = TRUE)
  slopes <- sapply(seq_along(read), function(i) {
    move <- replace(0 * steps, i, steps[i])
    if (steps[i] > 0) (at(moments$mean + move) - at(moments$mean - move)) / (2 * steps[i]) else 0
  })
  list(samples = moments$count, value = at(moments$mean),
       error = sqrt(max(slopes %*% covariance %*% slopes, 0)))
}

derived_plainly <- function(result, formula, group) {
  found <- derived(result, formula, group, read_moments)
  if (is.null(found)) refuse("no animals of ", group, " have all that the formula reads")
  found
}

derive <- function(result, formula, ..., where = NULL) {
  found <- derived_plainly(result, formula, choose_group(result, combined(where, list(...))))
  unlist(found[c("value", "error")])
}

derive_all <- function(result, formula, ..., where = NULL) {
  groups <- intersect(groups_with(result, combined(where, list(...))), result$means$group)
  if (length(groups) == 0) refuse("no ensemble has these labels")
  found <- stacked(over_ensembles(result, groups, function(one) {
    list2DF(derived_plainly(one, formula, rownames(one$ensembles)))
  }))
  with_labels(labels_of(result, groups), found)
}
