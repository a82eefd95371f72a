\name{fit_result}
\alias{fit_result}
\alias{fit_exponent}
\alias{print.animals_fit}
\alias{plot.animals_fit}
\title{Estimate a growth exponent}
\description{
  Fits a power of the size with corrections to scaling, by weighted least squares, above several
  cut-offs on the size and for several exponents D of the leading correction, and averages the fits.
  The error allows for any D from 0.325 up. With too little data it stops with a message.
}
\usage{
fit_result(result, observable = "height", lattice = NULL, source = NULL,
           control = TRUE, min_size = 8, delta = NULL)
fit_exponent(sizes, means, errors, delta = NULL, compare = TRUE)
\method{print}{animals_fit}(x, ...)
\method{plot}{animals_fit}(x, mark = NULL, ...)
}
\arguments{
  \item{result}{What \code{\link{read_result}} returned.}
  \item{observable}{The name of a scalar observable.}
  \item{lattice, source}{Needed if the result has more than one.}
  \item{control}{Whether to use the exact mean width as a control variate, where it applies.}
  \item{min_size}{Smaller sizes are left out.}
  \item{sizes, means, errors}{Any positive means, with independent errors.}
  \item{delta}{The exponent of the leading correction, if it is known.}
  \item{compare}{Whether \code{fits} also lists simpler forms, which have no weight.}
  \item{x}{A fit.}
  \item{mark}{An exponent to mark with a line, such as \code{9 / 11}.}
  \item{...}{Passed on.}
}
\value{
  A list with the \code{exponent}; its total \code{error}, and the \code{statistical} and
  \code{systematic} parts; the \code{amplitude}; and the data frames \code{points} and \code{fits}.
}
\examples{
result <- read_result(system.file("extdata", "example.h5", package = "directedanimals"))
fit <- fit_result(result, "height")
fit
plot(fit, mark = 9 / 11)
}
