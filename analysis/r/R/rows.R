# A row for each sample, joined from the files that hold them. No observable can have the names
# .seed and .index, which the columns of the package have until they are given to the user.

rows_of <- function(result, part, wanted, first, count) {
  path_to <- function(...) paste(part$group, ..., sep = "/")
  with_file_of(result, part, function(file) {
    wanted <- intersect(wanted, part$scalars[[1]])
    if (length(wanted) == 0 || !file$exists(path_to("samples"))) {
      return(NULL)
    }
    row <- seq(first, length.out = max(min(count, part$samples - first), 0))
    index <- row
    if (file$exists(path_to("indices"))) { # a snapshot may skip samples
      runs <- with_member(file, path_to("indices"), read_table)
      starts <- cumsum(runs$count) - runs$count
      index <- row + (runs$first - starts)[findInterval(row, starts)]
    }
    read <- if (length(row) == part$samples) values_of else function(dataset) dataset[row + 1]
    column_of <- function(name) {
      if (length(row) > 0) with_member(file, path_to("samples", name), read) else row
    }
    list2DF(c(list(.index = index), sapply(wanted, column_of, simplify = FALSE)))
  })
}

# Each column comes from the first of one seed's parts that has it.
merged_rows <- function(result, same, wanted, first, count) {
  table <- NULL
  for (i in seq_len(nrow(same))) {
    more <- rows_of(result, rows_at(same, i), setdiff(wanted, names(table)), first, count)
    if (!is.null(more)) table <- if (is.null(table)) more else side_by_side(table, more)
  }
  table[c(".index", intersect(wanted, names(table)))]
}

# Of the samples that are in both.
side_by_side <- function(left, right) {
  places <- match(left$.index, right$.index, 0)
  list2DF(c(rows_at(left, places > 0), rows_at(right[-1], places)))
}

# Of one seed's animals that have all the observables, or all that are kept. NULL if there are none.
joined_rows <- function(result, same, observables, first = 0, count = Inf) {
  wanted <- if (is.null(observables)) scalars_of(same) else observables
  if (nrow(same) > 1 && any(result$files$partial[result$files$path %in% same$path])) {
    # The rows of a snapshot do not line up with another file's, so they are cut after joining.
    table <- merged_rows(result, same, wanted, 0, Inf)
    place <- seq_len(NROW(table))
    table <- table[place > first & place <= first + count, ]
  } else {
    table <- merged_rows(result, same, wanted, first, count)
  }
  if (NROW(table) > 0 && all(observables %in% names(table))) table
}

# Of all seeds. NULL if there are none.
pooled_rows <- function(result, parts, observables) {
  stacked(lapply(by_seed(parts), function(same) joined_rows(result, same, observables)))
}

# For each seed of one ensemble that has rows: the `group`, the `seed` and the `rows`.
rows_by_seed <- function(one, observables, first = 0, count = Inf) {
  group <- rownames(one$ensembles)
  pieces <- lapply(by_seed(parts_of(one, group, observables)), function(same) {
    rows <- joined_rows(one, same, observables, first, count)
    if (!is.null(rows)) list(group = group, seed = same$seed[1], rows = rows)
  })
  pieces <- Filter(Negate(is.null), pieces)
  if (length(pieces) == 0) refuse(group, " has no such rows; 'record: samples' keeps them")
  pieces
}

# Many such pieces as one table, with these labels and observables. The columns that only repeat a
# value are made last, since many small copies of them would cost more than the reading.
table_of_rows <- function(result, pieces, labels, observables = NULL) {
  each <- function(name) unname(lapply(pieces, `[[`, name))
  counts <- vapply(each("rows"), nrow, 0L)
  rows <- stacked(each("rows"))
  if (is.null(observables)) observables <- names(rows)[-1]
  rows[setdiff(observables, names(rows))] <- NA
  numbering <- list(seed = rep(unlist(each("seed")), counts), index = rows$.index)
  names(numbering) <- vapply(names(numbering), unused, "", c(labels, observables))
  front <- lapply(labels_of(result, unlist(each("group")))[labels], rep, counts)
  names(front) <- vapply(labels, unused, "", observables)
  list2DF(c(front, numbering, rows[observables]))
}

read_rows <- function(result, ..., observables = NULL, first = 0, count = Inf, where = NULL) {
  require_one(first = first, count = count)
  span <- c(first, count)
  if (!is.numeric(span) || any(span < 0, span != round(span), first == Inf)) {
    refuse("'first' and 'count' must be whole numbers from 0 up")
  }
  labels <- combined(where, list(...))
  groups <- groups_with(result, labels)
  # A label that is given several values gets a column.
  several <- as_stored(names(labels)[lengths(labels) > 1], result$labels)
  keys <- keys_of(result$ensembles[groups, several, drop = FALSE])
  if (length(groups) == 0 || anyDuplicated(keys)) choose_group(result, labels) # which refuses
  observables <- stored_names(result, observables)
  pieces <- over_ensembles(result, groups, rows_by_seed, observables, first, count)
  table_of_rows(result, do.call(c, pieces), as.character(several))
}
