"""What every topic shares: input checks, results, p-values, threads and compilation."""
