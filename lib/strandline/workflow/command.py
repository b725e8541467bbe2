"""The `strandline` command. Each subcommand imports what it needs, so that `--help` is instant."""

import argparse
import io
import sys
from collections.abc import Sequence
from pathlib import Path

from strandline import __version__
from strandline.errors import InputError
from strandline.workflow.messages import ERROR_PREFIX
from strandline.workflow.overhead import cut_overhead

_DESCRIPTION = "From reads of related small genomes to finished genomes, a tree and its ancestors."
_EXAMPLES = """\
examples:
  strandline run                           the simulated demo
  strandline init reads/                   write config.yaml and samples.tsv for a folder
  strandline run --configfile config.yaml  run them to the report
  strandline verify results                check the results' claims again
"""
_RUN_USAGE = "strandline run [TARGET] [--configfile FILE] [--cores N] [SNAKEMAKE OPTIONS]"
_RUN_HELP = """\
Run the pipeline in the working folder. With no config, run the demo.
Every argument goes to Snakemake; `snakemake --help` lists them all.

  TARGET             overlap, superstring, map, align, tree or report (default): where to stop
  --configfile FILE  your datasets and settings
  --cores N          how many cores to use (default: all)
  --profile NAME     slurm or generic, to submit the jobs to a cluster
  --dry-run          say what would be done, and why
  --force FILE       make one result again
  --verbose          show Snakemake's own messages
"""


def main(argv: Sequence[str] | None = None) -> int:
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")  # for names, on a terminal that knows only ASCII
    words = list(sys.argv[1:] if argv is None else argv)
    try:
        if words[:1] == ["run"] and not {"-h", "--help"} & set(words):
            cut_overhead()
            from strandline.workflow.launch import launch

            return launch(words[1:])
        arguments = _parser().parse_args(words or ["--help"])
        return arguments.action(arguments.folder)
    except InputError as error:
        print(f"{ERROR_PREFIX}{error}", file=sys.stderr)
        return 1


def _parser() -> argparse.ArgumentParser:
    as_written = argparse.RawDescriptionHelpFormatter
    parser = argparse.ArgumentParser("strandline", None, _DESCRIPTION, _EXAMPLES, formatter_class=as_written)
    parser.add_argument("--version", action="version", version=f"strandline {__version__}")
    commands = parser.add_subparsers(title="commands", required=True, metavar="COMMAND")

    summary = "write config.yaml and samples.tsv here, for the reads and genomes in a folder"
    init = commands.add_parser("init", help=summary, description=f"{summary}. Nothing is overwritten.")
    init.add_argument("folder", type=Path, help="searched with its subfolders")
    init.set_defaults(action=_init)

    commands.add_parser(
        "run", help="run the pipeline", usage=_RUN_USAGE, description=_RUN_HELP, formatter_class=as_written
    )

    summary = "check every claim in the results again, from their files alone"
    verify = commands.add_parser("verify", help=summary, description=f"{summary}. Exits with 1 on a fault.")
    verify.add_argument("folder", type=Path, nargs="?", default="results", help="results, or one dataset's")
    verify.set_defaults(action=_verify)
    return parser


def _init(folder: Path) -> int:
    from strandline.workflow.starter import write_starter_files

    print("\n".join(write_starter_files(folder)))
    return 0


def _verify(folder: Path) -> int:
    from strandline.verify.results import verify_results

    faults = 0
    for verdict in verify_results(folder):
        print(verdict)
        faults += len(verdict.faults)
    print(
        f"{faults} {'claim does' if faults == 1 else 'claims do'} not hold."
        if faults
        else "Every claim holds."
    )
    return 1 if faults else 0
