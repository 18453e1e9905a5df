"""The commands and files that the manual's pages hold."""

import re
from pathlib import Path

ROOT = Path(__file__).resolve().parents[3]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCED = re.compile(r"^```(\w*)\n(.*?)^```$", re.M | re.S)


def commands_of(page):
    """In order: the lines of shell blocks and indented blocks, and the commands that lead a table's rows."""
    text = FENCED.sub(
        lambda block: re.sub(r"^", "    ", block[2], flags=re.M) if block[1] == "sh" else "", page.read_text()
    )
    text = re.sub(r"\\\n\s*", "", text)
    found = re.findall(r"^    (\S.*)|^\| `(billow-plot .*?)` \|", text, re.M)
    lines = (re.sub(r"(^|\s+)#.*", "", indented or cell) for indented, cell in found)
    return [line for line in lines if re.match(r"[\w./=-]+( |$)", line) and line.isascii()]


def files_of(page):
    """The blocks that follow "Save this as `NAME`"."""
    return dict(re.findall(r"Save this as `(.+?)`.*?^```\w*\n(.*?)^```$", page.read_text(), re.M | re.S))
