"""Mixed-integer models of every problem kind, and HiGHS to solve them."""
