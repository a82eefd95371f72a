# Which files' samples may be put together, and how their means combine.
# These are the rules of the Python package.

# With a file's `label_keys`, the keys that only say which samples are taken, and what is kept.
bookkeeping <- c("sampler", "seed", "samples", "precision", "observables", "record", "output",
                 "plugins")

check_same_kind <- function(files) {
  kinds <- lapply(files, function(one) list(one$file$kind, one$labels, nzchar(one$file$weight)))
  if (length(unique(kinds)) > 1) refuse("these are different kinds of experiment")
  weights <- sort(unique(vapply(files, function(one) one$file$weight, "")))
  if (length(weights) > 1) refuse("these files have different weights: ", toString(weights))
}

# The lines of a stored config that change what its samples are.
physics_of <- function(config, label_keys) {
  lines <- strsplit(config, "\n", fixed = TRUE)[[1]]
  lines[!sub(":.*", "", lines) %in% c(bookkeeping, label_keys)]
}

# Of one ensemble, from several files.
check_poolable <- function(parts, files, label_keys) {
  physics <- lapply(files$config[match(parts$path, files$path)], physics_of, label_keys)
  for (i in seq_along(physics)[-1]) {
    if (!setequal(physics[[1]], physics[[i]])) {
      refuse(parts$path[1], " and ", parts$path[i], " cannot be pooled: they hold ", parts$group[1],
             " with '", toString(setdiff(physics[[1]], physics[[i]])), "' and '",
             toString(setdiff(physics[[i]], physics[[1]])), "'")
    }
  }
  measured <- mapply(function(...) toString(sort(c(...))), parts$scalars, parts$profiles)
  repeated <- parts[duplicated(data.frame(parts[c("sampler", "seed")], measured)), ]
  if (nrow(repeated) > 0) {
    refuse(repeated$path[1], " repeats ", repeated$group[1], " with seed ", repeated$seed[1],
           ", so its samples would count twice")
  }
}

# The digests of each function in one file. A built-in observable has the one digest NA.
versions_in <- function(file) {
  measured <- if (file$file$kind != "custom") unlist(file$parts[c("scalars", "profiles")])
  built_in <- sapply(setdiff(measured, file$plugins$name), function(name) NA, simplify = FALSE)
  c(built_in, split(file$plugins$digest, file$plugins$name))
}

# Two files that both use a function of some name must share a version of it.
check_same_code <- function(files) {
  versions <- lapply(files, versions_in)
  for (j in seq_along(files)) {
    for (i in seq_len(j - 1)) {
      for (name in intersect(names(versions[[i]]), names(versions[[j]]))) {
        two <- lapply(versions[c(i, j)], `[[`, name)
        if (any(two[[1]] %in% two[[2]])) next
        is_mixed <- anyNA(unlist(two))
        how <- if (is_mixed) "is built in for one and a plug-in for the other" else "differs"
        refuse(files[[i]]$file$path, " and ", files[[j]]$file$path, " cannot be pooled: the code ",
               "of '", name, "' ", how, ". If the change was harmless, give ",
               "accept_changed_code = TRUE")
      }
    }
  }
}

# Of the rows that have one seed and the same `keys`, the one with the most samples.
independent <- function(table, keys = NULL) {
  if (nrow(table) < 2) {
    return(table)
  }
  longest_first <- order(-table$samples)
  is_repeat <- duplicated(keys_of(table[c("sampler", "seed", keys)])[longest_first])
  table[sort(longest_first[!is_repeat]), ]
}

# The samples, mean and error of each pool. `pools` numbers them from 1, and has an entry for each
# of the means that go into them.
pool <- function(samples, means, errors, pools) {
  sum_of <- function(terms, ...) c(rowsum(as.double(terms), pools, ...))
  total <- sum_of(samples)
  mean <- sum_of(samples * means) / total
  within <- sum_of(samples * (samples - 1) * errors^2, na.rm = TRUE)
  between <- sum_of(samples * (means - mean[pools])^2)
  data.frame(samples = total, mean = mean,
             stderr = sqrt((within + between) / (total * (total - 1))))
}
