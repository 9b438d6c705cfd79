"""The registry, the local-search loop, and a sub-package for each family of algorithms."""
