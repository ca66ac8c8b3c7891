"""A folder for each method, with its estimator, its selectors and its theory."""
