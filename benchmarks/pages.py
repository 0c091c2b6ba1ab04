"""Every page on the small and the large contract: python -m benchmarks.pages [--keep FOLDER] [WORD …]"""

import json
from pathlib import Path
from statistics import median
from typing import Any

from benchmarks import scratch

GOAL = 3
DOWNLOADS = "downloads"
VIEWS = ("first", "repeated")


def _line(name: str, small: dict[str, Any], large: dict[str, Any]) -> str:
    times = "".join(
        f"{small[view] * 1000:7.0f}{large[view] * 1000:7.0f}{large[view] / small[view]:6.1f}"
        for view in VIEWS
        if view in small
    )
    same = small["queries"] == large["queries"]
    queries = small["queries"][0] if same else f"{small['queries']} and {large['queries']}"
    return f"{name:62}{times}  {queries}"


def report(small: dict[str, Any], large: dict[str, Any]) -> bool:
    """Returns whether all pages have the same number of queries at both sizes."""
    pages = [name for name in small if "repeated" in small[name]]
    print("Processor time in ms on the small and the large contract, and their ratio")
    print(f"\n{'Pages':62}{'first view':>20}{'repeated view':>20}  queries")
    for name in sorted(pages, key=lambda name: large[name]["first"] / small[name]["first"]):
        print(_line(name, small[name], large[name]))
    print("\nDownloads and exports, which hold all rows (measured with the word `downloads`)")
    for name in sorted(small.keys() - pages, key=lambda name: large[name]["first"]):
        print(_line(name, small[name], large[name]))
    same = sum(small[name]["queries"] == large[name]["queries"] for name in pages)
    print(f"\n{same} of {len(pages)} pages have the same number of queries at both sizes.")
    for view in VIEWS if pages else ():
        within = sum(large[name][view] <= GOAL * small[name][view] for name in pages)
        times = [large[name][view] * 1000 for name in pages]
        print(
            f"{view.capitalize()} view: {within} take at most {GOAL} times as long; on the large contract "
            f"the median is {median(times):.0f} ms and the slowest {max(times):.0f} ms."
        )
    return same == len(pages)


def listed_pages(folder: Path) -> Any:
    """Found anew unless `--keep` names a folder that has the list."""
    small = scratch.contract(folder, "small")
    if not (listed := small / "pages.json").exists():
        listed.write_text(json.dumps(scratch.call(small, "visits:discover")))
    return json.loads(listed.read_text())


def run(folder: Path, words: list[str]) -> bool:
    small, large = (scratch.contract(folder, size) for size in scratch.SIZES)
    pages, missed = listed_pages(folder)
    downloads, names = DOWNLOADS in words, [word for word in words if word != DOWNLOADS] or [""]
    wanted = [page for page in pages if page[3] == downloads and any(name in page[0] for name in names)]
    sound = report(*(scratch.call(data, "visits:measure", wanted) for data in (small, large)))
    print(f"Routes that give no page with this data: {', '.join(missed)}")
    return sound


if __name__ == "__main__":
    scratch.main(run, __doc__, f"parts of the pages' names; `{DOWNLOADS}` measures the downloads instead")
