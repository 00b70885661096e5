"""The simulator's compiled event loop. People walk a way, queue at its end, and pass on when there is room.

`state.py` describes the records that it works on. It changes them, and returns nothing else.
"""

from heapq import heappop, heappush
from typing import Any

import numpy as np

from evacdesk.support.compiling import Records, kernel, tight_kernel

NONE = -1
NEWEST_WEIGHT = 0.3  # of the newest person in a way's flow, which is so a mean over the last few
SPARSE = 4.0  # times the least gap; a longer one counts as this
A_QUEUE = 3  # people; fewer are only taking turns
SIGHT = 30.0  # metres along a route within which people see its queues
WORTH_TURNING = 5.0  # seconds that another route must save for someone who has set off
MOST_TURNS = 3


@tight_kernel
def run(
    state: Any,
    ways: Records,
    nodes: Records,
    lines: Records,
    people: Records,
    steps: Records,
    events: Records,
    legs: Records,
    known_exits: Records,
    smoke: Records,
    slowing: Any,
    closings: Any,
) -> None:
    """Play everyone out. `people` are in the order of their release."""
    status = state[0]
    released = 0
    time = 0.0
    while not status.has_overflowed:
        if status.event_count and not (released < len(people) and people[released].start <= events[0].time):
            time = events[0].time
            number = events[0].line
            comer = events[0].person
            _drop_first_event(status, events)
        elif status.blocked_count and not status.event_count:
            _wake(status, ways, nodes, lines, people, events, _longest_blocked(ways), time)
            continue
        elif released < len(people):
            comer = released
            released += 1
            time = people[comer].start
            number = people[comer].line
        else:
            return

        if comer != NONE:
            person = people[comer]
            is_starting = lines[number].way == NONE
            if person.turns_left and person.onward != NONE:
                _choose_route(ways, nodes, steps, person, lines[number].node, lines[number].way)
                number = len(ways) + person.onward if is_starting else number
            if person.onward != NONE:
                _commit(ways, nodes, person.onward, 1)
            if len(smoke):
                _meet_smoke(ways, nodes, smoke, lines[number], person, time)
            person.arrived = time
            _count_queue(nodes[lines[number].node], time, 1)
            if not _join(lines[number], people, comer):
                continue
            if not _admit(status, ways, nodes, lines, people, events, number, time, False):
                continue

        line = lines[number]
        while True:  # the first person goes, and as many after as can go at once
            leaver = line.first
            person = people[leaver]
            line.first = person.behind
            if len(smoke):
                _meet_smoke(ways, nodes, smoke, line, person, time)
            _count_queue(nodes[line.node], time, -1)
            person.standing += time - person.arrived
            if person.onward != NONE:
                _commit(ways, nodes, person.onward, -1)
            if line.way != NONE:
                _count_present(ways[line.way], time, -1)
                nodes[line.node].expected -= 1
            if len(closings) and time >= closings[0] and _meets_closure(ways, nodes, line, person, time):
                _divert(
                    status, ways, nodes, lines, people, steps, events, legs, known_exits, closings, number, leaver, time
                )
            else:
                _finish_leg(status, ways, legs, person, leaver, line, time)
                if person.onward != NONE:
                    way = person.onward
                    due = _walk(ways, nodes, steps, smoke, person, slowing, time)
                    _add_event(status, events, due, way, leaver)
            if line.way != NONE:
                ways[line.way].booked -= 1
                if ways[line.way].first_blocked != NONE:
                    _wake(status, ways, nodes, lines, people, events, line.way, time)
            if line.first < 0 or line.first == leaver:  # someone who is turned back twice stays in their own line
                break
            if not _admit(status, ways, nodes, lines, people, events, number, time, False):
                break


@tight_kernel
def _join(line: Any, people: Records, comer: int) -> bool:
    """Put someone at the end of a line. Return whether they are its first."""
    people[comer].behind = NONE
    if line.first == NONE:
        line.first = comer
    else:
        people[line.last].behind = comer
    line.last = comer
    return bool(line.first == comer)


@tight_kernel
def _admit(
    status: Any,
    ways: Records,
    nodes: Records,
    lines: Records,
    people: Records,
    events: Records,
    number: int,
    time: float,
    may_squeeze: bool,
) -> bool:
    """Book a line's first person through the node and onto their next way. Return whether they go at once."""
    line = lines[number]
    onward = people[line.first].onward
    goes = time
    if onward != NONE:
        way = ways[onward]
        if way.booked >= way.room and not may_squeeze:
            line.next_blocked = NONE
            if way.first_blocked == NONE:
                way.first_blocked = number
                way.blocked_since = status.blocked_order
                status.blocked_order += 1
                status.blocked_count += 1
            else:
                lines[way.last_blocked].next_blocked = number
            way.last_blocked = number
            return False
        way.booked += 1
        goes = max(goes, ways[way.pair].free_from)
    if line.way != NONE:
        node = nodes[line.node]
        goes = max(goes, line.free_from)
        if node.gap:
            goes = max(goes, node.free_from)
            node.free_from = goes + node.gap
        line.free_from = goes + ways[line.way].gap
    if onward != NONE:
        ways[ways[onward].pair].free_from = goes + ways[onward].gap
    if goes > time:
        _add_event(status, events, goes, number, NONE)
    return goes <= time


@tight_kernel
def _wake(
    status: Any, ways: Records, nodes: Records, lines: Records, people: Records, events: Records, full: int, time: float
) -> None:
    """Let in the line that has waited longest for room on a way."""
    number = ways[full].first_blocked
    ways[full].first_blocked = lines[number].next_blocked
    if ways[full].first_blocked == NONE:
        status.blocked_count -= 1
    if _admit(status, ways, nodes, lines, people, events, number, time, True):
        _add_event(status, events, time, number, NONE)


@tight_kernel
def _longest_blocked(ways: Records) -> int:
    """Where the ways of a ring are all full, the first to wait squeezes in."""
    found = NONE
    for number in range(len(ways)):
        way = ways[number]
        if way.first_blocked != NONE and (found == NONE or way.blocked_since < ways[found].blocked_since):
            found = number
    return found


@tight_kernel
def _walk(
    ways: Records, nodes: Records, steps: Records, smoke: Records, person: Any, slowing: Any, time: float
) -> float:
    """Start someone along their next way, and return when they come to its end.

    The flow into the way sets the speed. Only the quicker overtake.
    """
    way = ways[person.onward]
    way.spacing += NEWEST_WEIGHT * (min((time - way.last_entry) / way.gap, SPARSE) - way.spacing)
    way.last_entry = time
    free_walk = way.equivalent_length / person.speed
    crowded_walk = free_walk * slowing[min(int((len(slowing) - 1) / way.spacing + 0.5), len(slowing) - 1)]
    due = _through_smoke(way, smoke, time, crowded_walk) if len(smoke) else float(time + crowded_walk)
    if due < way.last_due and person.speed <= way.last_speed:
        due = way.last_due
    way.last_due = due
    way.last_speed = person.speed
    _count_present(way, time, 1)
    nodes[way.head].expected += 1
    person.entered = time
    if way.leaves_storey:
        person.off_storey = min(person.off_storey, time)
    _take_step(steps, person, person.step)
    return due


@tight_kernel
def _meet_smoke(ways: Records, nodes: Records, smoke: Records, line: Any, person: Any, time: float) -> None:
    """Bring the smoke up to date where someone stands, and on their next way."""
    _thicken(nodes[line.node], smoke, time)
    if line.way != NONE:
        _thicken(ways[line.way], smoke, time)
    if person.onward != NONE:
        _thicken(ways[person.onward], smoke, time)


@tight_kernel
def _thicken(place: Any, smoke: Records, time: float) -> None:
    while place.next_smoke != NONE and smoke[place.next_smoke].time <= time:
        change = smoke[place.next_smoke]
        place.gap *= place.pace / change.pace
        place.pace = change.pace
        place.next_smoke = change.next


@tight_kernel
def _through_smoke(way: Any, smoke: Records, time: float, seconds: float) -> float:
    """Return when a walk ends that would take `seconds` in clear air."""
    pace = way.pace
    following = way.next_smoke
    while following != NONE and seconds > (smoke[following].time - time) * pace:
        change = smoke[following]
        seconds -= (change.time - time) * pace
        time = change.time
        pace = change.pace
        following = change.next
    return float(time + seconds / pace)


@tight_kernel
def _take_step(steps: Records, person: Any, step: int) -> None:
    person.onward = NONE if step == NONE else steps[step].way
    person.step = NONE if step == NONE else steps[step].next


@tight_kernel
def _commit(ways: Records, nodes: Records, way: int, change: int) -> None:
    ways[way].waiting += change
    nodes[ways[way].head].expected += change


@tight_kernel
def _finish_leg(status: Any, ways: Records, legs: Records, person: Any, number: int, line: Any, time: float) -> None:
    """Record that someone has left the way that they came by."""
    if line.way != NONE:
        way = ways[line.way]
        way.passed += 1
        way.last_out = time
        person.free_walk += way.equivalent_length / person.speed
        person.last_way = line.way
        if not way.is_private:
            person.queued += time - person.arrived
        if status.leg_count < len(legs):
            leg = legs[status.leg_count]
            leg.person = number
            leg.way = line.way
            leg.enters = person.entered
            leg.arrives = person.arrived
            leg.leaves = time
        status.leg_count += 1
    elif person.last_way == NONE:
        person.set_off = time
    if person.onward == NONE:
        person.end = time
        person.off_storey = min(person.off_storey, time)


@tight_kernel
def _count_queue(node: Any, time: float, change: int) -> None:
    if time > node.counted_at:
        node.longest_queue = max(node.longest_queue, node.queue)
        node.person_seconds += node.queue * (time - node.counted_at)
        if node.queue >= A_QUEUE:
            node.queue_seconds += time - node.counted_at
        node.counted_at = time
    node.queue += change


@tight_kernel
def _count_present(way: Any, time: float, change: int) -> None:
    if time > way.counted_at:
        way.most_present = max(way.most_present, way.present)
        way.counted_at = time
    way.present += change


@tight_kernel
def _meets_closure(ways: Records, nodes: Records, line: Any, person: Any, time: float) -> bool:
    return _is_barred(ways, nodes, line, time) or bool(person.onward != NONE and time >= ways[person.onward].closes)


@tight_kernel
def _is_barred(ways: Records, nodes: Records, line: Any, time: float) -> bool:
    return bool(time >= (nodes[line.node].closes if line.way == NONE else ways[line.way].closes))


@tight_kernel
def _divert(
    status: Any,
    ways: Records,
    nodes: Records,
    lines: Records,
    people: Records,
    steps: Records,
    events: Records,
    legs: Records,
    known_exits: Records,
    closings: Any,
    number: int,
    leaver: int,
    time: float,
) -> None:
    """Send someone who finds their way shut to the nearest exit that is still open, or record them as trapped.

    People learn that a place is shut when they come to it. A walk there and back counts as a wait.
    """
    line = lines[number]
    person = people[leaver]
    status.diverted += 1
    person.turns_left = 0
    if person.onward != NONE:
        ways[person.onward].booked -= 1
        if ways[person.onward].first_blocked != NONE:
            _wake(status, ways, nodes, lines, people, events, person.onward, time)
    node = line.node
    if line.way != NONE and _is_barred(ways, nodes, line, time):
        node = ways[line.way].tail
        time += ways[line.way].equivalent_length / person.speed / ways[line.way].pace
    elif line.way != NONE:
        _finish_leg(status, ways, legs, person, leaver, line, time)
    step = _detour(status, ways, nodes, steps, known_exits, closings, node, person.avoids_steps, time)
    if step == NONE:
        person.trapped_at = node
        return
    _take_step(steps, person, step)
    own = len(lines) - len(people) + leaver
    lines[own].node = node
    lines[own].first = leaver
    lines[own].last = leaver
    person.behind = NONE
    way = ways[person.onward]
    way.booked += 1
    _commit(ways, nodes, person.onward, 1)
    goes = max(time, ways[way.pair].free_from)
    ways[way.pair].free_from = goes + way.gap
    person.arrived = time
    nodes[node].queue += 1
    _add_event(status, events, goes, own, NONE)


@tight_kernel
def _detour(
    status: Any,
    ways: Records,
    nodes: Records,
    steps: Records,
    known_exits: Records,
    closings: Any,
    node: int,
    avoids_steps: int,
    time: float,
) -> int:
    """Return the first step of the shortest open route from a node to an exit, which is added to `steps`."""
    closed = np.searchsorted(closings, time, side="right")
    start = nodes[node]
    key = 2 * closed + avoids_steps
    if start.detour_key != key:
        tree = known_exits[avoids_steps]
        if (status.step_free_tree_at if avoids_steps else status.tree_at) != closed:
            find_exits(ways, nodes, tree, avoids_steps, time, 0)
            if avoids_steps:
                status.step_free_tree_at = closed
            else:
                status.tree_at = closed
        start.detour_key = key
        start.detour = NONE if tree[node].way == NONE else status.step_count
        while tree[node].way != NONE:
            if status.step_count == len(steps):
                status.has_overflowed = True
                return NONE
            step = steps[status.step_count]
            status.step_count += 1
            step.way = tree[node].way
            node = ways[step.way].head
            step.next = NONE if tree[node].way == NONE else status.step_count
    return int(start.detour)


@kernel
def find_exits(ways: Records, nodes: Records, found: Records, avoids_steps: int, time: float, offset: int) -> None:
    """Fill `found` with the first step from each node to each of its nearest exits, by Dijkstra's algorithm.

    It has the same number of rows for every node, nearest exit first. `offset` is added to the links between rows.
    """
    each = len(found) // len(nodes)
    for row in range(len(found)):
        found[row].way = NONE
    counts = np.zeros(len(nodes), np.int64)
    reached = np.zeros(len(found), np.int64)
    front: list[Any] = [(0.0, node, node, NONE, NONE) for node in range(len(nodes)) if nodes[node].is_exit]
    while front:
        remaining, node, goal, way, after = heappop(front)
        row = node * each + counts[node]
        if counts[node] == each or time >= nodes[node].closes or goal in reached[node * each : row]:
            continue
        counts[node] += 1
        reached[row] = goal
        found[row].way = way
        found[row].next = after
        found[row].remaining = remaining
        entering = np.int64(nodes[node].first_in)
        while entering != NONE:
            before = ways[entering]
            if time < before.closes and not (avoids_steps and before.has_steps) and counts[before.tail] < each:
                link = NONE if way == NONE else row + offset
                heappush(front, (remaining + before.equivalent_length, np.int64(before.tail), goal, entering, link))
            entering = np.int64(before.next_in)


@tight_kernel
def _choose_route(ways: Records, nodes: Records, steps: Records, person: Any, node: int, came_by: int) -> None:
    """Change someone's route where another would clearly be quicker, given the queues that they can see."""
    own = _expected_time(ways, nodes, steps, person.onward, person.step, person.speed)
    best = own if came_by == NONE else own - WORTH_TURNING
    previous = NONE if came_by == NONE else ways[came_by].tail
    has_turned = False
    number = nodes[node].first_out
    while number != NONE:
        way = ways[number]
        if way.head != previous and not (person.avoids_steps and way.has_steps):
            for choice in range(person.choices):
                step = person.first_choice + way.head * person.choices + choice
                if nodes[way.head].is_exit:
                    step = NONE
                elif steps[step].way == NONE or ways[steps[step].way].head == node:
                    continue
                rest = 0.0 if step == NONE else steps[step].remaining
                if (way.equivalent_length + rest) / person.speed < best:
                    expected = _expected_time(ways, nodes, steps, number, step, person.speed)
                    if expected < best - 1e-9:
                        best = expected
                        person.onward = number
                        person.step = step
                        has_turned = True
        number = way.next_out
    if has_turned and came_by != NONE:
        person.turns_left -= 1


@tight_kernel
def _expected_time(ways: Records, nodes: Records, steps: Records, number: int, step: int, speed: float) -> float:
    """Estimate the seconds to the exit by a route. Everyone in sight along it is taken to be going the same way."""
    time = 0.0
    seen = 0.0
    ahead = 0
    while True:
        way = ways[number]
        head = nodes[way.head]
        time = max(time, (ahead + way.waiting) * way.gap) + way.equivalent_length / speed / way.pace
        ahead += way.waiting + way.present
        time = max(time, ahead * way.gap, max(ahead, head.expected) * head.gap)
        seen += way.equivalent_length
        if step == NONE:
            return float(time)
        if seen >= SIGHT:
            return float(time + steps[step].remaining / speed)
        number = steps[step].way
        step = steps[step].next


@tight_kernel
def _add_event(status: Any, events: Records, time: float, line: int, person: int) -> None:
    """Push onto the binary heap of events. Of two at one time, the older comes first."""
    hole = status.event_count
    status.event_count += 1
    status.event_order += 1
    while hole and events[(hole - 1) >> 1].time > time:
        events[hole] = events[(hole - 1) >> 1]
        hole = (hole - 1) >> 1
    event = events[hole]
    event.time = time
    event.order = status.event_order
    event.line = line
    event.person = person


@tight_kernel
def _drop_first_event(status: Any, events: Records) -> None:
    status.event_count -= 1
    count = status.event_count
    last = events[count]
    hole = 0
    while 2 * hole + 1 < count:
        child = 2 * hole + 1
        child += _is_before(events[child + 1], events[child])  # one past the end is `last`, which stops the loop
        if not _is_before(events[child], last):
            break
        events[hole] = events[child]
        hole = child
    events[hole] = last


@tight_kernel
def _is_before(one: Any, other: Any) -> bool:
    return bool((one.time < other.time) | ((one.time == other.time) & (one.order < other.order)))  # with no branch
