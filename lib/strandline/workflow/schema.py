"""Checks blocks of the config against their schemas, and fills in the defaults that the schemas state."""

import difflib
from collections.abc import Iterable, Mapping
from functools import cache
from typing import Any

import yaml
from jsonschema import Draft202012Validator, ValidationError

from strandline.errors import InputError
from strandline.workflow.home import HOME

STAGES = ("overlap", "superstring", "map", "align", "tree")

Schema = Mapping[str, Any]


@cache
def schema(name: str) -> Schema:
    """The config and each dataset also take a block for every stage."""
    text = (HOME / "config" / "schemas" / f"{name}.schema.yaml").read_text(encoding="utf-8")
    loaded = yaml.load(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader))
    if name not in STAGES:
        loaded["properties"] |= {stage: schema(stage) for stage in STAGES}
    return loaded


def check(block: Any, against: Schema, source: str, keys: Iterable[str] = ()) -> None:
    """`keys` lead from the top of the config to the block."""
    if error := next(Draft202012Validator(against).iter_errors(block), None):
        place = ".".join([*keys, *map(str, error.absolute_path)]) or "top level"
        raise InputError(source, *_problem_and_cure(error), place)


def with_defaults(block: Mapping[str, Any], against: Schema) -> dict[str, Any]:
    filled = dict(block)
    for key, rule in against["properties"].items():
        if key not in filled and "default" in rule:
            filled[key] = rule["default"]
        if "properties" in rule and isinstance(filled.get(key), Mapping):
            filled[key] = with_defaults(filled[key], rule)
    return dict(sorted(filled.items()))


def overlaid(base: Mapping[str, Any], overlay: Mapping[str, Any]) -> dict[str, Any]:
    merged = dict(base)
    for key, value in overlay.items():
        both_blocks = isinstance(value, Mapping) and isinstance(merged.get(key), Mapping)
        merged[key] = overlaid(merged[key], value) if both_blocks else value
    return merged


def suggestion(wrong: str, choices: Iterable[str]) -> str:
    """A cure that names the nearest choice, or else the first of them all."""
    by_lower_case = {choice.lower(): choice for choice in choices}
    if near := difflib.get_close_matches(wrong.lower(), by_lower_case, n=1):
        return f"Write {by_lower_case[near[0]]!r} if that is what you meant"
    listed = list(by_lower_case.values())
    return f"Choose from {', '.join(listed[:20])}{', and so on' if listed[20:] else ''}"


def _problem_and_cure(error: ValidationError) -> tuple[str, str]:
    rule: Any = error.schema
    if error.validator == "additionalProperties":
        unknown = next(str(key) for key in error.instance if key not in rule["properties"])
        owners = [stage for stage in STAGES if unknown in schema(stage)["properties"]]
        if owners:
            return f"{unknown!r} does not belong here", f"Put it in the block of {' or '.join(owners)}"
        if unknown in schema("dataset")["properties"]:
            return f"{unknown!r} does not belong here", "Put it under a dataset's name, in `datasets:`"
        return f"unknown key {unknown!r}", suggestion(unknown, rule["properties"])
    if error.validator == "enum":
        choices = [str(choice).lower() for choice in rule["enum"]]
        return f"{error.instance!r} is not a choice", suggestion(str(error.instance), choices)
    meaning = rule.get("description", "").rstrip(".")
    return error.message, f"Correct the value{': ' if meaning else ''}{meaning[:1].lower()}{meaning[1:]}"
