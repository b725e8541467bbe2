"""A dataset's results to its summary, figures and report."""

from strandline.workflow.job import Job, run
from strandline.report.outcomes import outcomes
from strandline.report.page import compose, render
from strandline.report.results import Results
from strandline.report.summary import write_multiqc, write_summary


def main(job: Job) -> None:
    results = Results(job.input("provenance").parent, job.params["stages"], job.params["metadata"])
    found = outcomes(results)
    write_summary(job.output("summary"), found)
    write_multiqc(job.output("multiqc"), results.name, found)
    page = compose(results, found)
    job.output("page").write_text(render(page), encoding="utf-8")
    job.output("figures").mkdir()
    for figure in page.figures:
        (job.output("figures") / f"{figure.name}.svg").write_text(figure.svg, encoding="utf-8")


if __name__ == "__main__":
    run(main)
