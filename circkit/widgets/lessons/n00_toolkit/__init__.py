"""The toolkit: what the course needs beyond one course in probability."""
