"""The finished tree and the metadata to a dataset for Auspice."""

from strandline.workflow.job import Job, run
from strandline.formats.auspice import AnnotatedTree, write_auspice
from strandline.formats.newick import read_newick
from strandline.formats.sequences import read_fasta
from strandline.formats.stats import require_ok
from strandline.formats.tables import read_table


def main(job: Job) -> None:
    stats = require_ok(job.input("stats"))
    annotated = AnnotatedTree(
        named=read_newick(job.input("tree")),
        rows={record.name: record.sequence for record in read_fasta(job.input("nodes"))},
        supports={
            row["node"]: int(row["support"]) for row in read_table(job.input("branches")) if row["support"]
        },
        mutations=read_table(job.input("mutations")),
        is_protein=stats["alphabet"] == "protein",
    )
    write_auspice(job.output("auspice"), job.params["name"], annotated, job.params["metadata"])


if __name__ == "__main__":
    run(main)
