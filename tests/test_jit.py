import ast

import numpy as np

from strandline.jit import kernel, tasks
from strandline.memory import eight_bytes, prefetch
from strandline.sources import PACKAGE


def test_tasks_tile_the_items():
    assert tasks(7, 3) == [(0, 3), (3, 6), (6, 7)]
    assert tasks(0) == []


def test_a_word_is_read_from_any_byte_and_a_prefetch_may_miss_the_array():
    @kernel
    def word_at(codes, at):
        prefetch(codes, 1 << 40)
        return eight_bytes(codes, at)

    codes = np.arange(20, dtype=np.uint8)
    assert [word_at(codes, at) for at in range(13)] == [
        codes[at : at + 8].view(np.uint64)[0] for at in range(13)
    ]


def test_arrays_are_returned_only_between_functions_that_count_references():
    """Numba would compile a mismatch, which then leaks or frees twice."""
    compiled = [
        (function, "allocates" in marks)
        for path in PACKAGE.rglob("*.py")
        for function in ast.parse(path.read_bytes()).body
        if isinstance(function, ast.FunctionDef)
        and (marks := {ast.unparse(mark) for mark in function.decorator_list}) & {"kernel", "inner", "inline"}
    ]

    def names_in(node):
        return {each.id for each in ast.walk(node) if isinstance(each, ast.Name)}

    arrays = {"Codes", "Ints", "Words", "Floats", "Flags", "Tube"}
    makers = {function.name for function, _ in compiled if names_in(function.returns) & arrays}
    assert "fill_tube" in makers
    for function, counts in compiled:
        called = {ast.unparse(call.func) for call in ast.walk(function) if isinstance(call, ast.Call)}
        assert counts or not makers & {function.name, *called}, function.name
