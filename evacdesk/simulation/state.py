"""The records that the compiled engine works on. Anything that is not there, such as a next way, is -1."""

import math

import numpy as np

from evacdesk.support.compiling import Records, record_type

_Int = np.int32

WAY = record_type(
    equivalent_length=float,
    gap=float,  # the least seconds between two people
    room=float,  # the most people that it holds
    closes=float,
    free_from=float,
    spacing=float,  # the recent gap between people, as a multiple of the least
    last_entry=float,
    last_due=float,
    last_speed=float,
    last_out=float,
    counted_at=float,
    pace=float,  # the share of the speed and the flow that smoke leaves
    next_smoke=_Int,
    blocked_since=np.int64,
    tail=_Int,
    head=_Int,
    pair=_Int,  # the two ways along an arc share one, since streams that meet share its capacity
    next_in=_Int,  # another way with the same head
    next_out=_Int,  # and with the same tail
    first_blocked=_Int,  # the lines that wait for room on it
    last_blocked=_Int,
    booked=_Int,
    waiting=_Int,
    present=_Int,
    most_present=_Int,
    passed=_Int,
    has_steps=bool,
    leaves_storey=bool,
    is_private=bool,  # it leads from where one group starts to that room's door
)
NODE = record_type(
    gap=float,
    closes=float,
    free_from=float,
    counted_at=float,
    person_seconds=float,
    queue_seconds=float,
    pace=float,
    next_smoke=_Int,
    queue=_Int,
    longest_queue=_Int,
    expected=_Int,  # people who are on their way to it
    first_in=_Int,
    first_out=_Int,
    detour=_Int,
    detour_key=_Int,
    is_exit=bool,
)
LINE = record_type(free_from=float, node=_Int, way=_Int, first=_Int, last=_Int, next_blocked=_Int)
"""The people who wait at a node, and came by one way or started there. The first holds up the rest."""
PERSON = record_type(
    start=float,
    speed=float,
    entered=float,
    arrived=float,
    standing=float,
    queued=float,  # of that, outside their own room
    free_walk=float,
    set_off=float,
    off_storey=float,
    end=float,
    release=_Int,
    line=_Int,  # in which they start
    onward=_Int,  # their next way
    step=_Int,  # the rest of their route after that
    behind=_Int,
    last_way=_Int,
    trapped_at=_Int,
    avoids_steps=_Int,
    turns_left=_Int,  # how often they may still change route to avoid a queue
    choices=_Int,  # how many exits they know from each node
    first_choice=_Int,  # where the routes to those begin among the steps
)
STEP = record_type(remaining=float, way=_Int, next=_Int)
"""Routes are linked lists of these. `remaining` is the equivalent length from the way's start to the route's end."""
SMOKE = record_type(time=float, pace=float, next=_Int)
"""The changes of one way's or node's pace are a linked list of these."""
EVENT = record_type(time=float, order=np.int64, line=_Int, person=_Int)
"""Someone comes to a line, or, with no person, its first leaves it."""
LEG = record_type(enters=float, arrives=float, leaves=float, person=_Int, way=_Int)
STATUS = record_type(
    event_count=np.int64,
    event_order=np.int64,
    blocked_count=np.int64,
    blocked_order=np.int64,
    leg_count=np.int64,
    step_count=np.int64,
    diverted=np.int64,
    tree_at=np.int64,  # how many closings the known routes to the exits allow for
    step_free_tree_at=np.int64,
    has_overflowed=bool,
)

_NOTHING_YET = ("first_blocked", "detour_key", "first", "way", "last_way", "trapped_at", "tree_at", "step_free_tree_at")
_AT_FIRST = {
    **dict.fromkeys(_NOTHING_YET, -1),
    "pace": 1.0,
    **dict.fromkeys(("free_from", "last_entry"), -math.inf),
    **dict.fromkeys(("off_storey", "set_off"), math.inf),
}


def blank(kind: np.dtype[np.void], count: int, **columns: object) -> Records:
    """Make records as they are before anyone moves."""
    records = np.zeros(count, kind)
    for name, values in (_AT_FIRST | columns).items():
        if name in columns or name in (kind.names or ()):
            records[name] = values
    return records
