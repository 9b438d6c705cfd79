"""What the words in a file mean: headings, units, flags and ways to measure."""
