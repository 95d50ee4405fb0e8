"""Feeds, holds, resets, alarms and offsets of the GRBL family."""

import pytest
from pytest import approx

from tests.simulator.terminal import GRBL_FAMILY, Terminal

family = pytest.mark.parametrize("machine", GRBL_FAMILY)


def turning(machine, **options):
    """A board one second into a long move at full speed."""
    board = Terminal(machine, **options)
    board.send(f"G1 X300 {board.mandrel}3600 F99999\n", 1)
    return board


@family
@pytest.mark.parametrize(
    ("line", "seconds"),
    [
        ("G1 X30 {}360 F3000", 361.25 / 50 + 49.83 / 200),  # degrees count as millimetres
        ("G93 G1 X30 {}360 F10", 6 + 60 / 200),
        ("G93 G1 X30 {}360 F120", 3 + 120 / 200),  # slowed to the axis's limit, with no message
        ("G93 G1 X0 {}0 F1", 0),
        ("G0 X400", 2 + 200 / 500),
    ],
)
def test_feeds(machine, line, seconds):
    board = Terminal(machine)
    assert board.run(line.format(board.mandrel)) == approx(seconds, abs=0.01)


def test_grblhal_can_apply_the_feed_to_linear_axes_alone():
    board = Terminal("grblhal", settings={"$701": 1})
    assert board.run("G1 X10 A30 F600") == approx(1.15, abs=0.01)


@pytest.mark.parametrize("lines", [["G93 G1 X1 F60", "X2"], ["G93 G1 X1 F60", "G94 X2"]])
def test_inverse_time_leaves_no_feed_behind(lines):
    board = Terminal("grbl")
    assert [board.ask(line) for line in lines] == [["ok"], ["error:22"]]


@family
def test_a_hold_slows_along_the_path_and_drops_an_early_resume(machine):
    board = turning(machine)
    before = board.true()[1]
    board.send("!~", 0.01)
    assert board.state() == "Hold:1"
    board.listen(2)
    assert board.state() == "Hold:0"
    x, angle = board.true()
    assert angle - before == approx(120**2 / (2 * 200), abs=0.1)
    assert x == approx(angle / 12, abs=0.02)
    assert board.send("G4 P0\n", 100) == []
    assert board.send("~", 100) == ["ok"]
    assert board.true() == (300, 3600)


def test_a_hold_runs_on_through_short_moves():
    board = Terminal("grblhal")
    board.send("".join(f"G1A{2 * n}F7200\n" for n in range(1, 100)), 1)
    before = board.true()[1]
    board.send("!", 2)
    assert board.true()[1] - before == approx(36, abs=0.1)
    assert board.status()["FS"] != "0,0"


@family
def test_m0_holds_its_ok_and_m2_restores_the_modes(machine):
    board = Terminal(machine)
    assert board.send("G91 G93 G1 X5 F60\nM0\n", 5) == ["ok"]
    assert (board.state(), board.true()[0]) == ("Hold:0", 5)
    assert board.send("~") == ["ok"]
    board.ask("M2")
    assert "G90 G94" in board.ask("$G")[0]


@family
def test_a_reset_in_a_hold_keeps_the_position(machine):
    board = turning(machine)
    board.send("G4 P0\n!", 2)
    replies = board.send(b"\x18", 60)
    banner = next(line for line in replies if line.startswith("Grbl"))
    assert replies == {"grbl": ["ok", banner], "fluidnc": [banner, "ok"]}.get(machine, [banner])
    assert board.state() == "Idle"
    assert board.believed() == approx(board.true(), abs=1e-3)


@family
def test_a_reset_in_motion_loses_it(machine):
    board = turning(machine)
    assert board.send(b"\x18")[0] == "ALARM:3"
    assert board.state() == "Alarm"
    assert board.true()[1] - board.believed()[1] > 1
    assert "error:9" in board.send("G0 X0\n")
    board.run("$X", "G0 X0")


@family
def test_g10_outlives_a_reset_and_g92_only_on_grblhal(machine):
    board = Terminal(machine)
    board.run("G0 X10", "G10 L20 P1 X3", "G92 X1")
    board.send(b"\x18")
    board.run("G0 X0")
    assert board.true()[0] == (9 if machine == "grblhal" else 7)
    board.rig.reconnect(reset=True)
    board.listen(2)
    assert (board.state(), board.believed()) == ("Idle", (0, 0))
    assert board.ask("$#")[0].startswith("[G54:7.000,")


@family
def test_homing_finds_the_work_zero(machine):
    board = Terminal(machine, homing=True, start=(123.0, 45.0), stored_offset=(-4600.0, -20.0))
    assert board.state() == "Alarm"
    board.run("$H")
    assert board.true() == (-600, 360)
    assert board.believed() == (-5200, -20)
    board.run(f"G0 X30 {board.mandrel}10")
    assert board.true() == (30, 370)


def test_homing_leaves_a_mandrel_with_no_switch_alone():
    board = Terminal("grblhal", homing=True, changes={"mandrel_homing": False}, start=(0, 45))
    board.run("$H")
    assert board.true() == (-600, 45)
    assert board.ask("$HA")[0] == "ALARM:9"


def test_a_radial_axis_homes_outwards():
    board = Terminal("radial", homing=True, start=(0, 0, 150))
    board.run("$H", "G0 X0 Z125")
    assert board.rig.position() == (0, 0, 125)


@family
def test_only_grbl_is_silent_while_homing(machine):
    board = Terminal(machine, homing=True)
    heard = board.send("$H\n?", 1)
    assert [line[:5] for line in heard] == ([] if machine == "grbl" else ["<Home"])


@family
def test_a_jog_is_cancelled_without_a_trace(machine):
    board = Terminal(machine)
    board.send("$J=G91 X500 F6000\n", 1)
    assert board.state() == "Jog"
    assert "error:9" in board.send("G0 X0\n\n")
    board.send("!", 0.5)
    assert board.state() == ("Jog" if machine == "grblhal" else "Idle")
    board.send(b"\x85", 1)
    assert board.state() == "Idle"
    assert 100 < board.true()[0] < 200
    board.run("G0 X1")
    assert board.true()[0] == 1


@family
def test_feed_override(machine):
    board = Terminal(machine)
    board.send("G1 X1000 F6000\n", 1)
    for _ in range(5):
        board.send(b"\x92", 0.2)
    assert board.status()["FS"] == "3000,0"
    board.send(b"\x90\x91", 1)
    assert board.status()["FS"] == "6600,0"
    board.run()
    assert board.true()[0] == 1000


def test_soft_limits_stop_grbls_mandrel_but_not_grblhals():
    board = Terminal("grbl", settings={"$20": 1})
    assert board.send("$J=Y360F100\nG0 Y360\n") == [
        "error:15",
        "ALARM:2",
        "[MSG:Reset to continue]",
    ]
    assert board.send("?$X\n") == []
    board.send(b"\x18")
    assert board.state() == "Alarm"
    board = Terminal("grblhal", settings={"$20": 1})
    board.run("G0 A360")
    assert board.true()[1] == 360


def test_the_carriage_runs_into_its_limit_switch():
    board = Terminal("grblhal", homing=True)
    assert "ALARM:1" in board.send("$X\nG0 X9000\n", 60)
    assert board.believed()[0] == approx(4605, abs=0.05)


def test_released_motors_let_the_mandrel_turn_back():
    board = Terminal("grbl", settings={"$1": 25})
    board.run("G0 Y90")
    board.listen()
    assert (board.believed()[1], board.true()[1]) == (90, 87)


def test_wrong_steps_per_unit_move_the_rig_wrongly():
    board = Terminal("grbl")
    board.run("$100=160", "G0 X10")
    assert (board.believed()[0], board.true()[0]) == (10, 20)


def test_check_mode_moves_nothing():
    board = Terminal("grbl")
    board.run("$C", "G0 X10")
    assert board.send("$C\n")[-1].startswith("Grbl")
    assert board.believed() == board.true() == (0, 0)


@pytest.mark.parametrize(("relative", "reached"), [(False, 100100.02), (True, 100101.59)])
def test_positions_are_32_bit_floats(relative, reached):
    """The figures are those of real GRBL and grblHAL."""
    board = Terminal("grblhal", settings={"$103": 8.889})
    moves = ["G91 A0.1" if relative else f"A{100000 + n / 10:.1f}" for n in range(1, 1001)]
    board.run("G0 A100000", *moves)
    assert board.believed()[1] == approx(reached, abs=0.02)


def test_only_eight_digits_are_read():
    board = Terminal("grbl")
    board.run("G0 X0000001.99")
    assert board.true()[0] == 1.9


def test_grblhal_can_forget_whole_turns():
    board = Terminal("grblhal", settings={"$538": 1})
    board.run("G0 A1000", "G91 G28 A0")
    assert (board.believed()[1], board.true()[1]) == (0, 1080)
