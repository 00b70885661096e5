"""The compiled loops of a timetable: booking a move, fitting one in, and rebooking a few at a time.

They share a file because Numba's cache notices a change only in a kernel's own file.
"""

import math
from typing import NamedTuple, cast

import numpy as np
from numpy.typing import NDArray

from evacdesk.geometry.polygons import Floats
from evacdesk.support.compiling import Records, record_type, shared_kernel, tight_kernel

MOMENT, TRICKLE = 1e-6, 1e-9  # seconds and persons/s that are mere rounding
# Numba compiles a kernel again for each plain whole number that it is passed, but not for these.
WATCHED, UNWATCHED, EVERYWHERE, NO, YES = cast(list[int], np.array([1, 2, 3, 0, 1], np.int64))
MOST_TAKEN = 8
"""The most moves that one try takes out. So many rows are kept for their successors, and one more for a trial."""
TRIAL, SPARE_ROWS = cast(int, np.int64(MOST_TAKEN)), MOST_TAKEN + 1
ROW = 2**24  # a leg is numbered as its row times this, plus its index
MODULUS, MULTIPLIER = 2**31 - 1, 48271  # Park and Miller's random numbers

# The chances in a try, tuned on the benchmark networks. First those of what is taken out, and then of how it goes back.
BY_ANOTHER_ROUTE, FAR_EARLIER, CHAINS, RESHARES, JOINS = 0.5, 0.33, 0.3, 0.45, 0.12
SEED_FIRST, LONGEST_FIRST, SAME_ORDER = 0.58, 0.2, 0.09
EVEN_STREAMS, ONE_MORE_STREAM, ANY_RATE, SAME_RATE = 0.2, 0.04, 0.02, 0.05
KEEPS_START, TREES_COMPARED, FROM_THE_START = 0.23, 0.2, 0.05
NEIGHBOURS, ROUTES_TRIED = 5, 5  # the most of each
LOOKS_BACK = 0.06  # of the time: how much sooner than those taken out a move may go

LINK = record_type(length=float, closing=float, head=int, opposite=int, lane=int, far_end=int, last_leg=int)
PLACE = record_type(capacity=float, first=int, steps=int, room=int, watch=int)
"""Its free capacity changes in steps, which lie in `times` and `free` from `first` on."""
LEG = record_type(enters=float, middle=float, link=int, next=int, previous=int, place=int)
"""The legs on one link form a list. A leg of the move's far-end check has a place but no link."""
MOVE = record_type(
    **dict.fromkeys(("start", "rate", "walk", "narrowest", "deadline", "cost", "speed", "ready"), float),
    **dict.fromkeys(("people", "legs", "demand", "is_booked", "origin"), int),
)
DEMAND = record_type(deadline=float, source=int, first_row=int, rows=int, first_tree=int, trees=int)
STATE = record_type(slowest_release=float, steps_used=int, is_full=int, work=int, random=int, mark=int)
RULES = record_type(
    **dict.fromkeys(("end", "latest", "sharpness", "heat", "walking", "ends", "splitting", "haste"), float)
)


class Tables(NamedTuple):
    """A timetable. Tries heed only the watched places, which have proved tight. What is kept is checked at all."""

    links: Records
    places: Records
    times: Floats
    free: Floats
    moves: Records
    legs: Records
    """A row for each move."""
    state: Records


class Choices(NamedTuple):
    demands: Records
    onward: NDArray[np.int64]
    """For each tree of routes and each vertex, the link to take."""
    to_go: NDArray[np.float32]
    marks: NDArray[np.int64]
    """For each vertex, the last route that visited it."""
    taken: NDArray[np.int64]
    """The rows that the try took out, and last the place that it overfilled."""
    rules: Records


@tight_kernel
def _step_at(t: Tables, place: int, time: float) -> int:
    low: int = t.places[place].first
    count = t.places[place].steps
    while count > 1:
        half = count >> 1
        low += half * (t.times[low + half] <= time)
        count -= half
    return low


@tight_kernel
def _split(t: Tables, place: int, time: float) -> int:
    own = t.places[place]
    index = _step_at(t, place, time + MOMENT / 100)
    if t.times[index] >= time - MOMENT / 100:
        return index
    for later in range(own.first + own.steps, index + 1, -1):
        t.times[later] = t.times[later - 1]
        t.free[later] = t.free[later - 1]
    t.times[index + 1] = time
    t.free[index + 1] = t.free[index]
    own.steps += 1
    return index + 1


@tight_kernel
def _join(t: Tables, place: int, index: int) -> None:
    if abs(t.free[index] - t.free[index - 1]) < TRICKLE / 100:
        own = t.places[place]
        own.steps -= 1
        for later in range(index, own.first + own.steps):
            t.times[later] = t.times[later + 1]
            t.free[later] = t.free[later + 1]


@tight_kernel
def _take(t: Tables, place: int, start: float, end: float, flow: float) -> float:
    """Return the most by which the place is then overfilled."""
    own = t.places[place]
    state = t.state[0]
    if own.steps + 2 > own.room:
        room = 2 * own.steps + 4
        if state.steps_used + room > len(t.times):
            state.is_full = 1
            return 0.0
        for step in range(own.steps):
            t.times[state.steps_used + step] = t.times[own.first + step]
            t.free[state.steps_used + step] = t.free[own.first + step]
        own.first, own.room = state.steps_used, room
        state.steps_used += room
    first = _split(t, place, start)
    last = _split(t, place, end)
    excess = 0.0
    for index in range(first, last):
        t.free[index] -= flow
        if t.times[index + 1] - t.times[index] > 3 * MOMENT:
            excess = max(excess, -t.free[index])
    if last > first:
        _join(t, place, last)
    _join(t, place, first)
    state.work += 4 + own.steps // 16
    return excess


@shared_kernel
def _pour(t: Tables, row: int, sign: float, which: int) -> int:
    """Add or remove a move's flow at some kinds of place. Return the one that it overfills most, or -1."""
    move = t.moves[row]
    end = move.start + move.people / move.rate
    worst, most = -1, 10 * TRICKLE
    for index in range(move.legs):
        leg = t.legs[row, index]
        if t.places[leg.place].watch & which:
            excess = _take(t, leg.place, move.start + leg.enters, end + leg.enters, sign * move.rate)
            if excess > most:
                worst, most = leg.place, excess
    return worst


@shared_kernel
def _enlist(t: Tables, row: int, is_booked: int) -> None:
    """Enter a move in the lists of its links, or strike it out."""
    move = t.moves[row]
    move.is_booked = is_booked
    for index in range(t.moves[row].legs):
        leg = t.legs[row, index]
        if leg.link < 0:
            continue
        link = t.links[t.links[leg.link].lane]
        if is_booked:
            leg.previous, leg.next = -1, link.last_leg
            leg.middle = move.start + leg.enters + move.people / move.rate / 2
            link.last_leg = row * ROW + index
        elif leg.previous >= 0:
            t.legs[leg.previous // ROW, leg.previous % ROW].next = leg.next
        else:
            link.last_leg = leg.next
        if leg.next >= 0:
            t.legs[leg.next // ROW, leg.next % ROW].previous = link.last_leg if is_booked else leg.previous


@shared_kernel
def _oncoming_until(t: Tables, row: int, start: float, span: float) -> float:
    """Return the start that lets those pass whom the move would meet head-on, or minus infinity."""
    move = t.moves[row]
    retry = -math.inf
    for index in range(move.legs):
        leg = t.legs[row, index]
        if leg.link < 0 or t.links[leg.link].opposite < 0:
            continue
        number = t.links[t.links[leg.link].opposite].last_leg
        while number >= 0:
            leaves = start + leg.enters + t.links[leg.link].length / move.speed + span
            other, theirs = t.moves[number // ROW], t.legs[number // ROW, number % ROW]
            comes = other.start + theirs.enters
            goes = comes + t.links[theirs.link].length / other.speed + other.people / other.rate
            if other.is_booked and comes < leaves - MOMENT and goes > start + leg.enters + MOMENT:
                retry = max(retry, goes - leg.enters)
            number = theirs.next
            t.state[0].work += 1
    return retry


@tight_kernel
def _add_leg(t: Tables, row: int, number: int) -> None:
    move, link = t.moves[row], t.links[number]
    leg = t.legs[row, move.legs]
    leg.link, leg.place, leg.enters = number, number, move.walk
    move.legs += 1
    move.walk += link.length / move.speed
    move.narrowest = min(move.narrowest, t.places[number].capacity)
    move.deadline = min(move.deadline, link.closing - move.walk)
    if link.far_end >= 0:
        leg = t.legs[row, move.legs]
        leg.link, leg.place, leg.enters = -1, link.far_end, move.walk
        move.legs += 1


@shared_kernel
def lay(t: Tables, row: int, links: NDArray[np.intp], speed: float, ready: float, deadline: float) -> None:
    """Give the row a route. `deadline` is when its last person must have set off."""
    move = t.moves[row]
    move.speed, move.ready, move.deadline = speed, ready, deadline
    move.legs, move.walk, move.narrowest = 0, 0.0, math.inf
    for number in links:
        _add_leg(t, row, number)


@shared_kernel
def book(t: Tables, row: int, people: int, start: float, rate: float, is_booked: int) -> None:
    """Book the row's route for these people, or cancel that."""
    move = t.moves[row]
    move.people, move.start, move.rate = people, start, rate
    _pour(t, row, 2.0 * is_booked - 1, EVERYWHERE)
    _enlist(t, row, is_booked)


@shared_kernel
def fit(
    t: Tables, row: int, people: int, haste: float, start: float, latest: float, most: float, which: int
) -> tuple[float, float]:
    """Return the start and rate with the least start + `haste` × span. The rate is 0 if nothing fits."""
    move = t.moves[row]
    slowest = t.state[0].slowest_release * move.narrowest
    fastest = min(move.narrowest, max(most, slowest))
    slowest -= TRICKLE
    start = max(move.ready, start)
    last_start = latest + MOMENT - move.walk - people / fastest
    best_start, best_rate, best_score = 0.0, 0.0, math.inf
    turn, work = 0, 2
    while start <= last_start and start + haste * people / fastest < best_score - MOMENT:
        rate, span, retry, checked = fastest, people / fastest, math.inf, 0
        while checked < move.legs and rate > 0:
            leg = t.legs[row, turn]
            checked += 1
            if t.places[leg.place].watch & which:
                index = _step_at(t, leg.place, start + leg.enters + MOMENT)
                work += 1
                while t.times[index] < start + leg.enters + span - MOMENT:
                    if t.free[index] < slowest:
                        while t.free[index + 1] < slowest:
                            index += 1
                        rate, retry = 0.0, min(retry, t.times[index + 1] - leg.enters)
                        break
                    if t.free[index] < rate - TRICKLE:
                        rate, span, checked = t.free[index], people / t.free[index], 1
                        retry = min(retry, t.times[index + 1] - leg.enters)
                    index += 1
            if rate > 0:
                turn = turn + 1 if turn + 1 < move.legs else 0
        if rate > 0 and start + haste * span < best_score and start + move.walk + span <= latest + MOMENT:
            clear = _oncoming_until(t, row, start, span)
            if clear > -math.inf:
                retry = min(retry, clear)
            else:
                best_start, best_rate, best_score = start, rate, start + haste * span
        if retry == math.inf:
            break
        start = retry
        work += 1
    t.state[0].work += work
    return best_start, best_rate


@tight_kernel
def _chance(t: Tables) -> float:
    state = t.state[0]
    state.random = state.random * MULTIPLIER % MODULUS
    return float(state.random / MODULUS)


@shared_kernel
def _cost(t: Tables, c: Choices, row: int) -> float:
    """Each person counts for more, the later they get out. So does the move's end, however few it holds."""
    move, rules = t.moves[row], c.rules[0]
    scale = rules.sharpness / rules.end
    span = move.people / move.rate
    last = math.exp(scale * (move.start + span + move.walk * (1 + rules.walking) - rules.end))
    return float(last * (-move.rate * math.expm1(-scale * span) / scale + rules.ends * last + rules.splitting))


@shared_kernel
def _copy(t: Tables, source: int, row: int) -> None:
    t.moves[row] = t.moves[source]
    for index in range(t.moves[source].legs):
        leg, old = t.legs[row, index], t.legs[source, index]
        leg.link, leg.place, leg.enters = old.link, old.place, old.enters


@shared_kernel
def _reroute(t: Tables, c: Choices, own: int, row: int) -> bool:
    """Lay another route in `row`: the start of the move's own, and then a tree's. Say whether it is sound and new."""
    old, move = t.moves[own], t.moves[row]
    demand = c.demands[old.demand]
    t.moves[row] = t.moves[own]
    move.legs, move.walk, move.narrowest, move.deadline = 0, 0.0, math.inf, demand.deadline
    state = t.state[0]
    state.mark += 1
    state.work += 1 + old.legs // 4
    vertex = demand.source
    c.marks[vertex] = state.mark
    for index in range(int(_chance(t) * old.legs) if _chance(t) < KEEPS_START else 0):
        number = t.legs[own, index].link
        if number >= 0:
            _add_leg(t, row, number)
            vertex = t.links[number].head
            c.marks[vertex] = state.mark
    tree = demand.first_tree + int(_chance(t) * demand.trees)
    for _ in range(int(_chance(t) * demand.trees * TREES_COMPARED)):
        other = demand.first_tree + int(_chance(t) * demand.trees)
        tree = other if c.to_go[other, vertex] < c.to_go[tree, vertex] else tree
    while c.onward[tree, vertex] >= 0:
        number = c.onward[tree, vertex]
        vertex = t.links[number].head
        if c.marks[vertex] == state.mark or move.legs + 2 > t.legs.shape[1]:
            return False
        c.marks[vertex] = state.mark
        _add_leg(t, row, number)
    return bool(c.to_go[tree, vertex] == 0 and move.legs > 0 and (move.walk != old.walk or move.legs != old.legs))


@shared_kernel
def _tight_leg(t: Tables, row: int) -> int:
    """Choose a leg at random, and a watched one if there is any."""
    chosen, best = int(_chance(t) * t.moves[row].legs), -1.0
    for index in range(t.moves[row].legs):
        leg = t.legs[row, index]
        if t.places[leg.place].watch == WATCHED:
            score = _chance(t)
            chosen, best = (index, score) if score > best else (chosen, best)
    return chosen - 1 if t.legs[row, chosen].link < 0 else chosen


@tight_kernel
def _nearest(t: Tables, number: int, moment: float) -> int:
    """Return the row of a move that passes the link near that moment and may be moved, or -1."""
    chosen, least, work = -1, math.inf, 0
    while number >= 0:
        row = number // ROW
        leg = t.legs[row, number % ROW]
        gap = abs(leg.middle - moment)
        if gap < least and t.moves[row].is_booked and t.moves[row].demand >= 0:
            gap *= 1 + 2 * _chance(t)
            chosen, least = (row, gap) if gap < least else (chosen, least)
        number = leg.next
        work += 1
    t.state[0].work += work // 6
    return chosen


@shared_kernel
def _take_out(t: Tables, c: Choices, seed: int) -> tuple[int, float]:
    """Choose the seed and some moves in its way. Return how many, and the earliest arrival that is worth trying."""
    move, rules = t.moves[seed], c.rules[0]
    c.taken[0], count = seed, 1
    move.is_booked = 0
    guide = TRIAL if _chance(t) < BY_ANOTHER_ROUTE and _reroute(t, c, seed, TRIAL) else seed
    span = move.people / move.rate
    middle = move.start + move.walk + span * (2 * _chance(t) - 0.85) - t.moves[guide].walk
    if _chance(t) < FAR_EARLIER:
        middle -= _chance(t) * (middle - move.ready)
    first_out = middle + t.moves[guide].walk
    for _ in range(1 + int(_chance(t) * NEIGHBOURS)):
        row, moment = guide, middle
        if count > 1 and _chance(t) < CHAINS:
            row = c.taken[int(_chance(t) * count)]
            moment = t.moves[row].start + _chance(t) * t.moves[row].people / t.moves[row].rate
        leg = t.legs[row, _tight_leg(t, row)]
        link = t.links[leg.link]
        number = link.last_leg
        if link.opposite >= 0 and t.links[link.opposite].last_leg >= 0 and _chance(t) < 0.5:
            number = t.links[link.opposite].last_leg
        other = _nearest(t, number, moment + leg.enters)
        if other >= 0 and count < MOST_TAKEN - 1:
            c.taken[count] = other
            t.moves[other].is_booked = 0
            count += 1
    for index in range(count):
        first_out = min(first_out, t.moves[c.taken[index]].start + t.moves[c.taken[index]].walk)
    return count, first_out - rules.end * (1.0 if _chance(t) < FROM_THE_START else LOOKS_BACK)


@shared_kernel
def _reshare(t: Tables, c: Choices, count: int) -> int:
    """Split one of the moves, or share its people anew with another of its group. Return the new count."""
    index = int(_chance(t) * count)
    move = t.moves[index]
    demand = c.demands[move.demand]
    row = demand.first_row + int(_chance(t) * demand.rows)
    other = t.moves[row]
    if other.people and not other.is_booked:
        return count
    other.is_booked = 0
    _copy(t, row if other.people else index, count)
    t.moves[count].origin = c.taken[count] = row
    both = move.people + other.people
    if not other.people:
        part = int(both * (0.1 + 0.8 * _chance(t)))
    elif _chance(t) < JOINS:
        part = 0
    else:
        part = min(max(other.people + round((_chance(t) - 0.5) * _chance(t) * both), 0), both)
    move.people, t.moves[count].people = both - part, part
    return count + 1


@shared_kernel
def _place(t: Tables, c: Choices, row: int, first_out: float, allowed: float, share: float) -> bool:
    """Give the move the cheapest of a few routes, and a time. Say whether any costs no more than is allowed."""
    rules = c.rules[0]
    haste = rules.haste * (0.2 + _chance(t))
    most = math.inf
    if share < EVEN_STREAMS:
        capacity = t.places[t.legs[row, _tight_leg(t, row)].place].capacity
        most = capacity / (math.ceil(capacity / t.moves[row].narrowest - TRICKLE) + (_chance(t) < ONE_MORE_STREAM))
    elif share < EVEN_STREAMS + ANY_RATE:
        most = t.moves[row].narrowest * _chance(t)
    elif share < EVEN_STREAMS + ANY_RATE + SAME_RATE:
        most = t.moves[row].rate
    latest, is_placed = rules.latest, False
    for attempt in range(1 + int(_chance(t) * ROUTES_TRIED + 0.5)):
        trial = TRIAL if attempt else row
        if attempt and not _reroute(t, c, row, trial):
            continue
        move = t.moves[trial]
        until = min(latest, move.deadline + move.walk)
        start, rate = fit(t, trial, move.people, haste, first_out - move.walk, until, most, WATCHED)
        if rate > 0:
            move.start, move.rate = start, rate
            move.cost = _cost(t, c, trial)
            if move.cost < allowed:
                allowed, is_placed = move.cost, True
                latest = min(latest, start + move.walk + 1.2 * move.people / rate)
                if attempt:
                    _copy(t, trial, row)
    return is_placed


@shared_kernel
def _commit(t: Tables, c: Choices, count: int) -> bool:
    """Check the new moves at the unwatched places too, and keep them if they pass. A place that fails is watched."""
    for index in range(count):
        if t.moves[c.taken[index]].people:
            _pour(t, c.taken[index], -1.0, UNWATCHED)
    done, overfilled, meets = 0, -1, False
    while done < count and overfilled < 0 and not meets:
        move = t.moves[done]
        if move.people:
            meets = _oncoming_until(t, done, move.start, move.people / move.rate) > -math.inf
            overfilled = _pour(t, done, 1.0, UNWATCHED)
            _enlist(t, done, YES)
        done += 1
    is_sound = overfilled < 0 and not meets
    for index in range(done):
        if t.moves[index].people:
            _enlist(t, index, NO)
            if not is_sound:
                _pour(t, index, -1.0, UNWATCHED)
    for index in range(count):
        row = c.taken[index]
        if t.moves[row].people:
            if is_sound:
                _enlist(t, row, NO)
            else:
                _pour(t, row, 1.0, UNWATCHED)
    for index in range(count if is_sound else 0):
        row = t.moves[index].origin
        _copy(t, index, row)
        if t.moves[row].people:
            _enlist(t, row, YES)
    c.taken[MOST_TAKEN] = overfilled
    return is_sound


@shared_kernel
def _try(t: Tables, c: Choices, seed: int) -> None:
    """Take out a few moves, put them back in another order, and keep that unless it costs too much more."""
    rules = c.rules[0]
    count, first_out = _take_out(t, c, seed)
    order = _chance(t)
    for index in range(count):
        move = t.moves[c.taken[index]]
        move.origin = c.taken[index]
        if order < SEED_FIRST:
            move.cost = _chance(t) * (index > 0)
        elif order < SEED_FIRST + LONGEST_FIRST:
            move.cost = -move.walk
        elif order < SEED_FIRST + LONGEST_FIRST + SAME_ORDER:
            move.cost = move.start + move.walk
        else:
            move.cost = _chance(t)
    for index in range(count):
        rank = 0
        for other in range(count):
            rank += (t.moves[c.taken[other]].cost, other) < (t.moves[c.taken[index]].cost, index)
        _copy(t, c.taken[index], rank)
    if _chance(t) < RESHARES:
        count = _reshare(t, c, count)
    before = 0.0
    for index in range(count):
        if t.moves[c.taken[index]].people:
            before += _cost(t, c, c.taken[index])
            _pour(t, c.taken[index], -1.0, WATCHED)
    allowed = before * (1 - rules.heat * rules.sharpness * math.log(_chance(t)))
    done, after, share = 0, 0.0, _chance(t)
    while done < count:
        if t.moves[done].people:
            if not _place(t, c, done, first_out, allowed - after, share):
                break
            after += t.moves[done].cost
            _pour(t, done, 1.0, WATCHED)
        done += 1
    c.taken[MOST_TAKEN] = -1
    if done == count and abs(after - before) > 1e-9 * before and _commit(t, c, count):
        return
    for index in range(done):
        if t.moves[index].people:
            _pour(t, index, -1.0, WATCHED)
    for index in range(count):
        if t.moves[c.taken[index]].people:
            _pour(t, c.taken[index], 1.0, WATCHED)
            t.moves[c.taken[index]].is_booked = 1
    if c.taken[MOST_TAKEN] >= 0:
        t.places[c.taken[MOST_TAKEN]].watch = WATCHED


@shared_kernel
def rebook(t: Tables, c: Choices, seeds: NDArray[np.intp]) -> None:
    """Make one try for each of these rows."""
    for seed in seeds:
        if t.moves[seed].people and not t.state[0].is_full:
            _try(t, c, seed)
            t.state[0].work += 20
