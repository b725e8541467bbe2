"""Run each warm-up that the cache has not seen, in a process of its own."""

from strandline.workflow.job import Job, run


def main(job: Job) -> None:
    job.output("compiled").write_text("".join(f"{name}\n" for name in job.params["warm_ups"]))


if __name__ == "__main__":
    run(main)
