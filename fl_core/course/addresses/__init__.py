"""What an address names: the instance, the runs on it, and each page's own parameters."""
