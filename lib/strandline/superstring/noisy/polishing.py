"""Consensus: each window of a draft is edited until no single edit makes its reads likelier."""

from dataclasses import replace

import numpy as np

from strandline.arrays import Codes, Flags, Floats, Ints
from strandline.jit import in_threads
from strandline.superstring.noisy.errors import error_chances, pile_up
from strandline.superstring.noisy.guides import ABSENT, BETWEEN, fill_guides
from strandline.superstring.noisy.layout import Draft
from strandline.superstring.noisy.likelihood import DELETE, INSERT, edit_gains
from strandline.superstring.noisy.placing import WINDOW, Placed, Stack, Window

_DOUBTED_SHARE = 0.2  # of reads that must differ from a column before its edits are priced
_CONTEXT = 10  # columns aligned on each side of a doubted one
_LEAST_GAIN = 0.05
# Edits made together must not interact. In a tandem repeat they do at a distance, so it widens.
_SPACINGS = (4, 4, 4, 6, 8, 12, 16, 32, 64, 64, 128, 128)
_BLOCK, _BLOCK_STEP = 64, 16
_LEAST_WITNESSES = 3


def polish(placed: Placed, depth: int, reach: int, shifted: bool, threads: int) -> tuple[list[Draft], int]:
    """The drafts after one pass, and the number of edits. Circles are turned, to move their seam."""

    def polish_window(window: Window) -> tuple[Codes, int]:
        stack, mended = _mend_lengths(placed.stack(window, depth), reach)
        stack, edits = _climb(stack, reach) if len(stack.guides) else (stack, 0)
        return stack.template[stack.core], mended + edits

    windows = list(placed.windows(shifted))
    results = in_threads(polish_window, windows, threads)
    pieces: list[list[Codes]] = [[] for _ in placed.drafts]
    for window, (codes, _) in zip(windows, results):
        pieces[window.contig].append(codes)
    drafts = []
    for draft, codes in zip(placed.drafts, map(np.concatenate, pieces)):
        turn = min(WINDOW // 4, len(codes) // 3) * draft.circular
        drafts.append(draft._replace(codes=np.roll(codes, turn)))
    return drafts, sum(edits for _, edits in results)


def _mend_lengths(stack: Stack, reach: int) -> tuple[Stack, int]:
    """Where most reads differ from the template in length by more than the band holds, copy a typical one."""
    starts = np.arange(0, len(stack.template) - _BLOCK, _BLOCK_STEP)
    if len(stack.guides) < _LEAST_WITNESSES or not len(starts):
        return stack, 0
    left, right = stack.guides[:, starts], stack.guides[:, starts + _BLOCK]
    spans = (left != ABSENT) & (right != ABSENT)
    witnesses = np.count_nonzero(spans, axis=0)
    excess = np.sort(np.where(spans, right - left - _BLOCK, np.inf), axis=0)[
        witnesses // 2, np.arange(len(starts))
    ]
    excess[witnesses < _LEAST_WITNESSES] = np.nan
    is_off = np.zeros(len(stack.template), np.bool_)
    for start in starts[np.abs(excess) > reach + 1]:
        is_off[max(start, stack.core.start) : min(start + _BLOCK, stack.core.stop)] = True
    mended = 0
    for start, end in np.flatnonzero(np.diff(is_off, prepend=False, append=False)).reshape(-1, 2)[::-1]:
        rows = np.flatnonzero((stack.guides[:, [start, end]] != ABSENT).all(axis=1))
        if len(rows) >= _LEAST_WITNESSES:
            lengths = stack.guides[rows, end] - stack.guides[rows, start]
            typical = stack.guides[rows[np.abs(lengths - np.median(lengths)).argmin()]]
            stack = _with_stretch(stack, start, end, stack.bases[typical[start] : typical[end]], rows)
            mended += end - start
    return stack, int(mended)


def _with_stretch(stack: Stack, start: int, end: int, codes: Codes, spanning: Ints) -> Stack:
    template = np.concatenate([stack.template[:start], codes, stack.template[end:]])
    middle = np.full((len(stack.guides), len(codes)), ABSENT, np.int32)
    middle[spanning] = BETWEEN
    middle[:, :1] = stack.guides[:, start : start + 1]
    guides = np.hstack([stack.guides[:, :start], middle, stack.guides[:, end:]])
    fill_guides(template, stack.bases, guides)
    core = slice(stack.core.start, stack.core.stop + len(template) - len(stack.template))
    return replace(stack, template=template, core=core, guides=guides)


def _climb(stack: Stack, reach: int) -> tuple[Stack, int]:
    pileup = pile_up(stack)
    against = np.count_nonzero(pileup.differs(stack.template), axis=0)
    doubted = against > _DOUBTED_SHARE * np.count_nonzero(pileup.present, axis=0)
    chances = error_chances(stack, pileup)
    edits = 0
    for spacing in _SPACINGS:
        is_open = _widened(_whole_runs(doubted, stack.template), 2)
        is_open[: stack.core.start] = is_open[stack.core.stop :] = False
        if not is_open.any():
            break
        gains = edit_gains(stack.template, stack.guides, chances, _widened(is_open, _CONTEXT), reach)
        _keep_leftmost(gains, stack.template)
        best = gains.max(axis=1) * is_open
        columns = _spaced_peaks(best, spacing)
        stack, origins = _with_edits(stack, columns, gains[columns].argmax(axis=1))
        doubted = _widened(best > _LEAST_GAIN, 1)[origins]
        edits += len(columns)
    return stack, edits


def _whole_runs(flags: Flags, template: Codes) -> Flags:
    """The flags, spread over each homopolymer that holds one."""
    run = np.cumsum(np.diff(template, prepend=template[:1]) != 0)
    return (np.bincount(run, flags) > 0)[run]


def _widened(flags: Flags, by: int) -> Flags:
    return np.convolve(flags, np.ones(2 * by + 1))[by:-by] > 0


def _keep_leftmost(gains: Floats, template: Codes) -> None:
    """A homopolymer grows or shrinks at its first base only, or it would do so several times over."""
    columns = np.flatnonzero(template[:-1] < INSERT) + 1
    gains[columns, INSERT + template[columns - 1]] = 0
    gains[1:, DELETE][template[1:] == template[:-1]] = 0


def _spaced_peaks(gains: Floats, spacing: int) -> Ints:
    columns = np.flatnonzero(gains > _LEAST_GAIN)
    is_free = np.ones(len(gains), np.bool_)
    chosen = []
    for column in columns[np.argsort(-gains[columns], kind="stable")].tolist():
        if is_free[column]:
            chosen.append(column)
            is_free[max(column - spacing, 0) : column + spacing + 1] = False
    return np.array(sorted(chosen), np.int64)


def _with_edits(stack: Stack, columns: Ints, edits: Ints) -> tuple[Stack, Ints]:
    """The edited stack, and the old column that each new one comes from."""
    copies = np.ones(len(stack.template), np.int64)
    copies[columns] = np.where(edits == DELETE, 0, 1 + (edits >= INSERT))
    origins = np.repeat(np.arange(len(copies)), copies)
    template = stack.template[origins]
    writes = edits != DELETE
    template[np.searchsorted(origins, columns[writes])] = edits[writes] % INSERT
    core = slice(stack.core.start, stack.core.stop + len(template) - len(copies))
    guides = stack.guides.take(np.append(origins, len(copies)), axis=1)
    return replace(stack, template=template, core=core, guides=guides), origins
