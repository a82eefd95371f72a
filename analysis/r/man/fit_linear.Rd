\name{fit_linear}
\alias{fit_linear}
\alias{fit_slope}
\alias{print.animals_linear_fit}
\alias{plot.animals_linear_fit}
\title{Estimate a quantity per cell}
\description{
  Fits \eqn{a n + b n^{1/2} + c} to means that grow in proportion to the size \eqn{n}, as the number
  of holes does. The fit starts at twice the smallest size from which that form fits.
  \code{plot} shows the fitted means per cell, and their limit.
}
\usage{
fit_linear(result, observable = "holes", lattice = NULL, source = NULL,
           control = TRUE, min_size = 8, ..., against = "size", where = NULL)
fit_slope(sizes, means, errors)
\method{print}{animals_linear_fit}(x, ...)
\method{plot}{animals_linear_fit}(x, mark = NULL, ...)
}
\arguments{
  \item{result, observable, lattice, source, control, min_size, against, where}{As for \code{\link{fit_result}}.}
  \item{sizes, means, errors}{Any means, with independent errors.}
  \item{x}{A fit.}
  \item{mark}{A value per cell to mark with a line.}
  \item{...}{Further labels, as for \code{\link{fit_result}}. For the methods, arguments that are
    passed on.}
}
\value{
  A list with the \code{slope} \eqn{a} and its \code{error}; the \code{min_size} that was fitted;
  \code{chi2}, its degrees of freedom \code{dof} and its \code{chance}; and the \code{points}.
}
\examples{
sizes <- 2^(3:10)
fit_slope(sizes, 0.02 * sizes - 0.3, sqrt(sizes) / 1000)
}
