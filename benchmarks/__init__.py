"""Speed, memory and quality, measured beside a peer in one run. See docs/benchmarks.md."""
