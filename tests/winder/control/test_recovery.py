import json
import random

import pytest

from benchmarks.fault_shop import Hang, Killed
from benchmarks.faults import disk_full_at
from simulator.faults import Fault, FaultKind
from winder.control import unattended
from winder.control.as_built import abandon
from winder.control.journal import JOURNAL_NAME, Journal, read_history
from winder.control.recovery import turns_to_add
from winder.control.snapshot import PromptKind
from winder.control.states import Action, State
from winder.errors import WinderError


def half_way(shop):
    shop.run(until=lambda now: now.progress > 0.5)
    return shop


def at_prompt(kind):
    return lambda now: now.prompt is not None and now.prompt.kind is kind and not now.busy


def assert_spliced(shop):
    shop.run()
    record = shop.record()
    assert shop.cage().complete
    assert not shop.moved_with_tow_on
    assert record["complete"]
    assert len(record["splices"]) == 1
    assert sum(link["extra_legs"] for link in record["links"]) >= 2
    return record


@pytest.mark.parametrize("machine", ["grblhal", "grbl", "marlin"])
@pytest.mark.parametrize("after_s", [0.0, 600.0])
def test_a_killed_sender_goes_on_from_where_the_board_ran_to(new_shop, machine, after_s):
    shop = half_way(new_shop(machine))
    shop.restart_sender(after_s)
    shop.run()
    assert shop.cage().exact
    assert (shop.unwound_deg(), shop.record()["splices"]) == (0, [])


def test_the_operator_is_told_of_legs_that_were_wound_unwatched(new_shop):
    shop = half_way(new_shop())
    shop.restart_sender()
    assert "unwatched" in shop.run(until=lambda now: now.state is State.STOPPED).notice


def test_a_board_left_in_hold_is_taken_up(new_shop):
    shop = half_way(new_shop())
    shop.controller.pause()
    shop.run(until=lambda now: now.state is State.PAUSED)
    shop.restart_sender()
    shop.run()
    assert shop.cage().exact


@pytest.mark.parametrize("reset", [False, True])
def test_a_kill_around_any_journal_entry_leaves_a_whole_cage(new_shop, monkeypatch, reset):
    flush = Journal.flush
    for event in ("anchor", "anchored", "arrived", "cut"):
        for written in (False, True):
            kills = [event]

            def die(journal, sync=True, kills=kills, written=written):
                dying = kills and journal.entries[-1].event == kills[0]
                if written or not dying:
                    flush(journal, sync)
                if dying:
                    kills.clear()
                    raise Killed

            monkeypatch.setattr(Journal, "flush", die)
            shop = new_shop("grbl, no switches", "two tows")
            shop.run(until=lambda now: now.state is State.READY)
            shop.reset_on_open = reset
            shop.run()
            assert not kills
            assert shop.cage().complete, (event, written)
            assert not shop.moved_with_tow_on
            assert reset or shop.cage().exact


@pytest.mark.parametrize("machine", ["grbl, no switches", "marlin", "radial"])
def test_a_reset_by_opening_the_port_is_noticed_without_an_alarm(new_shop, machine):
    shop = half_way(new_shop(machine))
    shop.reset_on_open = True
    shop.restart_sender()
    stood = shop.rig.position()[:2]
    now = shop.run(until=at_prompt(PromptKind.SPLICE))
    assert not now.actions & {Action.HOME, Action.JOG, Action.RESUME}
    assert shop.rig.position()[:2] == stood
    with pytest.raises(WinderError, match="CUT THE TOW"):
        unattended.answer(shop.controller, now)
    assert_spliced(shop)
    angles = [row[2] for row in shop.rig.executed()]
    assert angles == sorted(angles)


def test_yes_never_takes_a_lost_zero_for_found(new_shop):
    shop = half_way(new_shop("marlin"))  # its mandrel has no switch
    shop.rig.inject(Fault(FaultKind.RESET))
    now = shop.run(until=lambda now: now.homed and now.state is State.SETUP)
    with pytest.raises(WinderError, match="mandrel must be set by hand"):
        unattended.answer(shop.controller, now)


def test_yes_never_guesses_where_the_tow_broke(new_shop):
    shop = half_way(new_shop())
    shop.controller.tow_broke()
    shop.run(until=at_prompt(PromptKind.SPLICE))
    shop.restart_sender()
    with pytest.raises(WinderError, match="without `--yes`"):
        unattended.answer(shop.controller, shop.run(until=at_prompt(PromptKind.SPLICE)))


def test_a_changed_work_zero_is_a_lost_position(new_shop):
    shop = half_way(new_shop())
    shop.controller.close()
    shop.rig.reconnect().write(b"G10L2P1A0.2\n")
    shop.restart_sender()
    assert shop.run(until=lambda now: not now.busy).prompt.kind is PromptKind.SPLICE


@pytest.mark.parametrize(
    ("axis", "change"), [(b"X", b"X1"), (b"A", b"A9"), (b"A", b"A-"), (b"X", b"Y")]
)
def test_a_damaged_word_that_the_board_accepts_is_caught_by_position(new_shop, axis, change):
    shop = half_way(new_shop("fluidnc"))
    write = shop.rig.write
    damaged = []

    def damage_moves(data):
        if data.startswith(b"G1X") and len(damaged) < (1 if change != b"Y" else 60):
            damaged.append(data := data.replace(axis, change))
        write(data)

    shop.rig.write = damage_moves
    fault = shop.run(until=lambda now: now.fault is not None).fault
    assert (fault.kind, fault.position_lost) == ("off-path", True)
    shop.rig.write = write
    assert_spliced(shop)
    assert shop.unwound_deg() < 20


def test_a_feed_that_is_damaged_to_a_crawl_ends_in_a_stop_and_no_cut(new_shop):
    shop = half_way(new_shop("fluidnc"))
    write, crawl = shop.rig.write, [b"F0.00"]
    shop.rig.write = lambda d: write(d.replace(b"F", crawl.pop(), 1) if crawl and b"F" in d else d)
    shop.run()
    assert shop.cage().exact
    assert not crawl
    assert "standstill" in [entry.event for entry in read_history(shop.folder).entries]


def test_a_refused_line_stops_the_rig_at_once_and_is_not_skipped(new_shop):
    shop = half_way(new_shop("grbl"))
    shop.rig.inject(Fault(FaultKind.ERROR))
    fault = shop.run(until=lambda now: now.fault is not None).fault
    assert "error:20" in fault.problem
    assert not shop.rig.moving
    shop.run()
    assert shop.cage().exact


def test_a_full_disk_stops_the_rig_within_what_the_journal_allows(new_shop):
    shop = half_way(new_shop("grbl"))
    with disk_full_at((shop.folder / JOURNAL_NAME).stat().st_size + 20):
        assert shop.run(until=lambda now: now.fault is not None).fault.kind == "journal"
    shop.restart_sender()
    shop.run()
    assert shop.cage().exact


def test_after_a_break_the_legs_beyond_the_chosen_corner_are_wound_again(new_shop):
    shop = half_way(new_shop())
    shop.cut()
    shop.last_good_corner = broke_after = shop.now.corner
    shop.run(until=lambda now: now.corner == broke_after + 3)
    shop.controller.tow_broke()
    shop.run(until=at_prompt(PromptKind.ANCHOR))
    route = shop.job.manifest.route
    assert route[broke_after].angle - route[shop.now.corner].angle >= 179.9
    record = assert_spliced(shop)
    assert record["splices"][0]["bar"] == route[broke_after].bar
    assert sum(link["of_which_uncertain"] for link in record["links"]) in (3, 4)


def test_a_damaged_journal_leads_to_a_splice_and_is_owned_up_to(new_shop):
    shop = half_way(new_shop())
    with (shop.folder / JOURNAL_NAME).open("ab") as journal:
        journal.write(b"\0" * 300 + b"\n")
    shop.restart_sender()
    assert assert_spliced(shop)["damaged_journal_lines"] == 1


def test_an_abandoned_cage_is_recorded_as_short(new_shop):
    shop = half_way(new_shop())
    shop.controller.close()
    shop.cut()
    record = json.loads((abandon(shop.folder) / "as-built.json").read_bytes())
    assert (record["outcome"], record["complete"]) == ("abandoned", False)
    pairs = zip(record["links"], shop.cage().links, strict=True)
    unclaimed = [min(laid.laid) - claimed["layers"] for claimed, laid in pairs]
    assert min(unclaimed) == 0
    assert sum(unclaimed) <= 1  # a leg that has only just landed is not counted
    assert not read_history(shop.folder).entries


@pytest.mark.parametrize("machine", ["grbl", "grblhal", "marlin-a"])
@pytest.mark.parametrize("rate", [1e-4, 1e-3, 1e-2])
def test_damaged_replies_end_in_a_whole_cage_or_a_plain_fault(new_shop, machine, rate):
    shop, chance = new_shop(machine), random.Random(machine)

    def damage(reply):
        spoilt = (
            chance.choice([b"", chance.randbytes(1), b"%c" % (byte ^ 1), b"%c%c" % (byte, byte)])
            if chance.random() < rate
            else b"%c" % byte
            for byte in reply
        )
        return b"".join(spoilt)

    shop.cable.damage = damage
    try:
        # Each stall for a lost reply is a stop that the operator must end.
        shop.run(until=lambda now: len(shop.faults) > 5 or len(shop.acts_s) > 20)
    except Hang as hang:
        pytest.fail(str(hang))
    shop.cable.damage = bytes
    shop.run()
    assert "internal" not in shop.faults
    assert shop.cage().complete
    assert shop.unwound_deg() < 0.1


@pytest.mark.parametrize(
    ("angle", "target", "before", "turns"),
    [(0, 128, 0, 0), (0, 5000, 0, -13), (5000, 4800, 0, 1), (488, 128, 1, 1), (9000, 128, 0, 25)],
)
def test_angles_are_shifted_by_whole_turns_so_that_the_way_is_forward(angle, target, before, turns):
    assert turns_to_add(angle, target, before) == turns
