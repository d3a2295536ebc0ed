"""Prints fitted numbers, to be copied into the source, or checks those that are there."""

import argparse

from threadpoolctl import threadpool_limits

from benchmarks.fitting import curves

_JOBS = {"curves": curves.fit, "coverage": curves.coverage}


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks.fitting", description=__doc__)
    parser.add_argument("job", choices=_JOBS)
    job = _JOBS[parser.parse_args().job]
    try:
        with threadpool_limits(1):
            for line in job():
                print(line, flush=True)
    except (ValueError, OSError, ImportError) as error:
        parser.exit(2, f"error: {error}\n")


if __name__ == "__main__":
    main()
