\name{read_result}
\alias{read_result}
\alias{read_rows}
\alias{read_histogram}
\alias{read_profile}
\alias{read_covariance}
\alias{print.animals_result}
\alias{plot.animals_result}
\title{Read results of run_experiment}
\description{
  \code{read_result} reads the summaries of one or more files and pools their samples. Files
  with one seed and different observables are joined. It refuses files that would count a sample
  twice, or that hold one ensemble with different settings, or whose plug-ins differ, and it warns of any reason to doubt a
  mean. The other functions read one part of one ensemble, and refuse a file that has changed since.
}
\usage{
read_result(paths, accept_changed_code = FALSE)
read_rows(result, ..., observables = NULL, first = 0, count = Inf, where = NULL)
read_histogram(result, observable, ..., where = NULL)
read_profile(result, name, ..., where = NULL)
read_covariance(result, ..., observables = NULL, where = NULL)
\method{print}{animals_result}(x, ...)
\method{plot}{animals_result}(x, observable = x$summary$observable[1], ..., against = NULL)
}
\arguments{
  \item{paths}{Result files.}
  \item{accept_changed_code}{Whether to pool files although a plug-in's code differs.}
  \item{result, x}{What \code{read_result} returned.}
  \item{...}{Enough labels to choose one ensemble, such as \code{size = 64, lattice = "square"}.
    \code{read_rows} also takes several values, as in \code{size = c(64, 128)}, and then gives
    that label a column. For the methods, arguments that are passed on.}
  \item{where}{The same labels as a list. This also works for a label that is called like an
    argument, or like the start of one.}
  \item{against}{The label along the horizontal axis.}
  \item{observable, observables}{Names of scalar observables. \code{NULL} means all.}
  \item{name}{The name of a profile, such as \code{"hole_sizes"}.}
  \item{first, count}{Which samples of each file to read. They are numbered from 0.}
}
\value{
  \code{read_result} gives a list. Its data frame \code{summary} has a row for each ensemble and
  observable, and \code{files} has each file's seed, as a string, its config, and whether it is a
  \code{partial} snapshot. It also says what each holds: its \code{kind} of experiment, its
  \code{weight}, whether its samples are \code{chain_means}, and how many \code{states} each keeps.
  \code{warnings} has a sentence for each reason to doubt a number,
  and \code{warning_codes} its code. Each is also signalled as a warning that has the class
  \code{animals_warning}, and its code both as a class and as the element \code{code}. \code{plugins} has a row
  for each version of each user's function. A profile's \code{density} is its mean for each single
  size, layer or fibre of a bin.
  \code{read_covariance} gives a matrix, and the others give data frames.
}
\examples{
result <- read_result(system.file("extdata", "example.h5", package = "directedanimals"))
head(result$summary)
read_histogram(result, "height", size = 8)
plot(result, "height")
}
