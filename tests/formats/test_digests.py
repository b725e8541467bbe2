import pytest

from strandline.errors import InputError
from strandline.formats.digests import Digest, read_digests


def read(tmp_path, text):
    (path := tmp_path / "table").write_text(text)
    return read_digests(path)


@pytest.mark.parametrize(
    "text",
    [
        "A\tB\tA+B\n1500\t1000\t500\n2500\t3000\t1000\n\t\t2500\n",
        'A+B (bp),A (bp),B (bp)\n500,"1,500","1,000"\n"1,000","2,500","3,000"\n"2,500",,\n',
        "A;B;A+B\n1,5 kb;1 kb;500 bp\n2,5 kb;3 kb;1 kb\n;;2,5 kb\n",
        "enzyme,length\nA,1500\nA,2500\nB,1000\nB,3000\nA+B,500\nA+B,1000\nA+B,2500\n",
        "band,size,enzyme\n1,1500,A\n2,2500,A\n1,1000,B\n2,3000,B\n1,500,A+B\n2,1000,A+B\n3,2500,A+B\n",
        "A\t1500\t2500\nB\t1000\t3000\nA+B\t500\t1000\t2500\n",
        "A: 1500, 2500\nB: 1000, 3000\nA+B: 500, 1000, 2500\n",
        "A,B,A+B\n(bp),(bp),(bp)\n1500,1000,500\n2500,3000,1000\n,,2500\n",
        "A 1500 2500\nB 1000 3000\nA+B 500 1000 2500\n",
    ],
)
def test_double_digest_layouts(tmp_path, text):
    assert read(tmp_path, text) == [
        Digest("A", [1500, 2500]),
        Digest("B", [1000, 3000]),
        Digest("A+B", [500, 1000, 2500]),
    ]


@pytest.mark.parametrize(
    "text", ["3\n5\n2\n", "length\n3\n5\n2\n", "3 5 2\n", "3, 5, 2\n", "# gel 4\nEcoRI: 3 5 2\n"]
)
def test_partial_digest_layouts(tmp_path, text):
    assert [digest.lengths for digest in read(tmp_path, text)] == [[2, 3, 5]]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("", "found 0 digests"),
        ("A,B\n1,2\n", "found 2 digests"),
        ("length\n3\n-5\n2\n", "line 3: '-5' is no length"),
        ("A,B,A+B\n1,2,1\n2,faint,1\n", "line 3: 'faint' is no length"),
        ("A,B,A+B,note\n2,2,1,ok\n,,1,ok\n", "line 2: 'ok' is no length"),
        ("1,2\n3,4\n", "no names"),
        ("A;B;A+B\n1.500;1.000;500\n;500;1.000\n", "line 2: the point in '1.500' may mark thousands"),
    ],
)
def test_faults_are_named(tmp_path, text, message):
    with pytest.raises(InputError, match=message):
        read(tmp_path, text)
