"""Exact strings to one superstring, with the place of each and a bound on its length."""

from collections.abc import Iterator

from strandline.workflow.job import Job, run
from strandline.errors import InputError
from strandline.formats.sequences import read_strings
from strandline.formats.stats import write_json, write_stats
from strandline.formats.tables import write_table
from strandline.superstring.strings.solve import Superstring, shortest_superstring
from strandline.superstring.strings.strands import letters_without_partner


def main(job: Job) -> None:
    source, both_strands = job.input("source"), job.settings["both_strands"]
    fragments = read_strings(source)
    if both_strands and (letters := letters_without_partner(fragments)):
        problem = f"{letters[0]!r} has no complement"
        raise InputError(
            source, problem, "Give only DNA or only RNA, or set superstring.both_strands to false"
        )

    result = shortest_superstring(fragments, job.settings["method"], both_strands)

    solution, length = result.solution, len(result.text)
    # On one line: wrapping could leave a space at the end of a line or a `>` at its start.
    fasta = f">{job.params['name']} length={length}\n{result.text}\n"
    job.output("superstring").write_text(fasta, encoding="utf-8")
    write_table(
        job.output("layout"), ["fragment", "start", "strand", "core", "string"], layout(fragments, result)
    )
    write_json(job.output("certificate"), solution.certificate)
    write_stats(
        job.output("stats"),
        objective="superstring length",
        value=length,
        lower_bound=solution.lower_bound,
        proven_optimal=length == solution.lower_bound,
        method=solution.method,
        lengths=solution.lengths,
        cycle_cover_bound=solution.cover_bound,
        both_strands=both_strands,
        fragments=len(fragments),
        substring_free=len(solution.chain.strings),
        total_length=sum(map(len, fragments)),
    )


def layout(fragments: list[str], result: Superstring) -> Iterator[tuple[int, int, str, int | None, str]]:
    places = zip(result.starts.tolist(), result.reverse.tolist(), result.core.tolist(), fragments)
    for number, (start, reverse, core, fragment) in enumerate(places, start=1):
        yield number, start, "-" if reverse else "+", core if core >= 0 else None, fragment


if __name__ == "__main__":
    run(main)
