"""The version, the effective settings and the inputs' checksums of one dataset."""

import hashlib
from pathlib import Path

from strandline.workflow.job import Job, run
from strandline.formats.stats import FORMAT, write_json
from strandline.workflow.memo import remembered_digest


def main(job: Job) -> None:
    inputs = [
        {"role": role, "file": path.name, "bytes": path.stat().st_size, "sha256": checksum(path)}
        for role, path in zip(job.params["roles"], job.inputs("files"))
    ]
    record = {"format": FORMAT, "version": job.params["version"], **job.params["dataset"], "inputs": inputs}
    write_json(job.output("provenance"), record)


def checksum(path: Path) -> str:
    """Remembered by place, size and date, so that a new setting does not read gigabytes again."""
    status = path.stat()
    identity = f"{path.resolve()} {status.st_size} {status.st_mtime_ns} {status.st_ctime_ns}"

    def read_through() -> str:
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()

    return remembered_digest(identity.encode(errors="replace"), read_through)


if __name__ == "__main__":
    run(main)
