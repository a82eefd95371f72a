\name{fit_result}
\alias{fit_result}
\alias{fit_joint}
\alias{fit_exponent}
\alias{print.animals_fit}
\alias{print.animals_joint_fit}
\alias{plot.animals_fit}
\alias{plot.animals_joint_fit}
\title{Estimate a growth exponent}
\description{
  Fits a power of the size with corrections to scaling, by weighted least squares, above several
  cut-offs on the size and for all exponents D of the leading correction, and averages the fits.
  The error allows for any D from 0.3 up, and for further terms. With too little data it stops with a message.
  \code{fit_joint} gives several lattices one exponent, and \code{fit_exponent} takes plain vectors.
}
\usage{
fit_result(result, observable = "height", lattice = NULL, source = NULL,
           control = TRUE, min_size = 8, delta = NULL, exponent = NULL,
           jointly = FALSE, density = FALSE, ..., against = "size", where = NULL)
fit_joint(result, observable = "height", lattice = NULL, source = NULL, control = TRUE,
          min_size = 8, delta = NULL, ..., against = "size", where = NULL)
fit_exponent(sizes, means, errors, delta = NULL, compare = TRUE, exponent = NULL,
             factor = 0)
\method{print}{animals_fit}(x, ...)
\method{print}{animals_joint_fit}(x, ...)
\method{plot}{animals_fit}(x, mark = NULL, ...)
\method{plot}{animals_joint_fit}(x, mark = NULL, ...)
}
\arguments{
  \item{result}{What \code{\link{read_result}} returned, or your own values: a data frame with a
    row for each animal, a column \code{size}, and perhaps other labels. A summary will do
    too. Samples that occur twice are refused.}
  \item{observable}{The name of a scalar observable or a column, or a formula as for
    \code{\link{derive}}.}
  \item{lattice, source}{Needed if the result has more than one.}
  \item{control}{Whether to use the exact mean width as a control variate, where it applies.}
  \item{min_size}{Smaller sizes are left out.}
  \item{sizes, means, errors}{Any means of one sign, with independent errors.}
  \item{delta}{The exponent of the leading correction, if it is known.}
  \item{exponent}{The growth exponent, if it is known. The fit then finds the amplitude.}
  \item{jointly}{An older way to call \code{fit_joint}. Naming several lattices does the same.}
  \item{density}{An older way to call \code{\link{fit_linear}}.}
  \item{compare}{Whether \code{fits} also lists simpler forms, which have no weight.}
  \item{x}{A fit.}
  \item{mark}{An exponent to mark with a line, such as \code{9 / 11}.}
  \item{against}{The label that plays the size.}
  \item{...}{Further labels that have a choice, such as \code{bias = 0.5}. For the methods,
    arguments that are passed on.}
  \item{where}{The same labels as a list, which works for a label of any name.}
  \item{factor}{A power of the size by which the means were multiplied. The constant term of each
    form is multiplied by it too.}
}
\value{
  A list with the \code{exponent}; its total \code{error}, and the \code{statistical} and
  \code{systematic} parts; the \code{amplitude}; and the data frames \code{points} and \code{fits}.
  \code{warning_codes} has a code, such as \code{"poor-fit"}, for each remark that printing it shows.
  A joint fit has the same exponent and errors; each lattice's fit at that exponent in \code{fits},
  and on its own in \code{separate}; and the \code{chance} that those differ as much as they do.
}
\examples{
result <- read_result(system.file("extdata", "example.h5", package = "directedanimals"))
fit <- fit_result(result, "height")
fit
plot(fit, mark = 9 / 11)
}
