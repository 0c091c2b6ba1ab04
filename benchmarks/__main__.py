"""Pages, scaling and 10,000 contracts in one run, on data that is generated once: python -m benchmarks"""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from benchmarks import land, pages, scaling, scratch


def run(folder: Path, _words: list[str]) -> bool:
    """Generating uses two cores. Nothing else runs while something is measured."""
    with ThreadPoolExecutor(1) as pool:
        large = pool.submit(scratch.contract, folder, "large")
        pages.listed_pages(folder)
        land.installation(folder)
        large.result()
    sound = True
    for benchmark in (pages, scaling, land):
        print(f"\n== {benchmark.__name__}", flush=True)
        sound &= benchmark.run(folder, [])
    return sound


scratch.main(run, __doc__, "not used")
