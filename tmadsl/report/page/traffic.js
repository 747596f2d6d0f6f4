// The aircraft, on a layer above the map: redrawing a plot for every frame would be too slow.
// All here is in pixels, with y up until it is drawn.

const AIRCRAFT =
  "M0-9 1.5-6.5V-3L8.5 1.5V3.3L1.5 1.5 1.1 6 3.8 8V9.2L0 8.3-3.8 9.2V8L-1.1 6-1.5 1.5-8.5 3.3V1.5L-1.5-3V-6.5Z";
const SIDES = [
  [1, 0],
  [-1, 0],
  [0, 1],
  [0, -1],
  [1, 1],
  [-1, 1],
  [1, -1],
  [-1, -1],
];
const CALLSIGN_SPOTS = [11, 26].flatMap((gap) => SIDES.map((side) => ({ side, gap })));
const lastSpots = new WeakMap(); // by flight, so that its callsign does not flicker between spots

function drawTraffic() {
  const [[left, right], [bottom]] = ["xaxis", "yaxis"].map((name) => byId("map").layout[name].range);
  const scale = byId("map").layout.width / (right - left);
  const pixels = ([x, y]) => [(x - left) * scale, (y - bottom) * scale];
  const airborne = view.period.flights.filter((f) => isAirborne(f, view.time)).map((f) => located(f, pixels));
  const taken = [
    ...view.period.labels.map(({ text, point, side }) =>
      textBox(text, 12, pixels(point), { side, gap: PLACE_GAP }),
    ),
    ...view.period.strokes.flatMap(({ points }) => points.map((point) => [...pixels(point), 4, 4])),
    ...airborne.map(({ point }) => [...point, 8, 8]),
  ];
  const drawn = airborne.map((aircraft) => {
    taken.push(callsignBox(aircraft, taken));
    return aircraftSymbol(aircraft, last(taken));
  });
  byId("traffic").replaceChildren(scaleBar(scale / plan.map.unitNm), ...drawn);
  byId("airborne").textContent = `${airborne.length} in the air at ${clock(view.time, true)}`;
}

/** Where a flight is now, and its track in degrees. */
function located(flight, pixels) {
  const { times, points } = flight;
  const next = Math.max(
    1,
    times.findIndex((time) => time >= view.time),
  );
  const share = (view.time - times[next - 1]) / (times[next] - times[next - 1]);
  const [[x1, y1], [x2, y2]] = [pixels(points[next - 1]), pixels(points[next])];
  const track = (Math.atan2(x2 - x1, y2 - y1) * 180) / Math.PI;
  return { flight, point: [x1 + (x2 - x1) * share, y1 + (y2 - y1) * share], track };
}

/** A box is its centre's x and y, half its width and half its height. */
function textBox(text, fontSize, [x, y], { side, gap }) {
  const [[dx, dy], width, height] = [offset(side, gap), 0.33 * fontSize * text.length + 3, 0.7 * fontSize];
  return [x + dx + side[0] * width, y + dy + side[1] * height, width, height];
}

function overlap(a, b) {
  const along = (i) =>
    Math.min(a[i] + a[i + 2], b[i] + b[i + 2]) - Math.max(a[i] - a[i + 2], b[i] - b[i + 2]);
  return Math.max(0, along(0)) * Math.max(0, along(1));
}

/** The spot that covers least; of equals, the last one used or the nearest. */
function callsignBox({ flight, point }, taken) {
  const boxes = CALLSIGN_SPOTS.map((spot) => textBox(shortened(flight.id), 10, point, spot));
  const costs = boxes.map((box, index) => {
    const effort = CALLSIGN_SPOTS[index].gap - (index === lastSpots.get(flight) ? 12 : 0);
    return taken.reduce((sum, other) => sum + overlap(box, other), effort);
  });
  lastSpots.set(flight, costs.indexOf(Math.min(...costs)));
  return boxes[lastSpots.get(flight)];
}

function svg(tag, attributes, ...children) {
  const made = document.createElementNS(byId("traffic").namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

const placedAt = ([x, y]) => `translate(${x} ${byId("map").layout.height - y})`;

function aircraftSymbol({ flight, point, track }, [x, y, width, height]) {
  const [dx, dy] = [x - point[0], point[1] - y];
  return svg(
    "g",
    {
      class: flight === view.flight ? "aircraft picked" : "aircraft",
      color: flight.colour,
      transform: placedAt(point),
      "data-flight": view.period.flights.indexOf(flight),
    },
    svg("title", {}, describe(flight)),
    svg("circle", { r: 12 }),
    svg("line", { x2: dx, y2: dy }),
    svg("rect", { x: dx - width, y: dy - height, width: 2 * width, height: 2 * height, rx: 2 }),
    svg("text", { x: dx, y: dy }, shortened(flight.id)),
    svg("path", { d: AIRCRAFT, transform: `rotate(${track})` }),
  );
}

function scaleBar(pixelsPerNm) {
  const nm = [0.1, 0.2, 0.5, 1, 2, 5, 10, 20, 50, 100].findLast((nm) => nm * pixelsPerNm < 100) ?? 0.1;
  const length = nm * pixelsPerNm;
  const parts = [
    svg("path", { d: `M0-4V0H${length}V-4` }),
    svg("text", { x: length / 2, y: -10 }, `${nm} NM`),
  ];
  return svg("g", { class: "scale", transform: placedAt([4, -18]) }, ...parts);
}
