"""The formats in which one file is a whole instance, and how to tell them apart."""
