# Checks on arguments, and choosing ensembles by their labels. A user's label may have any name, so
# labels never share a table with the package's own columns, and are never passed as arguments.

refuse <- function(...) stop(..., call. = FALSE)

require_known <- function(names, known, what) {
  unknown <- setdiff(names, known)
  if (length(unknown) > 0) {
    refuse("'", unknown[1], "' is not among ", what, ": ", toString(unique(known)))
  }
}

# An accented letter may be one character or two, which look the same. Base R cannot convert one
# spelling to the other, but it sorts them as equal wherever it collates with the library ICU.
as_stored <- function(names, known) {
  for (i in which(is.character(names) & !names %in% known)) {
    alike <- unique(known[which(known <= names[i] & known >= names[i])])
    if (length(alike) == 1) names[i] <- alike
  }
  names
}

# R would recycle a longer vector, or use its first value alone.
require_one <- function(...) {
  given <- list(...)
  for (name in names(given)) {
    value <- given[[name]]
    if (length(value) != 1 || (!is.function(value) && is.na(value))) {
      refuse("'", name, "' takes one value, and not ", deparse1(value))
    }
  }
}

# `where` can hold any label, even one that is called like an argument, or like the start of one.
combined <- function(where, keywords) {
  labels <- Filter(Negate(is.null), c(as.list(where), keywords))
  if (sum(nzchar(unique(names(labels)))) < length(labels)) {
    refuse("give each label once and by name, as in size = 64 or where = list(size = 64)")
  }
  labels
}

# The stored value that is meant: 0.1 + 0.2 means 0.3.
nearest <- function(value, known) {
  if (is.factor(value)) value <- as.character(value)
  if (!is.numeric(known) || value %in% known) {
    return(as_stored(value, if (is.character(known)) known))
  }
  number <- suppressWarnings(as.double(value))
  best <- known[which.min(abs(known - number))]
  # The steps of a range add up their rounding errors.
  at_zero <- max(1e-15 * abs(known), 1e-12 * min(max(abs(known)), 1))
  rounding <- if (isTRUE(best * number == 0)) at_zero else 1e-12 * abs(best)
  if (isTRUE(abs(best - number) <= rounding)) best else value
}

# The rows of a table of labels that have these values. Each of several values must choose some.
places_of <- function(table, labels) {
  names(labels) <- as_stored(names(labels), names(table))
  require_known(names(labels), names(table), "the labels that choose an ensemble")
  wanted <- Map(function(values, known) unlist(lapply(values, nearest, known)),
                labels, table[names(labels)])
  matches_each_label <- Map(`%in%`, table[names(labels)], wanted)
  places <- which(Reduce(`&`, matches_each_label, rep(TRUE, nrow(table))))
  for (name in names(wanted)[length(places) > 0]) {
    lost <- setdiff(wanted[[name]], table[[name]][places])
    if (length(lost) > 0) refuse("no ensemble matches ", name, " = ", lost[1])
  }
  places
}

# A string for each row, which differs whenever the rows do.
keys_of <- function(table) {
  spell <- function(column) {
    if (is.numeric(column)) sprintf("%.17g", column) else encodeString(as.character(column))
  }
  do.call(paste, c(list(character(nrow(table))), unname(lapply(table, spell)), sep = "\n"))
}

# For each row, such as "square, point" or "coins, bias=0.5".
names_of <- function(table) {
  spell <- function(name) {
    is_naming <- name %in% c("experiment", "lattice", "source") && !is.numeric(table[[name]])
    paste0(if (!is_naming) paste0(name, "="), table[[name]])
  }
  do.call(paste, c(lapply(names(table), spell), sep = ", "))
}

# For a column that the package adds beside those that a user has named.
unused <- function(name, taken) if (name %in% taken) unused(paste0(name, "_"), taken) else name

# With a column for each label, in front of its own.
labelled <- function(table, labels) {
  names(labels) <- vapply(names(labels), unused, "", names(table))
  list2DF(c(lapply(labels, rep_len, nrow(table)), table))
}

# A user's label keeps its name, and the package's own column gives way.
with_labels <- function(labels, table) {
  labelled(stats::setNames(table, vapply(names(table), unused, "", names(labels))), labels)
}
