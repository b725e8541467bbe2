import pytest

from strandline.errors import InputError
from strandline.formats.agp import Component, Spacer, read_agp, write_agp

OBJECTS = {
    "my scaffold": [
        Component("a", 0, 50, False),
        Spacer(20, True, ("paired-ends", "align_genus")),
        Component("#b", 5, 15, True),
        Spacer(100, False, ("map",)),
        Component("a", 49, 50, False),
    ]
}


def test_lines_follow_the_specification_and_read_back(tmp_path):
    write_agp(tmp_path / "x.agp", OBJECTS)
    assert [line.split("\t") for line in (tmp_path / "x.agp").read_text().splitlines()] == [
        ["##agp-version", "2.1"],
        ["my%20scaffold", "1", "50", "1", "W", "a", "1", "50", "+"],
        ["my%20scaffold", "51", "70", "2", "N", "20", "scaffold", "yes", "paired-ends;align_genus"],
        ["my%20scaffold", "71", "80", "3", "W", "%23b", "6", "15", "-"],
        ["my%20scaffold", "81", "180", "4", "U", "100", "scaffold", "yes", "map"],
        ["my%20scaffold", "181", "181", "5", "W", "a", "50", "50", "+"],
    ]
    assert read_agp(tmp_path / "x.agp") == OBJECTS


@pytest.mark.parametrize(
    "line", ["s\t2\t6\t1\tW\ta\t1\t5\t+", "s\t1\t5\t1\tW\ta\t1\t5", "s\t1\t5\t1\tN\tx\ta\tb\tc"]
)
def test_a_line_that_does_not_tile_its_object_is_refused(tmp_path, line):
    (tmp_path / "x.agp").write_text(line)
    with pytest.raises(InputError, match="line 1"):
        read_agp(tmp_path / "x.agp")
