"""Read 5,000 generated positions with Stoffpreis and with pygaeb, and print the ratio.

pip install --target peer pygaeb
PYTHONPATH=peer python -m benchmarks.gaeb
"""

import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

from contracts.vertrag.lv.gaeb import read_gaeb

SECTIONS, PER_SECTION = 50, 100
ROUNDS = 3
GOAL = 10


def position(section: int, number: int) -> str:
    quantity, price = number + 1, section + 10
    text = "".join(
        f"<p><span>Boden der Klasse {line} lösen, laden und im Abschnitt {section} einbauen.</span></p>"
        for line in range(1, 5)
    )
    return (
        f'<Item ID="I{section}_{number}" RNoPart="{number * 10:04}"><Qty>{quantity}.000</Qty><QU>m3</QU>'
        f"<UP>{price}.000</UP><IT>{quantity * price}.00</IT><Description><CompleteText>"
        f"<DetailTxt><Text>{text}</Text></DetailTxt><OutlineText><OutlTxt><TextOutlTxt>"
        f"<p><span>Aushub {section}/{number}</span></p></TextOutlTxt></OutlTxt></OutlineText>"
        "</CompleteText></Description></Item>\n"
    )


def generated(sections: int = SECTIONS) -> bytes:
    body = "".join(
        f'<BoQCtgy ID="C{section}" RNoPart="{section:03}"><LblTx><p><span>Erdbau</span></p></LblTx>'
        f"<BoQBody><Itemlist>{''.join(position(section, n) for n in range(1, PER_SECTION + 1))}</Itemlist>"
        "</BoQBody></BoQCtgy>"
        for section in range(1, sections + 1)
    )
    levels = "".join(
        f"<BoQBkdn><Type>{kind}</Type><Length>{length}</Length><Num>Yes</Num></BoQBkdn>"
        for kind, length in (("BoQLevel", 3), ("Item", 4))
    )
    return (
        '<?xml version="1.0" encoding="UTF-8"?><GAEB xmlns="http://www.gaeb.de/GAEB_DA_XML/DA86/3.3">'
        "<GAEBInfo><Version>3.3</Version><VersDate>2021-05</VersDate></GAEBInfo><Award><DP>86</DP>"
        f'<BoQ ID="B"><BoQInfo><Name>Erdbau</Name>{levels}</BoQInfo><BoQBody>{body}</BoQBody></BoQ>'
        "</Award></GAEB>"
    ).encode()


def seconds(count_positions: Callable[[], int]) -> float:
    """Processor time of one reading, which must find every position."""
    start = time.process_time()
    found = count_positions()
    elapsed = time.process_time() - start
    if found != SECTIONS * PER_SECTION:
        sys.exit(f"A reader found {found} positions.")
    return elapsed


def main() -> None:
    try:
        from pygaeb import GAEBParser
    except ImportError:
        sys.exit(f"pygaeb is not installed.\n\n{__doc__}")
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "lv.X86"
        size = path.write_bytes(generated())
        rounds = [
            (
                seconds(lambda: len(read_gaeb(path.read_bytes()).positionen)),
                seconds(lambda: sum(1 for _ in GAEBParser.parse(path).iter_items())),
            )
            for _ in range(ROUNDS)
        ]
    ours, theirs = map(min, zip(*rounds, strict=True))
    print(f"{SECTIONS * PER_SECTION} positions, {size / 1e6:.1f} MB, processor time, best of {ROUNDS}")
    print(f"Stoffpreis {ours:.2f} s, pygaeb {theirs:.2f} s: {theirs / ours:.1f} times faster (goal: {GOAL})")


if __name__ == "__main__":
    main()
