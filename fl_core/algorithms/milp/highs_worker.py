"""What HiGHS's process runs: solve the model in a file, and write the result over it."""

import pickle
import sys
import time
import warnings
from pathlib import Path

import scipy.optimize


def main(file: Path) -> None:
    solver, arguments, deadline = pickle.loads(file.read_bytes())
    warnings.simplefilter("ignore")
    arguments["options"]["time_limit"] = max(deadline - time.time(), 0.0)
    result = getattr(scipy.optimize, solver)(**arguments)
    file.write_bytes(pickle.dumps(dict(result)))


if __name__ == "__main__":
    main(Path(sys.argv[1]))
