"""What the design page asks of its server."""

import signal
import subprocess
import sys
import threading
import time

import httpx
import pytest

from winder.design.shipped import shipped_files

TP2 = shipped_files("designs")["tp2-1"].read_bytes()


def edit(ask, opened, path, value, **more):
    edits = [{"path": path, "value": value}]
    return ask("change", papers=opened["papers"], stamps=opened["stamps"], edits=edits, **more)


def save(ask, opened, papers, **more):
    return ask("save", papers=papers, stamps=opened["stamps"], **more)


def test_each_shipped_design_is_saved_with_its_own_bytes(ask, jobs):
    for name, path in shipped_files("designs").items():
        opened = ask("open", file=f"built-in:{name}")
        save(ask, opened, ask("change", papers=opened["papers"])["papers"])
        assert (jobs / path.name).read_bytes() == path.read_bytes()


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "cp1252"])
def test_an_edit_changes_one_line_in_the_files_own_encoding(ask, jobs, encoding):
    text = "# Träger\r\n" + TP2.decode().replace("\n", "\r\n")
    (path := jobs / "a.toml").write_bytes(text.encode(encoding))
    opened = ask("open", file="a.toml")
    save(ask, opened, edit(ask, opened, ["beam", "cover"], 25)["papers"])
    assert path.read_bytes() == text.replace("cover = 20", "cover = 25").encode(encoding)


def test_a_file_changed_elsewhere_is_overwritten_only_when_asked(ask, jobs):
    (path := jobs / "a.toml").write_bytes(TP2)
    opened = ask("open", file="a.toml")
    papers = edit(ask, opened, ["name"], "Mine")["papers"]
    path.write_bytes(TP2 + b"# theirs\n")
    assert save(ask, opened, papers) == {"conflicts": ["a.toml"]}
    assert path.read_bytes().endswith(b"# theirs\n")
    save(ask, opened, papers, overwrite=True)
    assert b'"Mine"' in path.read_bytes()


def test_nothing_is_read_or_written_outside_the_jobs_folder(ask, remote, jobs):
    (outside := jobs.parent / "outside.toml").write_bytes(TP2)
    opened = ask("open", file="built-in:tp2-1")
    papers = opened["papers"] | {"design": {"file": "../outside.toml", "text": "x"}}
    for answer in (ask("open", file=str(outside)), save(ask, opened, papers, overwrite=True)):
        assert "out of the jobs folder" in answer["refused"]
    named = edit(ask, opened, ["catalogue"], "../outside.toml")
    assert "folder" in named["view"]["faults"][0]["message"]
    stored = remote.post("/api/edit/upload", params={"name": "../../x.csv"}, content=b"top\n1")
    assert stored.json() == {"file": "imports/x.csv"}
    assert {path.name for path in jobs.parent.iterdir()} == {"jobs", "outside.toml"}
    assert outside.read_bytes() == TP2


@pytest.mark.parametrize(
    ("name", "size", "words"), [("a.exe", 1, "cannot be read"), ("a.toml", 3_000_000, "limit")]
)
def test_an_upload_obeys_the_readers_limits(remote, jobs, name, size, words):
    answer = remote.post("/api/edit/upload", params={"name": name}, content=b"#" * size)
    assert words in answer.json()["refused"]
    assert [path for path in jobs.rglob("*") if path.suffix in (".exe", ".toml")] == []


def test_a_spreadsheet_becomes_a_design_once_its_questions_are_answered(ask, remote):
    table = b"top,bottom,layers\n100,100,2\n250,250,3\n"
    file = remote.post("/api/edit/upload", params={"name": "l.csv"}, content=table).json()["file"]
    holds, length = ask("interpret", file=file)["questions"]
    answers = [{"question": holds, "values": ["links"]}, {"question": length, "values": ["0.4 m"]}]
    opened = ask("interpret", file=file, answers=answers)["opened"]
    drawing = ask("change", papers=opened["papers"])["view"]["drawing"]
    assert (drawing["length"], [link["layers"] for link in drawing["links"]]) == (400, [2, 3])


def test_one_link_of_a_mirrored_run_changes_alone(ask):
    opened = ask("open", file="built-in:floor-beam")
    before = ask("change", papers=opened["papers"])["view"]["drawing"]["links"]
    edits = [{"links": [{"id": before[-3]["id"], "layers": 5}]}]
    after = ask("change", papers=opened["papers"], edits=edits)["view"]["drawing"]["links"]
    before[-3]["layers"] = 5
    assert [link | {"key": ""} for link in after] == [link | {"key": ""} for link in before]


def test_heavy_work_is_cancelled_and_holds_up_nothing(ask, remote):
    papers, answers = ask("open", file="built-in:t5")["papers"], []
    work = threading.Thread(target=lambda: answers.append(ask("rehearse", papers=papers)))
    work.start()
    assert remote.get("/api/state").is_success
    while work.is_alive():
        ask("cancel")
        time.sleep(0.05)
    assert answers == [{"cancelled": True}]


def test_a_job_is_stale_once_its_design_means_something_else(ask, remote, jobs, winder):
    opened = ask("open", file="built-in:tp2-1")
    ask("wind", papers=save(ask, opened, opened["papers"])["papers"])
    design, folder = jobs / "tp2-1.toml", jobs / "tp2-1-reference"
    design.write_bytes(TP2 + b"# only a comment\n")
    assert [job["stale"] for job in remote.get("/api/jobs").json()["jobs"]] == [False]
    design.write_bytes(TP2.replace(b"layers = 2", b"layers = 3"))
    assert [job["stale"] for job in remote.get("/api/jobs").json()["jobs"]] == [True]
    remote.ask("open", folder=folder.name).raise_for_status()
    assert "has changed" in remote.get("/api/job").json()["doubts"][0]
    assert "has changed" in winder("simulate", folder).err
    assert "has changed" in winder("preview", folder, "--no-open").err


def test_the_command_prints_the_pages_address(jobs, winder):
    assert winder("edit", jobs / "none.toml", "--no-open").code == 2
    (jobs / "a b.toml").write_bytes(TP2)
    command = [
        sys.executable,
        "-m",
        "winder",
        "edit",
        jobs / "a b.toml",
        "--no-open",
        "--port",
        "0",
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as process:
        address = process.stdout.readline().strip()
        try:
            assert "/edit?design=a+b.toml&token=" in address
            assert "main.js" in httpx.get(address, trust_env=False).text
            assert httpx.get(address.partition("&")[0], trust_env=False).status_code == 401
        finally:
            process.send_signal(signal.SIGINT)
    assert process.returncode == 0
