# The checked config, and the helpers that the rules share.

import os
import re
import shlex
import sys
import time

from strandline import __version__
from strandline.errors import InputError
from strandline.workflow.messages import ERROR_PREFIX
from strandline.workflow.closing import closing_lines, error_lines
from strandline.workflow.config import load_project
from strandline.workflow.fingerprint import fingerprint, template_fingerprint
from strandline.workflow.home import HOME
from strandline.workflow.overhead import cut_overhead
from strandline.workflow.paths import jobs_up_to
from strandline.workflow.preflight import check_inputs
from strandline.workflow.resources import scaled
from strandline.workflow.stale_locks import clear_stale_locks, sign_in
from strandline.workflow.warm_ups import compile_kernels

cut_overhead()

try:
    PROJECT = load_project(config, workflow.overwrite_configfiles)
    if workflow.is_main_process:
        check_inputs(PROJECT)
        clear_stale_locks()
except InputError as error:
    sys.exit(f"{ERROR_PREFIX}{error}")

# Snakemake puts the interpreter's path into shell commands without quotes.
if shlex.quote(sys.executable) != sys.executable:
    interpreter_folder, sys.executable = os.path.split(sys.executable)
    os.environ.update(PATH=os.pathsep.join([interpreter_folder, *os.get_exec_path()]))

STARTED = time.time()
RESULTS = PROJECT.results
DATASET = RESULTS / "{dataset}"
LOGS = DATASET / "logs"
BENCHMARKS = DATASET / "benchmarks"
ENVIRONMENT = "../envs/strandline.yaml"


wildcard_constraints:
    dataset="[^/]+",
    sample="[^/]+",


def of_kind(*kinds):
    """A pattern that matches the datasets of these kinds, and no others."""
    names = [name for name, each in PROJECT.dataset_in.items() if each.kind in kinds]
    return "|".join(re.escape(name) for name in names) or "(?!)"


def dataset(wildcards):
    return PROJECT.dataset_in[wildcards.dataset]


def sample(wildcards):
    return dataset(wildcards).sample_in[wildcards.sample]


def from_dataset(field):
    return lambda wildcards: getattr(dataset(wildcards), field)


def from_sample(field):
    return lambda wildcards: getattr(sample(wildcards), field)


def named_file(key):
    """The file that the config names under a key such as `tree.topology`, if it names one."""
    return lambda wildcards: dataset(wildcards).file(key)


def settings(stage, *keys):
    """A stage's block, or those of its keys that a rule uses, so that the others do not rerun it."""

    def chosen(wildcards):
        block = dataset(wildcards).settings[stage]
        return {key: block[key] for key in keys or block}

    return chosen


def sample_names(condition):
    """The names of the samples for which a property, such as `is_mapped`, holds."""
    return lambda wildcards: [each.name for each in dataset(wildcards).samples if getattr(each, condition)]


def sample_files(field):
    """The files in one column of the sheet, in the order of `sample_names(field)`."""
    return lambda wildcards: [file for each in dataset(wildcards).samples for file in getattr(each, field)]


def per_sample(condition, path):
    """A result of each sample for which a property holds, in the order of `sample_names(condition)`."""
    return lambda wildcards: [
        RESULTS / wildcards.dataset / path.format(sample=name)
        for name, each in dataset(wildcards).sample_in.items()
        if getattr(each, condition)
    ]


def if_sample(condition, path):
    """A result of this sample, if a property holds for it."""
    return lambda wildcards: (
        [RESULTS / wildcards.dataset / path.format(sample=wildcards.sample)]
        if getattr(sample(wildcards), condition)
        else []
    )


def code(script):
    return fingerprint(HOME / "scripts" / script)


def results_of(each, target):
    """Every result, so that one that was deleted is made again. Stored reads may stay deleted."""
    return [
        place / os.path.basename(output)
        for maker, place in jobs_up_to(PROJECT, each, target)
        for output in getattr(rules, maker).output
        if not output.endswith(".npz")
    ]


def up_to(target):
    return [file for each in PROJECT.dataset_in.values() for file in results_of(each, target)]


def threads_for_reads(wildcards):
    """Small samples do better side by side than spread over cores."""
    return 1 if read_megabytes(wildcards) < 10 else 8


def read_megabytes(wildcards):
    """The size of a sample's own files, which is known before any of its jobs has run."""
    if dataset(wildcards).kind == "simulate":
        simulated = dataset(wildcards).settings["simulate"]
        return simulated["length"] * simulated["depth"] / 1e6
    return sum(file.stat().st_size for file in sample(wildcards).files) / 1e6
