"""Animals with the weight exp(beta * value): choosing the betas to run."""
