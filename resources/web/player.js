// Plays the data that reports/sections/animation.py makes. A bar is placed as in results/playback.py.
"use strict";

const SPEEDS = [1, 2, 5, 10, 20, 60];
const LONGEST_SHOWING = 45; // seconds, which choose the first speed
const MOST_AT_ONCE = 12; // storeys; more are too small to see together
const TITLE_HEIGHT = 22, INSET = 14; // pixels

const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
const clock = (seconds) => `${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;

function trace(pen, lines, place) {
  pen.beginPath();
  for (const line of lines) line.forEach((point, i) => pen[i ? "lineTo" : "moveTo"](...place(point)));
}

/** A way's straight pieces, each with the share of the way that lies before it, and its own. */
function piecesOf(halves) {
  const pieces = halves.flatMap(([storey, line]) =>
    line.slice(1).map((to, i) => ({ storey, from: line[i], to, size: Math.hypot(to[0] - line[i][0], to[1] - line[i][1]) + 1e-9 })));
  const length = pieces.reduce((sum, piece) => sum + piece.size, 0);
  let before = 0;
  for (const piece of pieces) {
    Object.assign(piece, { before, share: piece.size / length });
    before += piece.share;
  }
  return pieces;
}

class Timetable {
  constructor(film) {
    this.moves = film.moves;
    this.ways = film.ways.map(piecesOf);
  }

  /** Each runs from a group's last person towards its first. */
  *barsAt(time) {
    for (const move of this.moves) {
      const span = move.people / move.rate;
      if (time <= move.enters[0] || time >= move.firstOut + span) continue;
      for (const [leg, way] of move.ways.entries()) {
        const enters = move.enters[leg], takes = Math.max(move.arrives[leg] - enters, 1e-9);
        if (time <= enters) break;
        if (time >= enters + takes + span) continue;
        for (const { storey, from, to, before, share } of this.ways[way]) {
          const [tail, head] = [time - span, time].map((t) => clamp(((t - enters) / takes - before) / share, 0, 1));
          const at = (part) => from.map((value, axis) => value + part * (to[axis] - value));
          if (head > tail) yield { storey, from: at(tail), to: at(head), colour: move.colour };
        }
      }
    }
  }

  waiting(move, time) {
    return clamp(move.people - (time - move.enters[0]) * move.rate, 0, move.people);
  }

  tallyAt(time) {
    const tally = { waiting: 0, moving: 0, out: 0, sheltered: 0 };
    for (const move of this.moves) {
      const arrived = Math.floor(clamp((time - move.firstOut) * move.rate, 0, move.people) + 1e-6);
      const waiting = Math.min(Math.round(this.waiting(move, time)), move.people - arrived);
      tally[move.isOut ? "out" : "sheltered"] += arrived;
      tally.waiting += waiting;
      tally.moving += move.people - waiting - arrived;
    }
    return tally;
  }
}

/** The storeys on a canvas. What stands still is drawn once. */
class Stage {
  constructor(canvas, film) {
    Object.assign(this, { canvas, film, backdrop: document.createElement("canvas"), places: new Map() });
  }

  layOut(storeys) {
    const [left, bottom, right, top] = this.film.bounds;
    const width = Math.max(this.canvas.clientWidth, 200), room = clamp(0.75 * innerHeight, 420, 900);
    const grids = storeys.map((_, i) => {
      const across = i + 1, down = Math.ceil(storeys.length / across);
      const tallest = Math.max(room / down, 140) - TITLE_HEIGHT - 2 * INSET;
      const scale = Math.min((width / across - 2 * INSET) / (right - left), tallest / (top - bottom));
      return { across, down, scale };
    });
    const { across, down, scale } = grids.reduce((best, grid) => (grid.scale >= best.scale ? grid : best));
    const cell = [width / across, scale * (top - bottom) + TITLE_HEIGHT + 2 * INSET];
    for (const canvas of [this.canvas, this.backdrop]) {
      canvas.width = width * devicePixelRatio;
      canvas.height = down * cell[1] * devicePixelRatio;
    }
    const pen = this.pen(this.backdrop);
    this.scale = scale;
    this.places.clear();
    for (const [i, number] of storeys.entries()) {
      const x0 = ((i % across) + 0.5) * cell[0], y0 = Math.floor(i / across) * cell[1];
      const place = ([x, y]) => [x0 + scale * (x - (left + right) / 2), y0 + TITLE_HEIGHT + INSET + scale * (top - y)];
      this.places.set(number, place);
      this.drawStorey(pen, this.film.storeys[number], place);
      pen.font = "bold 13px sans-serif";
      pen.fillStyle = this.film.colours.ink;
      pen.fillText(this.film.storeys[number].name, x0, y0 + 0.7 * TITLE_HEIGHT, cell[0] - INSET);
    }
  }

  pen(canvas) {
    const pen = canvas.getContext("2d");
    pen.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
    return Object.assign(pen, { textAlign: "center", textBaseline: "middle", lineCap: "round" });
  }

  drawStorey(pen, storey, place) {
    Object.assign(pen, { strokeStyle: "#9aa5b1", lineWidth: 0.5 });
    for (const [colour, rings] of storey.areas) {
      trace(pen, rings, place);
      pen.fillStyle = colour;
      pen.fill("evenodd");
      pen.stroke();
    }
    trace(pen, storey.lines, place);
    pen.stroke();
    Object.assign(pen, { font: "10px sans-serif", fillStyle: this.film.colours.ink });
    for (const [name, point, width] of storey.rooms) {
      if (pen.measureText(name).width + 4 < width * this.scale) pen.fillText(name, ...place(point));
    }
  }

  /** Over the bars, so that they can always be read. */
  drawMarks(pen, storey, place) {
    Object.assign(pen, { font: "bold 20px sans-serif", fillStyle: this.film.colours.alert });
    for (const point of storey.crosses) pen.fillText("×", ...place(point));
    pen.font = "bold 11px sans-serif";
    for (const [name, colour, point, [dx, dy]] of storey.tags) {
      const width = pen.measureText(name).width + 6, [x, y] = place(point);
      const middle = [x + dx * (width / 2 + 3), y - dy * 11];
      pen.fillStyle = colour;
      pen.fillRect(middle[0] - width / 2, middle[1] - 8, width, 16);
      pen.fillStyle = "#fff";
      pen.fillText(name, middle[0], middle[1] + 1);
    }
  }

  drawHazards(pen, time) {
    for (const [number, place] of this.places) {
      for (const [isSmoke, thickness] of [[true, 0], [true, 1], [true, 2], [true, 3], [false, 0]]) {
        const marks = this.film.storeys[number].hazards.filter(
          ([since, kind, , step]) => since <= time && kind === isSmoke && step === thickness);
        pen.globalAlpha = thickness ? 0.2 : 0.4;
        trace(pen, marks.flatMap(([, , rings]) => rings), place);
        pen.fillStyle = this.film.colours[isSmoke ? "ink" : "alert"];
        pen.fill();
      }
    }
    pen.globalAlpha = 1;
  }

  draw(timetable, time) {
    const pen = this.pen(this.canvas);
    const size = [this.canvas.width / devicePixelRatio, this.canvas.height / devicePixelRatio];
    pen.clearRect(0, 0, ...size);
    pen.drawImage(this.backdrop, 0, 0, ...size);
    this.drawHazards(pen, time);
    pen.lineWidth = clamp(0.6 * this.scale, 2.5, 7);
    for (const move of timetable.moves) {
      const { storey, from } = timetable.ways[move.ways[0]][0], waiting = timetable.waiting(move, time);
      if (!waiting || !this.places.has(storey)) continue;
      pen.beginPath();
      pen.arc(...this.places.get(storey)(from), pen.lineWidth * (0.5 + 0.12 * Math.sqrt(Math.min(waiting, 200))), 0, 2 * Math.PI);
      pen.fillStyle = move.colour;
      pen.fill();
    }
    for (const { storey, from, to, colour } of timetable.barsAt(time)) {
      const place = this.places.get(storey);
      if (!place) continue;
      trace(pen, [[from, to]], place);
      pen.strokeStyle = colour;
      pen.stroke();
    }
    for (const [number, place] of this.places) this.drawMarks(pen, this.film.storeys[number], place);
  }
}

class Player {
  constructor(figure) {
    const film = (this.film = JSON.parse(figure.querySelector("script").textContent));
    for (const part of figure.querySelectorAll("[name]")) this[part.name] = part;
    this.timetable = new Timetable(film);
    this.stage = new Stage(figure.querySelector("canvas"), film);
    this.end = this.time.max = Math.ceil(film.duration - 1e-9);
    this.now = 0;
    this.frame = null;
    this.speed.append(...SPEEDS.map((speed) => new Option(`${speed}×`, speed)));
    this.speed.value = SPEEDS.find((speed) => film.duration / speed <= LONGEST_SHOWING) ?? SPEEDS.at(-1);
    this.storey.append(new Option("All storeys", "all"), ...film.storeys.map(({ name }, i) => new Option(name, i)));
    this.storey.value = film.storeys.length > MOST_AT_ONCE ? Math.max(0, film.storeys.findIndex(({ tags }) => tags.length)) : "all";
    this.storey.hidden = film.storeys.length < 2;
    for (const [name, colour] of film.legend) {
      const item = figure.querySelector(".legend").appendChild(document.createElement("li"));
      item.textContent = name;
      item.style.setProperty("--colour", colour);
    }
    this.play.addEventListener("click", () => (this.frame === null ? this.start() : this.stop()));
    this.time.addEventListener("input", () => this.show(this.time.valueAsNumber));
    this.storey.addEventListener("change", () => this.layOut());
    addEventListener("resize", () => this.layOut());
    this.layOut();
  }

  layOut() {
    this.stage.layOut(this.storey.value === "all" ? [...this.film.storeys.keys()] : [Number(this.storey.value)]);
    this.show(this.now);
  }

  start() {
    let last = null;
    const advance = (stamp) => {
      this.show(Math.min(this.end, this.now + (this.speed.value * (stamp - (last ?? stamp))) / 1000));
      last = stamp;
      if (this.now < this.end) this.frame = requestAnimationFrame(advance);
      else this.stop();
    };
    if (this.now >= this.end) this.now = 0;
    this.play.textContent = "Pause";
    this.frame = requestAnimationFrame(advance);
  }

  stop() {
    cancelAnimationFrame(this.frame);
    this.frame = null;
    this.play.textContent = "Play";
  }

  show(time) {
    this.time.value = this.now = time;
    this.clock.value = `${clock(Math.floor(time))} of ${clock(this.end)}`;
    const { waiting, moving, out, sheltered } = this.timetable.tallyAt(time);
    const counts = [["Waiting", waiting], ["On the way", moving], ["Out", out]];
    counts.push(...[["In refuges", sheltered], ["Left behind", this.film.leftBehind]].filter(([, count]) => count));
    this.tally.value = counts.map(([name, count]) => `${name} ${count.toLocaleString("en-GB")}`).join(" · ");
    this.stage.draw(this.timetable, time);
  }
}

for (const figure of document.querySelectorAll(".player")) figure.player = new Player(figure);
