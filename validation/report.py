"""What a study finds: checks, and the tables and pictures that go into the manual."""

import csv
import io
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

from matplotlib.figure import Figure
from PIL import Image


class Report:
    def __init__(self) -> None:
        self.checks = 0
        self.is_partial = False  # Time ran out, and what was found until then is worth publishing.
        self.failures: list[str] = []
        self._tables: dict[str, str] = {}
        self._files: dict[str, list[Sequence[object]]] = {}
        self._pictures: dict[str, Callable[[], Figure]] = {}

    def check(self, holds: object, claim: str) -> None:
        self.checks += 1
        if not holds:
            self.failures.append(claim)

    def at_most(self, value: float, bound: float, what: str) -> None:
        self.check(value <= bound, f"{what} is {value:.4g}, and may be {bound:.4g} at most")

    def table(self, name: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        """Goes between the comments `table: NAME` and `end` of whichever page has them."""
        lines = ["| " + " | ".join(map(str, row)) + " |" for row in (header, *rows)]
        lines.insert(1, "|" + "---|" * len(header))
        self._tables[name] = "\n".join(lines)

    def data(self, name: str, header: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
        """Becomes data/NAME.csv, for what is too long for a page."""
        self._files[name] = [header, *rows]

    def picture(self, name: str, draw: Callable[[], Figure]) -> None:
        """Becomes images/NAME.png. It is drawn only if the report is published."""
        self._pictures[name] = draw

    def publish(self, docs: Path) -> None:
        pages = {page: page.read_text(encoding="utf-8") for page in docs.glob("*.md")}
        for name, table in self._tables.items():
            opening = f"<!-- table: {name} -->\n"
            page = next((page for page, text in pages.items() if opening in text), None)
            if page is None:
                raise LookupError(f"no page in {docs} has the line {opening}")
            before, _, rest = pages[page].partition(opening)
            pages[page] = before + opening + table + "\n" + rest[rest.index("<!-- end -->") :]
            page.write_text(pages[page], encoding="utf-8")
        for name, rows in self._files.items():
            with (docs / "data" / f"{name}.csv").open("w", newline="", encoding="utf-8") as file:
                csv.writer(file, lineterminator="\n").writerows(rows)
        for name, draw in self._pictures.items():
            save_small(draw(), docs / "images" / f"{name}.png")


def save_small(figure: Figure, path: Path) -> None:
    """With a palette, which takes a third of the bytes."""
    buffer = io.BytesIO()
    figure.savefig(buffer, format="png", dpi=80)
    picture = Image.open(buffer).convert("RGB")
    picture.quantize(256, Image.Quantize.MAXCOVERAGE, dither=Image.Dither.NONE).save(path, optimize=True)


def scientific(value: float, digits: int = 2) -> str:
    """As in 1.2e-5."""
    return re.sub(r"e\+?(-?)0?", r"e\1", f"{value:.{digits - 1}e}") if value else "0"
