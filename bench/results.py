"""What a benchmark prints, judged against its target and laid out as a table.

A line reads "WHAT: FIGURE, FIGURE (target: LIMIT), FIGURE". The target is optional, and applies to the figure before
it. "(targets: LIMIT and LIMIT)" applies to the two before it.
"""
import os
import re
from pathlib import Path
from typing import Iterable, NamedTuple

NUMBER: str = r"\d+(?:\.\d+)?(?:e[-+]?\d+)?"
HEADING: str = "| What | Measured | Target | Result |\n|---|---|---|---|\n"
NOT_MEASURED: str = "| Not measured on this machine | | | |\n"


class Row(NamedTuple):
    what: str
    measured: str
    target: str = ""
    missed: bool = False

    def __str__(self) -> str:
        result: str = "**missed**" if self.missed else "met" if self.target else ""
        return f"| {self.what} | {self.measured} | {self.target} | {result} |\n"


def meets(figure: str, limit: str, wording: str) -> bool:
    """A figure that starts with no number, such as nan, meets nothing. "About" allows nothing over the limit."""
    measured: re.Match[str] | None = re.match(NUMBER, figure)
    allowed: re.Match[str] | None = re.search(NUMBER, limit)
    if not allowed:
        raise SystemExit(f'the target "{wording}" has no number')
    if not measured:
        return False
    if wording.startswith("under "):
        return float(measured[0]) < float(allowed[0])
    if wording.startswith("about ") or wording.endswith(" or less"):
        return float(measured[0]) <= float(allowed[0])
    if wording.endswith(" or more"):
        return float(measured[0]) >= float(allowed[0])
    raise SystemExit(f'the target "{wording}" must say "under", "about", "or less" or "or more"')


def parse(line: str) -> Row:
    found: re.Match[str] | None = re.fullmatch(r"(.*?): (.*?)(?: \(targets?: (.*?)\)(.*))?", line)
    if not found:
        raise SystemExit(f'a benchmark printed "{line}", which is not of the form "what: figure"')
    what, figures, target, rest = found.groups("")
    limits: list[str] = target.split(" and ") if target else []
    judged: list[str] = figures.split(", ")[-len(limits):]
    if len(judged) < len(limits):
        raise SystemExit(f'a benchmark printed "{line}", which has more targets than figures')
    missed: bool = not all(meets(figure, limit, target) for figure, limit in zip(judged, limits))
    return Row(what, figures + rest, target, missed)


def print_table(name: str, rows: Iterable[Row]) -> list[Row]:
    """Prints each row as soon as it is measured."""
    print(f"\n## {name}\n\n{HEADING}", end="", flush=True)
    printed: list[Row] = []
    for row in rows:
        print(row, end="", flush=True)
        printed.append(row)
    return printed


def machine() -> str:
    lines: list[str] = Path("/proc/cpuinfo").read_text().splitlines()
    fields: dict[str, str] = {key.strip(): value.strip() for key, _, value in (line.partition(":") for line in lines)}
    flags: list[str] = fields.get("flags", "").split()
    known: dict[str, str] = {"avx512f": "AVX-512", "avx2": "AVX2", "sse4_2": "SSE4"}
    vectors: str = next((name for flag, name in known.items() if flag in flags), os.uname().machine)
    return f"{fields.get('model name', 'unknown processor')}, {len(os.sched_getaffinity(0))} threads, {vectors}"


def with_table(page: str, name: str, rows: list[Row], measured_on: str) -> str:
    """The page with new rows under its mark <!-- name -->. If it named another machine, its other tables go."""
    stated: re.Match[str] | None = re.search(r"<!-- machine -->(.*)", page)
    if not stated or f"<!-- {name} -->\n\n" not in page:
        raise SystemExit(f"the page needs the marks <!-- machine --> and <!-- {name} -->")
    same_machine: bool = stated[1] == measured_on

    def table(found: re.Match[str]) -> str:
        if found[2] == name:
            return found[1] + HEADING + "".join(map(str, rows))
        return found[0] if same_machine else found[1] + HEADING + NOT_MEASURED

    return re.sub(r"(<!-- (\S+) -->\n\n)(?:\|.*\n)*", table, page.replace(stated[0], f"<!-- machine -->{measured_on}"))
