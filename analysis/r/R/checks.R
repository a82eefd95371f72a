# Reasons not to trust a number, as tables of a `code` and a `text`. The Python package has the
# same rules.

# A sound mean is this many errors from the truth once in 150,000 times.
far <- 4.5
# Sound files are said to disagree about a mean this often, at most.
rare <- 1e-6

# One `code` may stand for all the texts.
findings <- function(code, text) {
  data.frame(code = rep_len(as.character(code), length(text)), text = as.character(text))
}

issue <- function(found) {
  for (i in seq_len(nrow(found))) {
    warning(warningCondition(found$text[i], code = found$code[i],
                             class = c(found$code[i], "animals_warning", "simpleWarning")))
  }
}

# Of one ensemble in an open file.
findings_in <- function(group, kind) {
  if (!group$exists("warnings")) {
    return(unstored_warnings(group, kind))
  }
  dataset <- group[["warnings"]]
  texts <- dataset$read()
  codes <- if (dataset$attr_exists("codes")) hdf5r::h5attr(dataset, "codes")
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

# The program's own test. `lines` are one observable's, from the files that are pooled.
check_mean <- function(lines, step) {
  count <- sum(lines$samples)
  pooled <- pool(lines$samples, lines$mean, lines$stderr)
  exact <- lines$exact[1]
  gap <- abs(pooled$mean - exact)
  # A run that missed a rare value has too small an error, and one of few samples an unsure one.
  variance <- pooled$stderr^2 + gap * step / count
  if (count > 1 && isTRUE((count - 1.5) * log1p(gap^2 / variance / (count - 1)) > far^2)) {
    distance <- if (pooled$stderr > 0) sprintf("%.1f errors", gap / pooled$stderr) else "far"
    sprintf("the mean %s, %.8g, is %s from its exact value %.8g", lines$observable[1], pooled$mean,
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

findings_about_means <- function(lines, parts, ensembles, kind) {
  group <- lines$group[1]
  is_stored <- nrow(lines) == 1 &&
    "far-from-exact" %in% unlist(parts$codes[parts$group == group & parts$path == lines$path])
  step <- step_of(ensembles[group, , drop = FALSE], kind)
  texts <- c("far-from-exact" = if (!is_stored) check_mean(lines, step),
             "files-disagree" = check_agreement(lines))
  if (length(texts) > 0) findings(names(texts), paste0(substring(group, 2), ": ", texts))
}
