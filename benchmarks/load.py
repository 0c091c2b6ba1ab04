"""Users read, enter and sign at once, over HTTP on loopback, against `stoffpreis serve`.

python -m benchmarks.load                                      # 10 users on SQLite
scripts/with-services python -m benchmarks.load --postgresql   # 50 users on PostgreSQL and Redis
"""

import argparse
import os
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from statistics import median, quantiles
from urllib.parse import urlsplit

from benchmarks import scratch
from benchmarks.clerk import Clerk, Shift
from tests.processes.installation import Installation, kill


def _services() -> dict[str, str]:
    found = {name: os.environ.get(name, "") for name in ("DATABASE_URL", "REDIS_URL")}
    if any(urlsplit(url).hostname != "127.0.0.1" for url in found.values()):
        sys.exit("Please run this under scripts/with-services.")
    return found


def _work(installation: Installation, shift: Shift, seconds: int) -> None:
    """A round that has begun is finished."""
    server = installation.start("serve")
    try:
        installation.health()
        people = shift.office["people"]
        with ThreadPoolExecutor(len(people)) as pool:
            clerks = list(pool.map(lambda person: Clerk(installation.url, shift, *person), people))
            shift.desks["bau"].put(Clerk.certify)
            shift.ends = time.monotonic() + seconds
            list(pool.map(Clerk.work, clerks))
        shift.errors += [line for line in installation.log.splitlines() if '"ERROR"' in line]
    finally:
        kill(server)


def run(folder: Path, users: int, seconds: int, services: dict[str, str]) -> bool:
    installation = Installation(folder / "load", STOFFPREIS_JOB_PULSE="5", **services)
    shift = Shift(scratch.call(installation.data, "office:open_office", users, **services))
    _work(installation, shift, seconds)
    print(f"{users} users for {seconds} s on {'PostgreSQL' if services else 'SQLite'}")
    for kind, times in shift.seconds.items():
        p95 = quantiles(times, n=20, method="inclusive")[-1] if len(times) > 1 else times[0]
        print(
            f"{kind:9}{len(times):6} requests, median {median(times):.2f} s, p95 {p95:.2f} s, most {max(times):.2f} s"
        )
    listed = folder / "acknowledged"
    listed.write_text("".join(f"{' '.join(fact)}\n" for fact in shift.acknowledged))
    found = scratch.call(installation.data, "office:audit", shift.office["before"], str(listed), **services)
    verified = installation.attempt("verify")
    faults = {"errors": shift.errors, "lost": found["lost"], "unacknowledged": found["unacknowledged"]}
    print(f"{len(shift.acknowledged)} lines, postings and signatures acknowledged; jobs: {found['jobs']}")
    for name, each in faults.items():
        print(f"{name}: {len(each)}", *each[:10], sep="\n  ")
    print("verify:", verified.stdout + verified.stderr if verified.returncode else "sound")
    return bool(shift.acknowledged) and not (any(faults.values()) or found["failed"] or verified.returncode)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--postgresql", action="store_true")
    parser.add_argument("--users", type=int, choices=range(4, 201), metavar="4…200")
    parser.add_argument("--seconds", type=int, choices=range(1, 601), metavar="1…600", default=120)
    options = parser.parse_args()
    users, services = (50, _services()) if options.postgresql else (10, {})
    with scratch.workspace(None) as workspace:
        sys.exit(not run(workspace, options.users or users, options.seconds, services))
