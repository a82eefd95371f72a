\name{derive}
\alias{derive}
\alias{derive_all}
\alias{moment_ratios}
\title{Derived values, with their errors}
\description{
  \code{derive} gives a function of one ensemble's means, with the error that follows from their
  covariance. \code{derive_all} does so for every ensemble that has the given labels.
  \code{moment_ratios} describes the shape of an observable's distribution.
}
\usage{
derive(result, formula, ..., where = NULL)
derive_all(result, formula, ..., where = NULL)
moment_ratios(result, observable, ..., where = NULL)
}
\arguments{
  \item{result}{What \code{\link{read_result}} returned.}
  \item{formula}{A function such as \code{function(m) m$holes / m$size}, which reads the means and
    the ensemble's labels by name.}
  \item{observable}{The name of a scalar observable.}
  \item{...}{Labels that choose ensembles, such as \code{size = 64}.}
  \item{where}{The same as a list, which works for a label of any name.}
}
\value{
  Each value has one standard \code{error}. \code{derive} gives a vector, and \code{derive_all} a
  data frame. \code{moment_ratios} gives a matrix with the rows \code{spread}, which is the standard
  deviation over the mean, \code{skewness}, and \code{kurtosis}, which is 0 for a normal distribution.
  Its errors are NaN with fewer than 30 samples.
}
\examples{
result <- read_result(system.file("extdata", "example.h5", package = "directedanimals"))
derive(result, function(m) m$height / m$width, size = 8)
moment_ratios(result, "height", size = 8)
}
