"""The sample sheet and the metadata table."""

import re
from collections.abc import Callable, Iterable
from pathlib import Path

from strandline.errors import InputError
from strandline.formats.names import folder
from strandline.formats.tables import Row, read_rows
from strandline.workflow.dataset import Sample
from strandline.workflow.schema import suggestion

MOST_SAMPLES = 10_000
LONGEST_FOLDER_NAME = 200  # bytes; file systems allow 255, and logs add to the name

# Headers are compared in lower case, without their spaces and punctuation.
_SPELLINGS = {
    "sample": "sample sampleid samplename samples id name strain isolate",
    "reads1": "reads1 read1 fastq1 fq1 r1 fastqr1 forward reads fastq fq shortreads1",
    "reads2": "reads2 read2 fastq2 fq2 r2 fastqr2 reverse shortreads2",
    "long_reads": "longreads longread longfastq",
    "contigs": "contigs",
    "genome": "genome",
}
_FILE_COLUMNS = tuple(column for column in _SPELLINGS if column != "sample")
_NO_FILE = {"", "-", "na", "n/a", "none", "null", "nan"}

Metadata = dict[str, dict[str, str]]


def read_sheet(path: Path) -> tuple[tuple[Sample, ...], Metadata]:
    """The samples in order of name, and what the other columns say of each."""
    header, rows = _header_and_rows(path, lambda row: "sample" in _known_columns(row))
    columns = _known_columns(header)
    _check_columns(path, header, columns)
    lanes: dict[str, list[dict[str, Path]]] = {}
    metadata: Metadata = {}
    for row in rows:
        name = _sample_name(path, row, row.cells[columns["sample"]])
        lane = _lane(path, row, columns)
        _check_lane(path, row, name, lane, lanes.setdefault(name, []))
        lanes[name].append(lane)
        facts = metadata.setdefault(name, {})
        for title, cell in _other_cells(header, row, columns.values()).items():
            facts[title] = facts.get(title) or cell
    _check_names(path, list(lanes))
    return tuple(_sample(name, lanes[name]) for name in sorted(lanes)), dict(sorted(metadata.items()))


def read_metadata(path: Path) -> Metadata:
    header, rows = _header_and_rows(path, lambda row: True)
    metadata: Metadata = {}
    for row in rows:
        name, facts = row.cells[0], _other_cells(header, row, [0])
        if name and metadata.setdefault(name, facts) != facts:
            raise InputError(path, f"duplicate name {name!r}", "Keep one row a sample", f"line {row.line}")
    return dict(sorted(metadata.items()))


def locate(written: str, beside: Iterable[Path]) -> Path | None:
    """A relative path is looked up beside the file that names it, then in the working folder."""
    for spelling in dict.fromkeys([written, written.replace("\\", "/")]):
        for parent in [*beside, Path()]:
            try:
                if (candidate := parent / Path(spelling).expanduser()).is_file():
                    return _shortest(candidate)
            except (OSError, RuntimeError, ValueError):  # too long, or no such home folder
                continue
    return None


def _shortest(path: Path) -> Path:
    """Relative to the working folder where possible, so that moving that folder reruns nothing."""
    absolute = path.parent.resolve() / path.name
    return absolute.relative_to(Path.cwd()) if absolute.is_relative_to(Path.cwd()) else absolute


def _header_and_rows(path: Path, is_header: Callable[[Row], bool]) -> tuple[Row, list[Row]]:
    rows = read_rows(path)
    start = next((index for index, row in enumerate(rows) if is_header(row)), None)
    if start is None:
        raise InputError(path, "there is no header row", "Start with a row such as `sample reads1 reads2`")
    header = rows[start]
    if not (body := [row for row in rows[start + 1 :] if row.cells != header.cells]):
        raise InputError(path, "there is no row under the header", "Add a row for each sample")
    return header, body


def _plain(title: str) -> str:
    return re.sub(r"[\W_]", "", title.lower())


def _known_columns(header: Row) -> dict[str, int]:
    """Each column goes to its most preferred spelling; any others are metadata."""
    titles = [_plain(cell) for cell in header.cells]
    found = {
        column: [s for s in spellings.split() if s in titles] for column, spellings in _SPELLINGS.items()
    }
    return {column: titles.index(spellings[0]) for column, spellings in found.items() if spellings}


def _check_columns(path: Path, header: Row, columns: dict[str, int]) -> None:
    place = f"line {header.line}"
    titles = [_plain(cell) for cell in header.cells]
    for index in columns.values():
        if titles.count(titles[index]) > 1:
            raise InputError(path, f"duplicate column {header.cells[index]!r}", "Keep one of them", place)
    if len(columns) == 1:
        others = [cell for index, cell in enumerate(header.cells) if index != columns["sample"]]
        raise InputError(path, "no column names files", suggestion("".join(others[:1]), _FILE_COLUMNS), place)


def _other_cells(header: Row, row: Row, taken: Iterable[int]) -> dict[str, str]:
    skipped = set(taken)
    cells = enumerate(zip(header.cells, row.cells))
    return {title: cell for index, (title, cell) in cells if title and index not in skipped}


def _sample_name(path: Path, row: Row, cell: str) -> str:
    name, place = " ".join(cell.split()), f"line {row.line}"
    if not name:
        raise InputError(path, "the sample has no name", "Name it, or remove the row", place)
    if len(folder(name).encode()) > LONGEST_FOLDER_NAME or re.search(r"[\x00-\x1f\x7f-\x9f]", name):
        raise InputError(
            path, f"the name {name[:40]!r} is too long or holds control codes", "Change it", place
        )
    return name


def _lane(path: Path, row: Row, columns: dict[str, int]) -> dict[str, Path]:
    lane = {}
    for column in _FILE_COLUMNS:
        if column in columns and (written := row.cells[columns[column]]).lower() not in _NO_FILE:
            if not (found := locate(written, [path.parent])):
                cure = "Give its path from this sheet's folder or from the working folder"
                raise InputError(path, f"no such file: {written}", cure, f"line {row.line}, {column}")
            lane[column] = found
    return lane


def _check_lane(
    path: Path, row: Row, name: str, lane: dict[str, Path], earlier: list[dict[str, Path]]
) -> None:
    place = f"line {row.line}"
    columns = [column for each in [*earlier, lane] for column in each]
    if not lane:
        raise InputError(path, f"{name!r} has no file", f"Fill one of {', '.join(_FILE_COLUMNS)}", place)
    if "reads2" in lane and "reads1" not in lane:
        raise InputError(path, f"{name!r} has reads2 but no reads1", "Put single reads under reads1", place)
    if columns.count("genome") > 1 or columns.count("contigs") > 1:
        cure = "Rename one, or put all of a sample's sequences in one file"
        raise InputError(path, f"duplicate name {name!r}, with two genomes or drafts", cure, place)
    if "genome" in columns and len(columns) > 1:
        cure = "Keep the genome or the other files, or give them different sample names"
        raise InputError(path, f"{name!r} has a finished genome and other files", cure, place)
    own = [file for each in [*earlier, lane] for file in each.values()]
    if len(set(own)) < len(own):
        raise InputError(
            path, f"{name!r} lists one file twice", "Remove or correct the second mention", place
        )


def _check_names(path: Path, names: list[str]) -> None:
    if len(names) > MOST_SAMPLES:
        raise InputError(path, f"more than {MOST_SAMPLES:,} samples", "Split them into several datasets")
    seen: dict[str, str] = {}
    for name in names:
        if (twin := seen.setdefault(name.casefold(), name)) != name:
            problem = f"{twin!r} and {name!r} differ only in case, and would share a folder on some disks"
            raise InputError(path, problem, "Spell them alike if they are one sample, or else rename one")


def _sample(name: str, lanes: list[dict[str, Path]]) -> Sample:
    files: dict[str, list[Path]] = {}
    # Sorted, so that the order of the rows does not reach the results.
    for lane in sorted(lanes, key=lambda lane: [(file.name, file) for file in lane.values()]):
        for column, file in lane.items():
            files.setdefault("single" if column == "reads1" and "reads2" not in lane else column, []).append(
                file
            )
    return Sample(name, **{column: tuple(paths) for column, paths in files.items()})
