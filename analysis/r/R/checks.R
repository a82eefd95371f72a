# Reasons not to trust a number, as tables of a `code` and a `text`. The Python package has the
# same rules.

# A sound mean is this many errors from the truth once in 150,000 times.
far <- 4.5
# Sound files are said to disagree about a mean this often, at most.
rare <- 1e-6

# One `code` may stand for all the texts.
findings <- function(code, text) {
  list2DF(list(code = rep_len(as.character(code), length(text)), text = as.character(text)))
}

issue <- function(found) {
  for (i in seq_len(nrow(found))) {
    warning(warningCondition(found$text[i], code = found$code[i],
                             class = c(found$code[i], "animals_warning", "simpleWarning")))
  }
}

# Of one ensemble in an open file.
findings_in <- function(group, file, kind) {
  path <- paste0(group, "/warnings")
  if (!file$exists(path)) {
    return(unstored_warnings(group, file, kind))
  }
  texts <- read_column(path, file)
  codes <- attribute_of(file, "codes", path)
  if (length(codes) != length(texts)) codes <- vapply(texts, guessed_code, "")
  findings(codes, texts)
}

stored_findings <- function(parts, names_files) {
  subjects <- substring(parts$group, 2)
  if (names_files) subjects <- paste0(parts$path, ": ", subjects)
  texts <- sprintf("%s: %s", rep(subjects, lengths(parts$warnings)), unlist(parts$warnings))
  findings(unlist(parts$codes), texts)
}

# Between the values of an observable whose mean is known.
step_of <- function(labels, kind) {
  if (kind != "gas") {
    return(1)
  }
  dimensions <- if (labels$lattice == "chain") 1 else 2
  labels$side^-dimensions
}

# The program's own test, of a row of the pooled means.
check_mean <- function(pooled, step) {
  count <- pooled$samples
  exact <- pooled$exact
  gap <- abs(pooled$mean - exact)
  # A run that missed a rare value has too small an error, and one of few samples an unsure one.
  variance <- pooled$stderr^2 + gap * step / count
  if (count > 1 && isTRUE((count - 1.5) * log1p(gap^2 / variance / (count - 1)) > far^2)) {
    distance <- if (pooled$stderr > 0) sprintf("%.1f errors", gap / pooled$stderr) else "far"
    sprintf("the mean %s, %.8g, is %s from its exact value %.8g", pooled$observable, pooled$mean,
            distance, exact)
  }
}

# An analysis of variance, in which each file has its own spread or the common one, if larger.
check_agreement <- function(lines) {
  lines <- lines[lines$samples > 1, ]
  count <- nrow(lines)
  common <- stats::weighted.mean(lines$samples * lines$stderr^2, lines$samples - 1)
  if (count < 2 || common == 0) {
    return(NULL)
  }
  variances <- pmax(lines$stderr^2, common / lines$samples)
  chi2 <- sum((lines$mean - stats::weighted.mean(lines$mean, 1 / variances))^2 / variances)
  dof <- count - 1
  if (stats::pf(chi2 / dof, dof, sum(lines$samples) - count, lower.tail = FALSE) <= rare) {
    gaps <- outer(lines$mean, lines$mean, `-`) / sqrt(outer(variances, variances, `+`))
    two <- lines[arrayInd(which.max(gaps), dim(gaps))[1, ], ]
    sprintf("the pooled files disagree: the mean %s is %s, %.1f errors apart", two$observable[1],
            paste(sprintf("%.8g in %s", two$mean, two$path), collapse = " and "), max(gaps))
  }
}

# `pooled` has a row for each mean, and `places` says which of the `lines` went into it.
findings_about_means <- function(pooled, lines, places, parts, ensembles, kind) {
  is_far <- vapply(parts$codes, is.element, TRUE, el = "far-from-exact")
  is_stored <- lengths(places) == 1 & is_far[match(keys_of(pooled[c("group", "path")]),
                                                   keys_of(parts[c("group", "path")]))]
  is_checked <- !is.na(pooled$exact) & !is_stored
  owners <- match(pooled$group, rownames(ensembles))
  stacked(lapply(which(is_checked | lengths(places) > 1), function(i) {
    step <- step_of(rows_at(ensembles, owners[i]), kind)
    same <- rows_at(lines, places[[i]])
    texts <- c("far-from-exact" = if (is_checked[i]) check_mean(rows_at(pooled, i), step),
               "files-disagree" = if (nrow(same) > 1) check_agreement(same))
    subject <- substring(pooled$group[i], 2)
    if (length(texts) > 0) findings(names(texts), paste0(subject, ": ", texts))
  }))
}
