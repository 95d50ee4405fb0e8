import json
import time
from dataclasses import replace
from pathlib import Path

import pytest

from benchmarks.fault_shop import Shop
from benchmarks.faults import small_job
from simulator.faults import Fault, FaultKind
from simulator.virtual_rig import VirtualRig
from tests.winder import cages
from winder.control.controller import Controller, NotAllowed
from winder.control.journal import read_history
from winder.control.snapshot import Axis, PromptKind
from winder.control.states import Action, Flow, State
from winder.errors import InputError
from winder.planning.plan import plan, plan_helices


def reach(shop, state):
    return shop.run(until=lambda now: now.state is state and not now.busy)


def do(shop, command, *arguments):
    getattr(shop.controller, command)(*arguments)
    shop.step()
    return shop.now


def idle(shop, seconds):
    until_s = shop.rig.now_s() + seconds
    while shop.rig.now_s() < until_s:
        shop.step()
    return shop.now


def short_pot_life(minutes):
    return plan(small_job()[0].manifest.design, cages.machine(tow={"pot_life": minutes}))


@pytest.mark.parametrize("machine", ["grblhal", "fluidnc", "grbl", "marlin", "marlin-a", "radial"])
def test_every_board_winds_the_designed_cage(new_shop, machine):
    shop = new_shop(machine, "apart")
    assert shop.run().progress == 1
    assert shop.cage().exact
    assert (shop.faults, shop.rig.bytes_lost, shop.unwound_deg()) == ([], 0, 0)
    assert [(link["layers"], link["extra_legs"]) for link in shop.record()["links"]] == [
        (link.layers, 0) for link in shop.job.manifest.links
    ]


@pytest.mark.parametrize(
    ("name", "mandrel"),
    [
        ("grbl", {"units_per_turn": 1, "steps_per_degree": 8.889}),
        ("marlin", {"units_per_turn": 40}),
        ("grblhal", {"max_speed": 4, "steps_per_degree": 1}),
    ],
)
def test_so_do_rigs_that_are_coarse_slow_or_count_in_other_units(new_shop, name, mandrel):
    design = cages.design(cages.listed((100, 200)))
    shop = new_shop(job=plan(design, cages.machine(name, mandrel=mandrel)))
    shop.run(until=lambda now: now.progress > 0.4)
    do(shop, "stop")
    shop.run()
    assert (shop.cage().exact, shop.faults, shop.unwound_deg()) == (True, [], 0)
    assert "standstill" not in [entry.event for entry in read_history(shop.folder).entries]


def test_a_helix_is_wound_and_recorded_like_a_cage(new_shop):
    design = cages.design(cages.listed((100, 100)), helix=[{"id": "end", "length": 120}])
    shop = new_shop(job=plan_helices(design, cages.machine())["end"])
    anchor = shop.run(until=lambda now: now.prompt and now.prompt.kind is PromptKind.ANCHOR)
    assert "on the tube at x = 30.0 mm" in anchor.prompt.text
    shop.run(until=lambda now: now.progress > 0.3)
    shop.rig.inject(Fault(FaultKind.RESET))
    shop.run()
    assert shop.cage().complete
    assert shop.record()["complete"]


@pytest.mark.parametrize("machine", ["grblhal", "marlin"])
def test_progress_never_runs_ahead_of_the_motors(new_shop, machine):
    shop, seen = new_shop(machine), set()

    def behind_the_rig(now):
        if now.state is State.WINDING:
            angle = shop.job.manifest.route[now.corner].angle
            assert angle <= shop.rig.position()[1] + 0.1
            seen.add((now.link, now.layer))

    shop.run(until=behind_the_rig)
    assert seen >= {("L1", 1), ("L1", 2)}


@pytest.mark.parametrize("machine", ["grbl", "marlin"])
@pytest.mark.parametrize(("command", "state"), [("pause", State.PAUSED), ("stop", State.STOPPED)])
def test_the_rig_stands_still_until_it_is_resumed(new_shop, machine, command, state):
    shop = new_shop(machine)
    shop.run(until=lambda now: now.progress > 0.3)
    do(shop, command)
    reach(shop, state)
    stood = shop.rig.position()[:2]
    assert (idle(shop, 20).state, shop.rig.position()[:2]) == (state, stood)
    do(shop, "resume")
    shop.run()
    assert shop.cage().exact
    (pause,) = shop.record()["pauses"]
    assert pause["cause"] == command
    assert pause["seconds"] >= 20


def test_a_hold_at_the_rig_is_shown_and_is_not_overruled(new_shop):
    shop = new_shop()
    reach(shop, State.WINDING)
    shop.rig.inject(Fault(FaultKind.HOLD, seconds=20))
    assert "own panel" in idle(shop, 18).notice
    assert not shop.rig.moving
    assert idle(shop, 3).state is State.WINDING


@pytest.mark.parametrize("machine", ["grblhal", "marlin"])
def test_the_speed_override_slows_the_rig_and_outlasts_a_stop(new_shop, machine):
    shop = new_shop(machine)
    planned_s = reach(shop, State.WINDING).time_left_s
    assert do(shop, "set_speed", 50).time_left_s == pytest.approx(2 * planned_s, rel=0.05)
    began_s = shop.rig.now_s()
    do(shop, "stop")
    shop.run()
    assert shop.rig.now_s() - began_s > 1.5 * planned_s
    with pytest.raises(InputError):
        shop.controller.set_speed(150)


def test_only_the_snapshots_actions_are_taken(new_shop):
    shop = new_shop()
    now = shop.run(until=lambda now: now.prompt and now.prompt.kind is PromptKind.ANCHOR)
    for refused in (Action.HOME, Action.START, Action.AIR_RUN, Action.RESUME):
        with pytest.raises(NotAllowed):
            getattr(shop.controller, refused)()
    with pytest.raises(NotAllowed):
        shop.controller.jog(Axis.MANDREL, -5)
    with pytest.raises(NotAllowed):
        shop.controller.confirm(now.prompt.id - 1)
    assert all(callable(getattr(Controller, action)) for action in Action)


@pytest.mark.parametrize("machine", ["grbl, no switches", "marlin"])
def test_a_rig_is_jogged_to_its_zero_by_hand(new_shop, machine):
    shop = new_shop(machine, start=(-40.0, -25.0))
    reach(shop, State.SETUP)
    do(shop, "jog", Axis.CARRIAGE, 40)
    do(shop, "jog", Axis.MANDREL, 25)
    assert do(shop, "set_zero").state is State.READY
    assert do(shop, "point_at", 123).carriage_mm == shop.rig.position()[0] == 123
    shop.run()
    assert shop.cage().exact


def test_jogs_stay_within_the_travel_and_can_be_stopped(new_shop):
    shop = new_shop()
    reach(shop, State.READY)
    assert do(shop, "jog", Axis.CARRIAGE, -500).carriage_mm == -600
    with pytest.raises(InputError):
        shop.controller.point_at(float("nan"))

    def stop_under_way(reply):
        if shop.rig.position()[0] > 0 and Action.STOP in shop.now.actions and not asked:
            asked.append(shop.controller.stop())
        return reply

    asked, shop.cable.damage = [], stop_under_way
    assert do(shop, "point_at", 4000).state is State.READY
    assert 0 < shop.rig.position()[0] < 100


@pytest.mark.parametrize("machine", ["grblhal", "marlin"])
def test_a_held_jog_ends_by_itself(new_shop, machine):
    shop = new_shop(machine)
    start_mm = reach(shop, State.READY).carriage_mm
    with shop.controller as controller:
        deadline = time.monotonic() + 60
        while shop.rig.position()[0] < start_mm + 40 and time.monotonic() < deadline:
            try:
                controller.hold_jog(Axis.CARRIAGE, 1)
            except NotAllowed:  # this thread was too slow, and the jog is ending
                continue
            time.sleep(0.05)
        assert controller.wait_for(lambda now: not now.busy).state is State.READY
    assert not shop.rig.moving
    assert shop.rig.position()[0] >= start_mm + 40


def test_an_air_run_counts_for_nothing(new_shop):
    shop = new_shop(cage="two tows")
    reach(shop, State.READY)
    assert do(shop, "air_run").air_run
    assert not reach(shop, State.READY).half_wound
    assert shop.rig.position()[1] > shop.job.manifest.route[-1].angle - 1
    assert read_history(shop.folder).standing.good == 0
    shop.run()
    assert shop.cage().exact


def test_a_job_that_outlasts_its_resin_stops_for_more_without_a_cut(new_shop):
    shop = new_shop(job=short_pot_life(0.3))
    shop.run(until=lambda now: now.progress > 0.1 and now.prompt)
    assert shop.now.prompt.kind is PromptKind.RESIN
    shop.restart_sender(after_s=1)
    shop.run()
    assert shop.cage().exact
    assert len(shop.record()["resin_mixed"]) == shop.job.manifest.quantities.resin_batches > 1


def test_resin_past_its_pot_life_is_warned_of_and_recorded(new_shop):
    shop = new_shop()
    assert not reach(shop, State.WINDING).warnings
    do(shop, "pause")
    for left_s, warning in ((500, "less than 10 minutes"), (10, "will set"), (-600, "past")):
        shop.rig.wait(shop.now.pot_life_left_s - left_s)
        assert warning in idle(shop, 0.5).warnings[0]
    shop.run()
    assert shop.record()["past_pot_life_s"] > 590


def test_a_board_that_does_not_suit_is_not_moved(new_shop):
    shop = new_shop(settings={"$1": 25})
    assert "$1=255" in reach(shop, State.FAULT).fault.problem
    assert shop.rig.position()[:2] == (0, 0)
    assert not read_history(shop.folder).entries


def test_the_next_cage_has_its_own_record_and_the_mandrel_goes_on_forward(new_shop):
    shop = new_shop("grbl, no switches")
    shop.run()
    first, end_deg, rows = shop.record(), shop.rig.position()[1], shop.rig.executed_rows
    shop.events.clear()
    do(shop, "next_cage")
    shop.run()
    assert shop.cage().exact
    assert min(row[2] for row in shop.rig.executed(rows)) >= end_deg
    assert json.loads((shop.folder / "records/001/as-built.json").read_bytes()) == first


def test_an_unmarked_stop_in_the_program_waits_for_the_operator(tmp_path):
    job = small_job()[0]
    lines = job.program.splitlines(keepends=True)
    shop = Shop(replace(job, program="".join([*lines[:60], "M0\n", *lines[60:]])), tmp_path)
    now = shop.run(until=lambda now: now.prompt and now.prompt.kind is PromptKind.STOP)
    shop.controller.close()
    assert now.line == 60


def test_the_manual_shows_the_present_state_machine():
    page = Path(__file__).parents[3] / "docs" / "controller.md"
    assert Flow().diagram() in page.read_text(encoding="utf-8")


@pytest.mark.parametrize("machine", ["grblhal", "fluidnc"])
def test_closing_in_mid_homing_stops_the_rig_and_lets_go(job_folder, machine):
    folder = job_folder("tp2-1", machine)
    with Controller(folder) as controller:
        rig = VirtualRig(controller.course.rig, speed=2)
        rig.move_by_hand(3000, 0)
        controller.connect("bench", opener=rig.reconnect)
        controller.wait_for(lambda now: Action.HOME in now.actions)
        controller.home()
        assert controller.wait_for(lambda now: now.state is State.HOMING).state is State.HOMING
    assert (controller.snapshot.state, rig.moving) == (State.DISCONNECTED, False)
