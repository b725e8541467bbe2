"""What file names say: which files are mates or lanes, and what their sample is called."""

import re
from collections import Counter
from dataclasses import dataclass, replace
from pathlib import Path

_FORMAT = r"f(ast)?[aq]|f[nfa]a|fas|fsa|seq|gbk?|gbff|genbank|embl|ab[1i]|txt"
_EXTENSIONS = re.compile(rf"(\.({_FORMAT}))?(\.(b?gz|bz2|xz|zstd?))?$", re.I)
# Tried in this order, so that in `x_1_R2` the mate is R2.
_MATE_MARKS = [
    re.compile(r"(?:^|[._ -])(?:R|read)_?(?P<mate>[12])(?=$|[._ -])", re.I),
    re.compile(r"[._ -](?P<mate>[12])(?=P?(?:$|_\d{3}$|[._-][a-z_.]+$))", re.I),
    re.compile(r"[._ -](?:(?P<mate>F|fwd|forward)|R|rev|reverse)$", re.I),
]
_TRIM_GALORE_MARK = re.compile(r"_val_[12]$")
_LANE = re.compile(r"((_S\d+)?[._-](L\d{3}|lane_?\d+)(_00\d)?|_S\d+_00\d)$", re.I)
_BARCODE = re.compile(r"barcode\d+", re.I)
_LONG_READ_MARK = re.compile(r"[._-](long|ont|nanopore|hifi|ccs|pacbio)([._-]?reads)?$", re.I)
_SAYS_NOTHING = re.compile(r"reads?|contigs|assembly|genome|scaffolds|long", re.I)


@dataclass(frozen=True)
class Lane:
    """A row of the sample sheet, with its files by column."""

    sample: str
    files: dict[str, Path]

    @property
    def first_file(self) -> Path:
        return next(iter(self.files.values()))


def stem(path: Path) -> str:
    return _EXTENSIONS.sub("", path.name, count=1) or path.name


def short_read_lanes(paths: list[Path]) -> list[Lane]:
    lanes: list[Lane] = []
    for mark in _MATE_MARKS:
        lanes += _pairs(paths, mark)
        taken = {path for lane in lanes for path in lane.files.values()}
        paths = [path for path in paths if path not in taken]
    singles = {path: _MATE_MARKS[0].sub("", stem(path)) for path in paths}
    return lanes + [
        Lane(_without_lane(rest, path.parent), {"reads1": path}) for path, rest in singles.items()
    ]


def long_read_lane(path: Path) -> Lane:
    if barcode := _BARCODE.fullmatch(path.parent.name) or _BARCODE.search(path.name):
        name = barcode[0]
    elif path.suffix.lower() in (".ab1", ".abi"):  # one trace a file, so the folder is the sample
        name = _folder_name(path.parent)
    else:
        name = _LONG_READ_MARK.sub("", re.sub(r"(_pass_\w+)_\d+$", r"\1", stem(path)))
    return Lane(name, {"long_reads": path})


def kept_apart(lanes: list[Lane]) -> list[Lane]:
    """Renames samples that share a name only by accident."""
    recurring = Counter(lane.first_file.name for lane in lanes)
    lanes = [
        replace(lane, sample=_folder_name(lane.first_file.parent))
        if recurring[lane.first_file.name] > 1 and _SAYS_NOTHING.fullmatch(lane.sample)
        else lane
        for lane in lanes
    ]
    mentions = Counter(lane.sample for lane in lanes)
    return [
        replace(lane, sample=f"{_folder_name(lane.first_file.parent)}_{lane.first_file.name}")
        if mentions[lane.sample] > 1 and lane.files.keys() & {"genome", "contigs"}
        else lane
        for lane in lanes
    ]


def _pairs(paths: list[Path], mark: re.Pattern[str]) -> list[Lane]:
    mates: dict[tuple[Path, str], dict[str, Path]] = {}
    for path in paths:
        name = _TRIM_GALORE_MARK.sub("", stem(path))
        for found in [*mark.finditer(name)][-1:]:
            column = "reads2" if found["mate"] in ("2", None) else "reads1"
            rest = name[: found.start()] + name[found.end() :]
            mates.setdefault((path.parent, rest), {})[column] = path
    return [
        Lane(_without_lane(rest, parent), pair) for (parent, rest), pair in mates.items() if len(pair) == 2
    ]


def _without_lane(name: str, parent: Path) -> str:
    """Files called only R1 and R2 take their folder's name."""
    return _LANE.sub("", name, count=1).strip("._ -") or _folder_name(parent)


def _folder_name(folder: Path) -> str:
    return folder.resolve().name
