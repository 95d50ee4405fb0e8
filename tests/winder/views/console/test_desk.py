"""The server's own rules, whatever a page may send."""

import logging
import socket
from contextlib import ExitStack

from tests.winder.views.console.remote import until
from winder.control.states import Action
from winder.views.console.requests import Command

ARGUMENTS = {"port": "sim", "axis": "carriage", "value": 1, "prompt": 1}


def refuses_all_but_the_allowed(remote):
    allowed = remote.wait(lambda rig: not rig["busy"])["actions"]
    for action in set(Action) - set(allowed):
        arguments = ARGUMENTS | ({"value": 50} if action is Action.SET_SPEED else {})
        assert remote.ask(f"actions/{action}", **arguments).status_code == 409, action


def test_an_action_that_the_state_does_not_allow_is_refused(server, remote):
    assert remote.ask("actions/home").status_code == 409
    remote.connect()
    refuses_all_but_the_allowed(remote)
    remote.start_winding()
    refuses_all_but_the_allowed(remote)
    remote.act("pause")
    remote.wait(lambda rig: rig["state"] == "paused")
    place = server.desk.job.virtual_rig.position()[:2]
    refuses_all_but_the_allowed(remote)
    assert remote.ask("open", folder="cage").status_code == 409
    assert remote.ask("plan", design="built-in:p2", machine="built-in:grbl").status_code == 409
    for path in ("close", "practice/push-to-zero"):
        assert remote.ask(path).status_code == 409
    assert remote.ask("actions/close").status_code == 400
    assert (remote.rig()["state"], server.desk.job.virtual_rig.position()[:2]) == ("paused", place)


def test_a_job_whose_dry_run_fails_can_be_seen_but_not_wound(jobs, remote):
    program = jobs / "cage" / "program.nc"
    program.write_bytes(program.read_bytes()[:30_000])
    remote.ask("open", folder="cage").raise_for_status()
    assert remote.get("/api/job").json()["scene"]["findings"]
    assert remote.ask("actions/connect", port="sim").status_code == 409


def test_bad_arguments_move_nothing(server, remote):
    remote.connect()
    remote.wait(lambda rig: "jog" in rig["actions"])
    for body in (
        '{"axis": "carriage"}',
        '{"axis": "carriage", "value": NaN}',
        '{"axis": "carriage", "value": 1e9}',
        '{"axis": "radial", "value": 1}',
        '{"axis": "X1\\nM3", "value": 1}',
        "{",
    ):
        headers = {"Content-Type": "application/json"}
        assert remote.post("/api/actions/jog", content=body, headers=headers).status_code == 400
    assert server.desk.job.virtual_rig.position()[:2] == (0, 0)


def test_a_press_that_was_held_up_starts_nothing_but_still_pauses(remote):
    remote.connect()
    remote.start_winding()
    long_ago = remote.get("/api/state").json()["clock"] - 60
    remote.act("pause", seen=long_ago)
    remote.wait(lambda rig: rig["state"] == "paused")
    assert "too late" in remote.ask("actions/resume", seen=long_ago).text
    assert remote.rig()["state"] == "paused"


def test_a_pause_on_the_heels_of_a_resume_is_not_lost(server, remote):
    remote.connect()
    remote.start_winding()
    remote.act("stop")
    remote.wait(lambda rig: "resume" in rig["actions"])
    server.desk.controller().resume()
    server.desk.act(Action.PAUSE, Command())
    rig = remote.wait(lambda rig: not rig["busy"] and rig["state"] != "holding")
    assert rig["state"] in ("paused", "stopped")  # the latter if it came in the countdown


def test_browsers_that_hang_hold_up_neither_the_wind_nor_another_page(server, remote, caplog):
    remote.connect(speed=40)
    remote.start_winding()
    access = server.access
    request = f"GET /api/job?token={access.token} HTTP/1.1\r\nHost: 127.0.0.1:{access.port}\r\n\r\n"
    with ExitStack() as hanging:
        # One never reads its answers, which far outgrow the buffers; one never ends its request.
        for sent in (request * 100, request[:40]):
            browser = hanging.enter_context(socket.create_connection((access.address, access.port)))
            browser.sendall(sent.encode())
        remote.act("pause")
        remote.act("set_speed", value=100)
        remote.act("resume")
        until(lambda: server.desk.controller().snapshot.prompt)
        remote.confirm("cut")
        remote.wait(lambda rig: rig["state"] == "finished")
        assert remote.get("/api/record").json()["record"]["complete"]
        log = logging.getLogger("uvicorn.error")
        log.addHandler(caplog.handler)
        hanging.callback(log.removeHandler, caplog.handler)
        server.__exit__()
    assert not caplog.text  # nor do they end the console in tracebacks


def test_a_job_planned_again_while_it_is_open_is_shown_afresh_before_it_is_wound(jobs, remote):
    remote.ask("open", folder="cage").raise_for_status()
    program = jobs / "cage" / "program.nc"
    program.write_bytes(program.read_bytes() + b"(another plan)\n")
    assert "planned again" in remote.ask("actions/connect", port="sim").text
    assert remote.rig()["state"] == "disconnected"
    assert "planned again" in remote.get("/api/job").json()["scene"]["warnings"][0]
    remote.act("connect", port="sim")


def test_planning_warns_of_a_shop_pack_left_from_another_plan(jobs, remote):
    (jobs / "examples").mkdir()
    folder = (jobs / "cage").rename(jobs / "examples" / "tp2-1-grbl")
    (folder / "spacers.dxf").touch()
    remote.ask("plan", design="built-in:tp2-1", machine="built-in:grbl").raise_for_status()
    assert "spacers.dxf" in remote.get("/api/job").json()["scene"]["warnings"][0]
