import pytest

from strandline.errors import InputError
from strandline.formats.drafts import read_draft


@pytest.mark.parametrize(
    "header, depth, circular",
    [
        ("NODE_1_length_8_cov_12.5", 12.5, None),
        ("k141_3 flag=1 multi=7.0000 len=8", 7, None),
        ("1 length=8 depth=1.25x circular=true", 1.25, True),
        ("contig00001 len=8 cov=30.1 corr=0", 30.1, None),
        ("tig00000001 len=8 covStat=55.2", 0, None),
    ],
)
def test_headers_give_depth_and_shape(tmp_path, header, depth, circular):
    (tmp_path / "a.fa").write_text(f">{header}\nACGTacgt\n")
    (contig,) = read_draft([tmp_path / "a.fa"])
    assert (contig.sequence, contig.depth, contig.circular) == ("ACGTACGT", depth, circular)


@pytest.mark.parametrize("second, problem", [(">a\nACGT\n", "more than one"), (">b\nMKLFEPQW\n", "protein")])
def test_what_cannot_be_mapped_is_refused(tmp_path, second, problem):
    (tmp_path / "a.fa").write_text(">a\nACGT\n")
    (tmp_path / "b.fa").write_text(second)
    with pytest.raises(InputError, match=problem):
        read_draft([tmp_path / "a.fa", tmp_path / "b.fa"])
