# Result files as data frames. Only the summary is read at first, and no file is kept open.

read_result <- function(paths, accept_changed_code = FALSE) {
  if (length(paths) == 0) refuse("name at least one result file")
  if (!isTRUE(accept_changed_code) && !isFALSE(accept_changed_code)) {
    refuse("'accept_changed_code' is TRUE or FALSE; give several files as c(\"a.h5\", \"b.h5\")")
  }
  files <- lapply(normalizePath(unlist(paths), mustWork = FALSE), read_one)
  check_same_kind(files)
  if (!accept_changed_code) check_same_code(files)
  about <- gathered(files, "file")
  parts <- gathered(files, "parts")
  label_keys <- unlist(lapply(files, `[[`, "label_keys"))
  for (same in split(parts, parts$group)) check_poolable(same, about, label_keys)

  # The rows of `ensembles` are named by their groups.
  ensembles <- gathered(files, "ensembles")[!duplicated(parts$group), , drop = FALSE]
  rownames(ensembles) <- unique(parts$group)
  ensembles <- ensembles[do.call(order, unname(ensembles)), , drop = FALSE]

  lines <- gathered(files, "lines")
  by_mean <- lapply(split(lines, keys_of(lines[c("group", "observable")])), independent)
  pooled <- lapply(by_mean, function(same) {
    data.frame(same[1, c("group", "observable")], samples = sum(same$samples),
               pool(same$samples, same$mean, same$stderr), exact = same$exact[1])
  })
  means <- stacked(c(list(lines[0, c("group", value_columns)]), pooled))
  means <- means[order(match(means$group, rownames(ensembles))), ]
  summary <- list2DF(c(labels_of(list(ensembles = ensembles), means$group), means[value_columns]))

  stored <- stored_findings(parts, names_files = nrow(about) > 1)
  from_pooling <- lapply(by_mean, findings_about_means, parts, ensembles, about$kind[1])
  found <- stacked(c(list(stored), from_pooling))
  issue(found)
  result <- list(summary = summary, files = about, warnings = found$text,
                 warning_codes = found$code,
                 plugins = gathered(files, "plugins"), labels = names(ensembles),
                 ensembles = ensembles, means = means, parts = parts, lines = lines,
                 identities = stats::setNames(lapply(files, `[[`, "identity"), about$path))
  structure(result, class = "animals_result")
}

labels_of <- function(result, groups) as.list(result$ensembles[groups, , drop = FALSE])

kind_of <- function(result) contents_of(result)$kind[1]

# The result is NULL for a user's table.
is_built_in <- function(result, observable) {
  !identical(kind_of(result), "custom") && !observable %in% result$plugins$name
}

groups_with <- function(result, labels) {
  if (!inherits(result, "animals_result")) {
    refuse("give what read_result returned first; a label such as r goes in where = list(r = 1)")
  }
  rownames(result$ensembles)[places_of(result$ensembles, labels)]
}

# The group of the one ensemble that has these labels.
choose_group <- function(result, labels) {
  groups <- groups_with(result, labels)
  if (length(groups) != 1) {
    refuse("choose one ensemble, as in size = 1024 or where = list(size = 1024), from: ",
           toString(if (length(groups) > 0) groups else rownames(result$ensembles), 200))
  }
  groups
}

# Of one ensemble, which must have these observables among them.
parts_of <- function(result, group, scalars = NULL) {
  parts <- result$parts[result$parts$group == group, ]
  require_known(scalars, unlist(parts$scalars), "the scalar observables measured")
  parts
}

scalars_of <- function(parts) sort(unique(unlist(parts$scalars)))

having <- function(parts, observables) {
  has_all <- function(...) all(observables %in% c(...))
  independent(parts[mapply(has_all, parts$scalars, parts$profiles), ])
}

# A table of parts for each seed, with the most samples first.
by_seed <- function(parts) {
  seeds <- paste(parts$sampler, parts$seed)
  tables <- unname(split(parts, factor(seeds, unique(seeds))))
  lapply(tables, function(same) same[order(-same$samples), ])
}

# Calls read(member, part) for each part that has this member.
read_members <- function(result, parts, name, read) {
  found <- lapply(seq_len(nrow(parts)), function(i) {
    with_part(result, parts[i, ], function(group) {
      if (group$path_valid(name)) read(group[[name]], parts[i, ])
    })
  })
  Filter(Negate(is.null), found)
}

rows_of <- function(result, part, wanted, first, count) {
  with_part(result, part, function(group) {
    wanted <- if (group$exists("samples")) intersect(wanted, names(group[["samples"]]))
    if (length(wanted) == 0) {
      return(NULL)
    }
    row <- seq(first, length.out = max(min(count, part$samples - first), 0))
    index <- row
    if (group$exists("indices")) { # a snapshot may skip samples
      runs <- read_table(group[["indices"]])
      starts <- cumsum(runs$count) - runs$count
      index <- row + (runs$first - starts)[findInterval(row, starts)]
    }
    read_column <- function(name) if (length(row) > 0) group[["samples"]][[name]][row + 1] else row
    # No observable can have the name .index.
    list2DF(c(list(.index = index), sapply(wanted, read_column, simplify = FALSE)))
  })
}

# Each column comes from the first of one seed's parts that has it.
merged_rows <- function(result, same, wanted, first, count) {
  table <- NULL
  for (i in seq_len(nrow(same))) {
    more <- rows_of(result, same[i, ], setdiff(wanted, names(table)), first, count)
    if (!is.null(more)) table <- if (is.null(table)) more else merge(table, more, by = ".index")
  }
  table[c(".index", intersect(wanted, names(table)))]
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
  if (NROW(table) > 0 && all(observables %in% names(table))) {
    list2DF(c(list(.seed = rep(same$seed[1], nrow(table))), table))
  }
}

read_rows <- function(result, ..., observables = NULL, first = 0, count = Inf, where = NULL) {
  require_one(first = first, count = count)
  span <- c(first, count)
  if (!is.numeric(span) || any(span < 0, span != round(span), first == Inf)) {
    refuse("'first' and 'count' must be whole numbers from 0 up")
  }
  labels <- combined(where, list(...))
  # A label that is given several values gets a column.
  several <- names(labels)[lengths(labels) > 1]
  groups <- groups_with(result, labels)
  keys <- keys_of(result$ensembles[groups, several, drop = FALSE])
  if (length(groups) == 0 || anyDuplicated(keys)) choose_group(result, labels) # which refuses
  tables <- lapply(groups, function(group) {
    rows <- stacked(lapply(by_seed(parts_of(result, group, observables)), function(same) {
      joined_rows(result, same, observables, first, count)
    }))
    if (is.null(rows)) refuse(group, " has no such rows; 'record: samples' keeps them")
    names(rows)[1:2] <- vapply(c("seed", "index"), unused, "", c(several, names(rows)))
    labelled(rows, labels_of(result, group)[several])
  })
  stacked(tables)
}

# Of all seeds. NULL if there are none.
pooled_rows <- function(result, parts, observables) {
  stacked(lapply(by_seed(parts), function(same) joined_rows(result, same, observables)))
}

read_histogram <- function(result, observable, ..., where = NULL) {
  group <- choose_group(result, combined(where, list(...)))
  require_one(observable = observable)
  bins <- pooled_histogram(result, parts_of(result, group, observable), observable)
  if (is.null(bins)) refuse(observable, " is no whole number, so it has no histogram")
  bins
}

# NULL if there is none.
pooled_histogram <- function(result, parts, observable) {
  name <- paste0("histograms/", observable)
  read <- function(group, part) {
    data.frame(read_table(group), width = hdf5r::h5attr(group, "bin_width"))
  }
  bins <- do.call(rbind, read_members(result, having(parts, observable), name, read))
  if (is.null(bins)) {
    return(NULL)
  }
  width <- max(bins$width)
  bins$value <- bins$value %/% width * width
  values <- sort(unique(bins$value))
  counts <- rowsum(bins$count, match(bins$value, values))
  data.frame(value = values, count = c(counts), width = width)
}

# How many single sizes, layers or fibres each bin stands for.
places_in <- function(bins, name, result, group) {
  places <- bins$upper - bins$lower + 1
  switch(if (is_built_in(result, name)) name else "a user's",
    # Each distance but 0 is a fibre on either side.
    profile_across = 2 * places - (bins$lower == 0),
    component_sizes = pmin(bins$upper, labels_of(result, group)$size) - bins$lower + 1,
    # Their bins are scales, and divide nothing up.
    box_counts = ,
    mass_within = NA * places,
    places
  )
}

read_profile <- function(result, name, ..., where = NULL) {
  group <- choose_group(result, combined(where, list(...)))
  require_one(name = name)
  parts <- parts_of(result, group)
  require_known(name, unlist(parts$profiles), "the profiles")
  member <- paste0("profiles/", name)
  tables <- read_members(result, having(parts, name), member, function(group, part) {
    list(bins = read_table(group), samples = part$samples)
  })
  samples <- sapply(tables, `[[`, "samples")
  tables <- lapply(tables, `[[`, "bins")
  bins <- tables[[which.max(sapply(tables, nrow))]][c("lower", "upper")]
  padded <- function(column) {
    pad <- function(table) c(table[[column]], rep(0, nrow(bins) - nrow(table)))
    do.call(rbind, lapply(tables, pad))
  }
  pooled <- pool(samples, padded("mean"), padded("stderr"))
  places <- places_in(bins, name, result, group)
  cbind(bins, pooled, density = pooled$mean / places, density_stderr = pooled$stderr / places)
}

# Of one seed's animals. Observables from different files can be related only by their rows.
moments_of <- function(same, result, observables) {
  stored <- read_members(result, having(same, observables), "covariance", function(dataset, part) {
    names <- hdf5r::h5attr(dataset, "names")
    covariance <- matrix(dataset$read(), length(names), dimnames = list(names, names))
    lines <- result$lines[result$lines$group == part$group & result$lines$path == part$path, ]
    covariance[is.na(covariance)] <- 0 # from a single sample
    list(count = part$samples, mean = lines$mean[match(observables, lines$observable)],
         scatter = (part$samples - 1) * covariance[observables, observables, drop = FALSE])
  })
  if (length(stored) > 0) {
    return(stored[[1]])
  }
  rows <- if (nrow(same) > 1) joined_rows(result, same, observables)[observables]
  if (NROW(rows) > 1) {
    list(count = nrow(rows), mean = unname(colMeans(rows)),
         scatter = (nrow(rows) - 1) * stats::cov(rows))
  }
}

# The count, means and covariance of the samples that have all these observables, or NULL.
read_moments <- function(result, observables, group) {
  seeds <- by_seed(parts_of(result, group, observables))
  parts <- Filter(Negate(is.null), lapply(seeds, moments_of, result, observables))
  if (length(parts) == 0) {
    return(NULL)
  }
  total_of <- function(term) Reduce(`+`, lapply(parts, term))
  count <- total_of(function(part) part$count)
  mean <- total_of(function(part) part$count * part$mean) / count
  scatter <- total_of(function(part) part$scatter + part$count * tcrossprod(part$mean - mean))
  dimnames(scatter) <- list(observables, observables)
  list(count = count, mean = mean, covariance = scatter / (count - 1))
}

read_covariance <- function(result, ..., observables = NULL, where = NULL) {
  group <- choose_group(result, combined(where, list(...)))
  if (is.null(observables)) observables <- scalars_of(parts_of(result, group))
  moments <- read_moments(result, observables, group)
  if (is.null(moments)) refuse("no animals have all of: ", toString(observables))
  moments$covariance
}
