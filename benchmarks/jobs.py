"""The shipped designs, planned once each."""

from functools import cache

from winder.design.load import load_design
from winder.design.machine import load_machine
from winder.design.shipped import shipped_files
from winder.job.records import Job
from winder.planning.plan import plan


@cache
def shipped_job(design: str, machine: str = "reference") -> Job:
    return plan(load_design(shipped_files("designs")[design]), load_machine(machine))
