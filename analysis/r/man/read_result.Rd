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
  twice, or that hold one ensemble with different settings, and it warns of any reason to doubt a
  mean. The other functions read one part of one ensemble, and refuse a file that has changed since.
}
\usage{
read_result(paths)
read_rows(result, ..., observables = NULL, first = 0, count = Inf)
read_histogram(result, observable, ...)
read_profile(result, name, ...)
read_covariance(result, ..., observables = NULL)
\method{print}{animals_result}(x, ...)
\method{plot}{animals_result}(x, observable = x$summary$observable[1], ...)
}
\arguments{
  \item{paths}{Result files.}
  \item{result, x}{What \code{read_result} returned.}
  \item{...}{Enough labels to choose one ensemble, such as \code{size = 64, lattice = "square"}.
    For the methods, arguments that are passed on.}
  \item{observable, observables}{Names of scalar observables. \code{NULL} means all.}
  \item{name}{The name of a profile, such as \code{"hole_sizes"}.}
  \item{first, count}{Which samples of each file to read. They are numbered from 0.}
}
\value{
  \code{read_result} gives a list. Its data frame \code{summary} has a row for each ensemble and
  observable, and \code{files} has each file's seed, as a string, its config, and whether it is a
  \code{partial} snapshot. \code{warnings} has a sentence for each doubt.
  \code{read_covariance} gives a matrix, and the others give data frames.
}
\examples{
result <- read_result(system.file("extdata", "example.h5", package = "directedanimals"))
head(result$summary)
read_histogram(result, "height", size = 8)
plot(result, "height")
}
