import json

import pytest

from winder.errors import InputError
from winder.job.folder import job_files, load_job


def test_a_job_reads_back_whole(example_job, job_folder):
    assert job_files(load_job(job_folder("t5", "radial"))) == job_files(example_job("t5", "radial"))


def test_the_contract_of_job_json(job_folder):
    job = json.loads((job_folder("p2") / "job.json").read_text())
    assert job["format"] == 2
    assert job["eye"] == {"radius": 125.1}
    assert job["axes"] == {
        "carriage": {"letter": "X"},
        "mandrel": {"letter": "A", "units_per_turn": 360},
        "radial": None,
    }
    assert (
        job["bars"][0].items()
        >= {
            "id": "top-left",
            "diameter": 10,
            "centreline": [[0, -30, 85], [1500, -30, 85]],
            "sleeves": [],
        }.items()
    )
    assert job["links"][0].items() >= {"id": "L1", "layers": 3, "closed": True}.items()
    assert job["links"][0]["corners"][0] == {"bar": "top-left", "x": 30, "radius": 5}


@pytest.mark.parametrize(
    ("damage", "key", "words"),
    [
        (lambda job: job.update(format=3), "format", "Upgrade"),
        (lambda job: job.pop("eye"), "eye", "missing"),
        (lambda job: job["ties"][0].update(bar="other"), "ties", "no bar other"),
        (lambda job: job["bars"][0]["centreline"].reverse(), "bars", "do not rise"),
        (lambda job: job["links"][1].update(id="L1"), "links", "same id"),
        (lambda job: job["route"].reverse(), "route", "anchor"),
        (lambda job: job["axes"]["mandrel"].update(letter="B"), "axes", "machine's axes"),
    ],
)
def test_a_damaged_job_names_the_key(job_folder, damage, key, words):
    path = job_folder() / "job.json"
    job = json.loads(path.read_text())
    damage(job)
    path.write_text(json.dumps(job))
    with pytest.raises(InputError, match=words) as refusal:
        load_job(path.parent)
    assert (refusal.value.file, refusal.value.key) == (str(path), key)
