// Finds room for names. All is in pixels; a box is its centre's x and y, half its width and half its height.

const SIDES = [
  [0, -1],
  [1, 0],
  [-1, 0],
  [0, 1],
  [1, -1],
  [-1, -1],
  [1, 1],
  [-1, 1],
];
const HIDING = 30; // how much worse it is to cover a name or a mark than a line

function overlap(a, b) {
  const along = (i) =>
    Math.min(a[i] + a[i + 2], b[i] + b[i + 2]) - Math.max(a[i] - a[i + 2], b[i] - b[i + 2]);
  return Math.max(0, along(0)) * Math.max(0, along(1));
}

/** What has been drawn on a plot: `solid` boxes are names and marks, and `thin` ones lie along lines. */
class Room {
  constructor(plot, solid = [], thin = []) {
    Object.assign(this, { plot, solid: [...solid], thin });
  }

  addLines(lines) {
    for (const [[x1, y1], [x2, y2]] of lines.flatMap(pairs)) {
      const count = Math.min(400, Math.ceil(Math.hypot(x2 - x1, y2 - y1) / 6));
      for (let k = 0; k < count; k++) {
        const point = [x1 + ((x2 - x1) * k) / count, y1 + ((y2 - y1) * k) / count];
        if (this.plot.holds(point)) this.thin.push([...point, 3, 3]);
      }
    }
  }

  /**
   * Takes the spot that covers least, at one of the `gaps` from the point; of equals, the nearest, or else
   * the one with the index `before`. An `optional` name that would hide another gets none.
   */
  take([x, y], [width, height], gaps, { optional = false, before = -1 } = {}) {
    const { left, right, top, bottom } = this.plot;
    const frame = [(left + right) / 2, (top + bottom) / 2, (right - left) / 2, (bottom - top) / 2];
    const around = [x, y, last(gaps) + 2 * width, last(gaps) + 2 * height];
    const [solid, thin] = [this.solid, this.thin].map((boxes) => boxes.filter((box) => overlap(box, around)));
    const covered = (box, others) => others.reduce((sum, other) => sum + overlap(box, other), 0);
    const spots = gaps.flatMap((gap) => (gap ? SIDES : [[0, 0]]).map((side) => ({ gap, side })));
    let best = null;
    for (const [
      index,
      {
        gap,
        side: [dx, dy],
      },
    ] of spots.entries()) {
      const off = gap * (dx && dy ? 0.75 : 1);
      const box = [x + dx * (off + width), y + dy * (off + height), width, height];
      const hidden = covered(box, solid) + overlap(box, box) - overlap(box, frame);
      const cost = HIDING * hidden + covered(box, thin) + 6 * gap - (index === before ? 80 : 0);
      if (!(optional && hidden > 1) && cost < (best?.cost ?? Infinity) - 1e-6) {
        best = { box, index, cost, gap, anchor: [x + dx * off, y + dy * off] };
      }
    }
    if (best) this.solid.push(best.box);
    return best;
  }
}

const LOOKS = {
  entry: { size: 12, weight: "bold" },
  runway: { size: 12, weight: "bold" },
  merge: { size: 12 },
  fix: { size: 12 },
  waypoint: { size: 10, optional: true, gaps: [6, 18, 32] },
  unused: { size: 10, optional: true, gaps: [6, 18], fill: MUTED },
  obstacle: { size: 11, style: "italic", fill: MUTED, optional: true, gaps: [0, 10, 24] },
  closest: { size: 12, weight: "bold", fill: ALERT, gaps: [20, 36] },
};
LOOKS.area = LOOKS.obstacle;

/** The name beside its point, or at the end of a line to it; nothing if it finds no room. */
function placedName(room, words, point, kind) {
  const { size, weight = "normal", style = "normal", fill = INK, gaps = [9, 22, 38], optional } = LOOKS[kind];
  const half = [textWidth(words, size, weight) / 2 + 1, 0.62 * size];
  const spot = room.plot.holds(point) && room.take(point, half, gaps, { optional });
  if (!spot) return [];
  const font = { "font-size": size, "font-weight": weight, "font-style": style, fill };
  const halo = { stroke: "white", "stroke-width": 3, "stroke-opacity": 0.85, "paint-order": "stroke" };
  const leader = spot.gap > Math.max(gaps[0], 10) ? [stroked([[point, spot.anchor]], MUTED, 0.7)] : [];
  return [...leader, text(words, spot.box, "middle", { class: `name ${kind}`, ...font, ...halo })];
}
