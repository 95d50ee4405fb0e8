import pytest
from hypothesis import given
from hypothesis import strategies as st

from firmware_protocol.events import (
    Activity,
    Alarmed,
    Interlock,
    Message,
    Rejected,
    Report,
    Restarted,
)
from firmware_protocol.grbl import GrblSender
from firmware_protocol.words import number


def test_lines_end_in_lf_alone_and_are_counted_until_answered():
    sender = GrblSender()
    assert sender.send("G1 X1 A2 F3") == b"G1X1A2F3\n"
    sender.send("G1 X20")
    sender.receive(b"<Run|MPos:0.000,0.000,0.000>\r\n[MSG:Pgm End]\r\no")
    assert sender.bytes_in_flight == 15
    sender.receive(b"k\r\n")
    assert sender.bytes_in_flight == 6
    sender.receive(b"ok\r\nok\r\n")
    assert sender.bytes_in_flight == 0


@pytest.mark.parametrize(
    "line", ["", " ", "G1 (why?)", "G1!", "~", "G1\tX1", "G1 X1\n", "X–1", "G1 ;a", "X" * 80]
)
def test_a_line_that_a_board_would_misread_is_never_sent(line):
    with pytest.raises(ValueError, match="safe"):
        GrblSender().send(line)


@pytest.mark.parametrize(
    ("value", "text"), [(1e-3, "0.001"), (-1e-9, "0"), (1e7, "10000000"), (120.0, "120")]
)
def test_numbers_have_no_exponent(value, text):
    assert number(value) == text


def test_an_error_names_the_line_that_it_answers():
    sender = GrblSender()
    for line in ("G1 X1", "G1 Q2", "G1 X3"):
        sender.send(line)
    assert sender.receive(b"ok\r\nerror:20\r\n") == [
        Rejected("G1Q2", "error:20, an unsupported word")
    ]


@pytest.mark.parametrize(
    "banner",
    [
        "Grbl 1.1h ['$' for help]",
        "GrblHAL 1.1f ['$' or '$HELP' for help]",
        "Grbl 4.0 [FluidNC v4.0.4 (wifi) '$' for help]",
        "Grbl 4.0",
    ],
)
def test_a_banner_restarts_the_count_even_after_line_noise(banner):
    sender = GrblSender()
    sender.send("G1 X1")
    assert sender.receive(b"<Run|MP\xff" + banner.encode() + b"\r\n") == [Restarted(banner)]
    assert sender.bytes_in_flight == 0


@pytest.mark.parametrize(
    ("reply", "size"),
    [("[OPT:V,15,128]", 127), ("[OPT:VNML+,100,1024,4,0]", 1023), ("[OPT:PHS]", 127)],
)
def test_the_buffer_is_as_large_as_the_board_says(reply, size):
    sender = GrblSender()
    sender.receive(reply.encode() + b"\n")
    assert sender.buffer_bytes == size


def test_the_offset_is_remembered_and_either_frame_is_read():
    sender = GrblSender()
    first, second, third = sender.receive(
        b"<Idle|MPos:5.000,0.000,0.000,90.000|New:1|WCO:2.000,0.000,0.000,10.000>\n"
        b"<Hold:1|MPos:6.000,0.000,0.000,91.000|FS:20000,0|WCO:9.000,0.000,0.000,10.000>\n"
        b"<Hold:0|WPos:4.000,0.000,0.000,81.000|FS:20000,0>\n"
    )
    assert (first.work["X"], first.work["A"]) == (3, 80)
    assert (second.activity, second.work["X"]) == (Activity.SLOWING, 4)
    assert (third.activity, third.machine["A"]) == (Activity.HELD, 91)


def test_axes_take_the_letters_that_the_board_gives():
    *_, report = GrblSender().receive(b"[AXS:4:XYZC]\n<Idle|MPos:1.000,2.000,3.000,4.000>\n")
    assert report.work["C"] == 4


def test_alarms_are_explained_and_broken_reports_are_not_believed():
    alarm, broken = GrblSender().receive(b"ALARM:1\n<Run|MPos:1200,0.000,0.000>\n")
    assert alarm == Alarmed("ALARM:1, a limit switch was hit")
    assert isinstance(broken, Message)


@pytest.mark.parametrize(
    ("status", "interlock"),
    [
        ("Idle|{}|Pn:XD", Interlock.DOOR),
        ("Door:1|{}", Interlock.DOOR),
        ("Alarm|{}|Pn:DE|Ov:100,100,100", Interlock.EMERGENCY_STOP),
        ("Idle|{}|Pn:R", Interlock.EMERGENCY_STOP),
        ("Door:0|{}", None),
        ("Run|{}|Pn:XAP", None),
    ],
)
def test_a_door_or_a_stop_counts_whatever_the_state(status, interlock):
    line = f"<{status.format('MPos:0.000,0.000,0.000')}>\n"
    assert GrblSender().receive(line.encode())[0].interlock is interlock


@given(st.lists(st.binary(max_size=3) | st.sampled_from([b"<Run|MPos:", b"1.0,", b"2.0>", b"\n"])))
def test_any_bytes_give_events_and_never_an_exception(chunks):
    sender = GrblSender()
    events = [event for chunk in chunks for event in sender.receive(chunk)]
    assert all(len(event.work) >= 2 for event in events if isinstance(event, Report))
    assert sender.bytes_in_flight == 0
