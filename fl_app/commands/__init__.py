"""The sub-commands of ``fl-lab``. They import the solvers only when run, so that ``--help`` is instant."""
