"""The structural check, worded for the page."""

import json
from dataclasses import asdict
from typing import Any

import numpy as np

from winder.errors import InputError
from winder.structure import report
from winder.structure.check import judge, result_of
from winder.structure.requirements.rule import fig
from winder.structure.result import CheckResult, Requirement
from winder.structure.span import structural_tables
from winder.views.editor.tasks.reading import Given, cage_of, design_of, faults_of, key_of


def verdict(given: Given) -> str:
    design = design_of(given)
    try:
        structural_tables(design)
        result = result_of(judge(cage_of(design)))
    except InputError as error:
        return json.dumps({"key": key_of(design), "faults": faults_of(error, given)})
    rules = sorted(
        result.requirements, key=lambda rule: (rule is not result.governing, -rule.ratio)
    )
    return json.dumps(
        {
            "key": key_of(design),
            "faults": [],
            "passed": result.passed,
            "sentence": report.verdict(result),
            "x": [round(section.x_mm, 1) for section in result.sections],
            "rules": [_rule(rule, result) for rule in rules],  # what governs is first
            "failures": [asdict(notice) for notice in result.failures],
            "warnings": [asdict(notice) for notice in result.warnings],
            "not_checked": result.not_checked,
            "notes": result.notes,
        }
    )


def _rule(rule: Requirement, result: CheckResult) -> dict[str, Any]:
    along = rule.along and {
        name: np.nan_to_num(values, posinf=1e9, neginf=0).round(3).tolist()
        for name, values in vars(rule.along).items()
    }
    return {
        "kind": rule.kind,
        "name": rule.name,
        "unit": rule.unit,
        "ratio": rule.ratio,
        "ratio_text": report.ratio_text(rule),
        "outcome": report.outcome(rule, result),
        "figures": f"{fig(rule.demand)} against {fig(rule.capacity)} {rule.unit}".strip(),
        "x_mm": rule.x_mm,
        "along": along,
    }
