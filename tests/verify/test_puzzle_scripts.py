"""Whatever the scripts write for random input, the checkers accept, and accept no higher bound."""

import json
import re
import runpy

from hypothesis import given, settings
from hypothesis import strategies as st

from strandline.workflow.job import Job
from strandline.verify import fragments, hybridization
from tests.workflow.runner import REPOSITORY


class DirectJob(Job):
    def output(self, name):
        return self._outputs[name][0]


def run_script(kind, folder, text, **params):
    rule = (REPOSITORY / "rules" / f"{kind}.smk").read_text()
    outputs = {name: [folder / file] for name, file in re.findall(r'(\w+)=DATASET / ".*/(.*)"', rule)}
    (folder / "source").write_text(text, encoding="utf-8")
    main = runpy.run_path(str(REPOSITORY / "scripts" / f"{kind}.py"))["main"]
    main(DirectJob({"source": [folder / "source"]}, outputs, params | {"seed": 1, "name": "x"}, 1))


def assert_bound_is_just_what_is_proven(checker, folder):
    assert list(checker.check(folder)) == []
    stats = json.loads((folder / "stats.json").read_text())
    stats |= {"lower_bound": stats["lower_bound"] + 1, "proven_optimal": False}
    (folder / "stats.json").write_text(json.dumps(stats))
    assert "certificate.json" in " ".join(checker.check(folder))


@given(
    st.sampled_from([("AT", True), ("ACGTacgt", True), ("AU", True), ("ab", False), ("a=\"'@", False)]),
    st.sampled_from(["auto", "greedy"]),
    st.data(),
)
def test_fragments(tmp_path, alphabet, method, data):
    letters, both_strands = alphabet
    strings = data.draw(st.lists(st.text(letters, min_size=2, max_size=8), min_size=1, max_size=20))
    run_script(
        "fragments", tmp_path, "\n".join(strings), settings={"method": method, "both_strands": both_strands}
    )
    assert_bound_is_just_what_is_proven(fragments, tmp_path)


def test_long_fragments(tmp_path):
    text = "".join(f"{number:b}" for number in range(200))
    strings = [text[start : start + 90 + start % 7] for start in range(0, 900, 20)] + [text[105:150]]
    run_script("fragments", tmp_path, "\n".join(strings), settings={"method": "auto", "both_strands": False})
    assert_bound_is_just_what_is_proven(fragments, tmp_path)


@settings(max_examples=15)
@given(
    st.lists(st.text("0011?", min_size=7, max_size=7), min_size=4, max_size=12), st.booleans(), st.booleans()
)
def test_hybridization(tmp_path, lines, circular, screen):
    rows = [",".join([f"c{number}", *line]) for number, line in enumerate(["1100000", *lines])]
    options = {"screen_chimeras": screen, "max_solutions": 5}
    run_script(
        "hybridization", tmp_path, "\n".join([",a,b,c,d,e,f,g", *rows]), circular=circular, settings=options
    )
    assert_bound_is_just_what_is_proven(hybridization, tmp_path)
