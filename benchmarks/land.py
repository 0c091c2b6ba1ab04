"""The pages and periodic jobs that span all contracts, at 10,000 of them: python -m benchmarks.land"""

from pathlib import Path

from benchmarks import scratch

CONTRACTS = 10_000


def installation(folder: Path) -> Path:
    return scratch.generated(folder / "land", "many:install", CONTRACTS)


def run(folder: Path, _words: list[str]) -> bool:
    print(f"{f'Processor seconds at {CONTRACTS:,} contracts':56}{'first':>8}{'again':>8}")
    for name, (first, again) in scratch.call(installation(folder), "many:measure").items():
        print(f"{name:56}{first:8.2f}{again:8.2f}")
    return True


if __name__ == "__main__":
    scratch.main(run, __doc__, "not used")
