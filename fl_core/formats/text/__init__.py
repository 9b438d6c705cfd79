"""Bytes as text, and text as JSON or as a stream of numbers."""
