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
  shared <- parts[parts$group %in% parts$group[duplicated(parts$group)], ]
  for (same in split(shared, shared$group)) check_poolable(same, about, label_keys)

  # The rows of `ensembles` are named by their groups.
  ensembles <- gathered(files, "ensembles")[!duplicated(parts$group), , drop = FALSE]
  rownames(ensembles) <- unique(parts$group)
  ensembles <- ensembles[do.call(order, unname(ensembles)), , drop = FALSE]

  lines <- gathered(files, "lines")
  distinct <- independent(lines, c("group", "observable"))
  pools <- as.integer(factor(keys_of(distinct[c("group", "observable")])))
  places <- split(seq_along(pools), pools)
  pooled <- rows_at(distinct, vapply(places, min, 0L))
  pooled[c("samples", "mean", "stderr")] <-
    pool(distinct$samples, distinct$mean, distinct$stderr, pools)
  means <- pooled[c("group", value_columns)]
  means <- means[order(match(means$group, rownames(ensembles))), ]
  summary <- list2DF(c(labels_of(list(ensembles = ensembles), means$group), means[value_columns]))

  stored <- stored_findings(parts, names_files = nrow(about) > 1)
  from_pooling <- findings_about_means(pooled, distinct, places, parts, ensembles, about$kind[1])
  found <- stacked(list(stored, from_pooling))
  issue(found)
  result <- list(summary = summary, files = about, warnings = found$text,
                 warning_codes = found$code,
                 plugins = gathered(files, "plugins"), labels = names(ensembles),
                 ensembles = ensembles, means = means, parts = parts, lines = lines,
                 identities = stats::setNames(lapply(files, `[[`, "identity"), about$path))
  structure(result, class = "animals_result")
}

labels_of <- function(result, groups) as.list(result$ensembles[groups, , drop = FALSE])

stored_names <- function(result, names) {
  as_stored(names, c(result$means$observable, unlist(result$parts$profiles)))
}

# Of an observable, which is given as in `observable = "height"`.
one_name <- function(result, ...) {
  require_one(...)
  stored_names(result, ..1)
}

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
  parts <- result$parts
  if (!all(parts$group == group)) parts <- parts[parts$group == group, ]
  require_known(scalars, unlist(parts$scalars), "the scalar observables measured")
  parts
}

# A result for each ensemble, so that reading one does not search all the others.
each_alone <- function(result, groups) {
  names <- c("parts", "lines", "means")
  rows <- lapply(result[names], function(table) {
    split(seq_len(nrow(table)), factor(table$group, groups))
  })
  places <- match(groups, rownames(result$ensembles))
  lapply(seq_along(groups), function(i) {
    result[names] <- Map(rows_at, result[names], lapply(rows, `[[`, i))
    result$ensembles <- structure(rows_at(result$ensembles, places[i]), row.names = groups[i])
    result
  })
}

# Calls read(one, ...) on each of those, and opens each file only once.
over_ensembles <- function(result, groups, read, ...) {
  result <- with_files_kept(result)
  on.exit(close_kept(result))
  lapply(each_alone(result, groups), read, ...)
}

scalars_of <- function(parts) sort(unique(unlist(parts$scalars)))

having <- function(parts, observables) {
  has_all <- function(...) all(observables %in% c(...))
  independent(parts[mapply(has_all, parts$scalars, parts$profiles), ])
}

# A table of parts for each seed, with the most samples first.
by_seed <- function(parts) {
  if (nrow(parts) == 1) {
    return(list(parts))
  }
  seeds <- paste(parts$sampler, parts$seed)
  tables <- unname(split(parts, factor(seeds, unique(seeds))))
  lapply(tables, function(same) same[order(-same$samples), ])
}

# Calls read(member, part) for each part that has this member.
read_members <- function(result, parts, name, read) {
  found <- lapply(seq_len(nrow(parts)), function(i) {
    part <- rows_at(parts, i)
    path <- paste0(part$group, "/", name)
    with_file_of(result, part, function(file) {
      if (file$path_valid(path)) with_member(file, path, function(member) read(member, part))
    })
  })
  Filter(Negate(is.null), found)
}

read_histogram <- function(result, observable, ..., where = NULL) {
  group <- choose_group(result, combined(where, list(...)))
  observable <- one_name(result, observable = observable)
  bins <- pooled_histogram(result, parts_of(result, group, observable), observable)
  if (is.null(bins)) refuse(observable, " is no whole number, so it has no histogram")
  bins
}

# NULL if there is none.
pooled_histogram <- function(result, parts, observable) {
  if (contents_with(result, parts)$chain_means) {
    runs <- rle(sort(stored_states(result, parts, observable)[[observable]]))
    is_whole <- all(runs$values == round(runs$values))
    return(if (is_whole) data.frame(value = runs$values, count = runs$lengths, width = 1))
  }
  name <- paste0("histograms/", observable)
  read <- function(group, part) {
    data.frame(read_table(group), width = attribute_of(group, "bin_width"))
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
  name <- one_name(result, name = name)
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
    unlist(lapply(tables, function(table) c(table[[column]], rep(0, nrow(bins) - nrow(table)))))
  }
  pooled <- pool(rep(samples, each = nrow(bins)), padded("mean"), padded("stderr"),
                 rep(seq_len(nrow(bins)), length(tables)))[c("mean", "stderr")]
  places <- places_in(bins, name, result, group)
  cbind(bins, pooled, density = pooled$mean / places, density_stderr = pooled$stderr / places)
}

# Of one seed's animals. Observables from different files can be related only by their rows.
moments_of <- function(same, result, observables) {
  stored <- read_members(result, having(same, observables), "covariance", function(dataset, part) {
    names <- attribute_of(dataset, "names")
    covariance <- matrix(values_of(dataset), length(names), dimnames = list(names, names))
    lines <- result$lines[result$lines$group == part$group & result$lines$path == part$path, ]
    covariance[is.na(covariance)] <- 0 # from a single sample
    list(count = part$samples, mean = lines$mean[match(observables, lines$observable)],
         scatter = (part$samples - 1) * covariance[observables, observables, drop = FALSE])
  })
  if (length(stored) > 0) {
    return(stored[[1]])
  }
  rows <- if (nrow(same) > 1) joined_rows(result, same, observables)[observables]
  if (NROW(rows) > 0) {
    list(count = nrow(rows), mean = unname(colMeans(rows)),
         scatter = crossprod(scale(rows, scale = FALSE)))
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
  count <- sum(unlist(lapply(parts, `[[`, "count")))
  mean <- total_of(function(part) part$count * part$mean) / count
  scatter <- total_of(function(part) part$scatter + part$count * tcrossprod(part$mean - mean))
  dimnames(scatter) <- list(observables, observables)
  list(count = count, mean = mean, covariance = scatter / (count - 1))
}

read_covariance <- function(result, ..., observables = NULL, where = NULL) {
  group <- choose_group(result, combined(where, list(...)))
  observables <- stored_names(result, observables)
  if (is.null(observables)) observables <- scalars_of(parts_of(result, group))
  moments <- read_moments(result, observables, group)
  if (is.null(moments)) refuse("no animals have all of: ", toString(observables))
  moments$covariance
}
