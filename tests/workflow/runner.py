"""Runs the workflow as a user would."""

import json
import re
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path

import yaml

REPOSITORY = Path(__file__).resolve().parents[2]
SHEET = [
    "sample\treads1\treads2\tgenome\tplace",
    "Bär 2\tin put/a1.fq.gz\tin put/a2.fq.gz\t\tKöln",
    "../$(touch x)\tin put/b1.fq.gz\tin put/b2.fq.gz\t\t</script><img src=x onerror=alert(1)>",
    "=1+1\t\t\tin put/c.fa\tKöln",
    "007\t\t\tin put/d.fa\tOslo",
]


@dataclass
class Workflow:
    folder: Path
    snakefile: Path = REPOSITORY / "Snakefile"

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return path

    def configure(self, **config):
        self.write("config.yaml", yaml.safe_dump(config))

    def command(self, *arguments, cores=1):
        config = ["--configfile", "config.yaml"] if (self.folder / "config.yaml").exists() else []
        snakemake = [sys.executable, "-m", "snakemake", "--snakefile", str(self.snakefile)]
        return [*snakemake, *config, "--cores", str(cores), *map(str, arguments)]

    def run(self, *arguments, cores=1, succeeds=True, **options):
        """All that the run printed."""
        finished = subprocess.run(
            self.command(*arguments, cores=cores),
            cwd=self.folder,
            stdout=subprocess.PIPE,
            stderr=subprocess.STDOUT,
            text=True,
            **options,
        )
        assert (finished.returncode == 0) == succeeds, finished.stdout
        return finished.stdout

    def planned(self, *arguments):
        """How many jobs of each rule a run would start."""
        printed = self.run("--dry-run", *arguments)
        table = printed.partition("Job stats:")[2].partition("\ntotal")[0]
        return {rule: int(count) for rule, count in re.findall(r"^(\w+) +(\d+)$", table, re.MULTILINE)}

    @property
    def results(self):
        return self.folder / "results"

    def stats(self, stage_folder):
        return json.loads((self.results / stage_folder / "stats.json").read_text())

    def data_files(self):
        """The bytes of every result but the logs and timings."""
        return {
            path.relative_to(self.results): path.read_bytes()
            for path in self.results.rglob("*")
            if path.is_file() and not {"logs", "benchmarks"} & set(path.relative_to(self.results).parts)
        }

    def differences_from(self, other):
        ours, theirs = self.data_files(), other.data_files()
        return sorted(str(path) for path in ours | theirs if ours.get(path) != theirs.get(path))
