// What moves on the map, in a layer of its own, so that a frame need not draw the rest again.

const AIRCRAFT =
  "M0-9 1.5-6.5V-3L8.5 1.5V3.3L1.5 1.5 1.1 6 3.8 8V9.2L0 8.3-3.8 9.2V8L-1.1 6-1.5 1.5-8.5 3.3V1.5L-1.5-3V-6.5Z";
const HOLD = { straight: 16, radius: 9, lapSeconds: 240 }; // in pixels: a plan gives a hold no shape
const CLOSEST_SECONDS = 10; // the closest pair is marked for this long before and after its moment
const lastSpots = new WeakMap(); // by flight, so that its callsign does not flicker between spots

function drawTraffic() {
  const airborne = view.period.flights.filter((flight) => isAirborne(flight, view.time));
  const holding = airborne.filter((flight) => isHolding(flight, view.time));
  const aircraft = airborne.map((flight) => ({
    flight,
    ...(holding.includes(flight) ? inHold : onRoute)(flight),
  }));
  const room = new Room(
    map,
    [...map.room.solid, ...aircraft.map(({ point }) => [...point, 8, 8])],
    map.room.thin,
  );
  const closest = closestPair(room);
  map.moving = [];
  const seen = aircraft.filter(({ point }) => map.holds(point));
  map.overlay.replaceChildren(
    ...holding.map(racetrack),
    ...seen.map((a) => aircraftSymbol(a, room)),
    ...closest,
  );
  const counts = `${airborne.length} in the air${holding.length ? ` (${holding.length} holding)` : ""}`;
  const caption = view.period.flights.length ? `${counts} at ${clock(view.time, true)}` : "";
  map.margins.replaceChildren(
    scaleBar(),
    text(caption, [map.right - 2, map.height - 9], "end", { id: "airborne", fill: MUTED }),
  );
}

const bearing = ([x1, y1], [x2, y2]) => (Math.atan2(x2 - x1, y1 - y2) * 180) / Math.PI;

/** Where a flight is now, and its track in degrees. */
function onRoute({ times, points }) {
  const next = Math.max(
    1,
    times.findIndex((time) => time >= view.time),
  );
  const share = (view.time - times[next - 1]) / (times[next] - times[next - 1]);
  const [[x1, y1], [x2, y2]] = map.along(points.slice(next - 1, next + 1));
  return { point: [x1 + (x2 - x1) * share, y1 + (y2 - y1) * share], track: bearing([x1, y1], [x2, y2]) };
}

/** A point of a right-hand racetrack that ends at the entry, on the track of the first leg. */
function onRacetrack({ points }, laps) {
  const { straight, radius } = HOLD;
  const half = straight + Math.PI * radius;
  const flown = (laps - Math.floor(laps)) * 2 * half;
  const angle = Math.min((flown % half) / radius, Math.PI);
  const back = Math.max(0, (flown % half) - Math.PI * radius);
  let [right, ahead] = [radius * (1 - Math.cos(angle)), radius * Math.sin(angle) - back];
  if (flown >= half) [right, ahead] = [2 * radius - right, -straight - ahead];
  const [[x, y], next] = map.along(points.slice(0, 2));
  const [sin, cos] = [Math.sin, Math.cos].map((part) => part((bearing([x, y], next) * Math.PI) / 180));
  return [x + ahead * sin + right * cos, y - ahead * cos + right * sin];
}

/** It flies whole laps, so that it leaves the entry on time. */
function inHold(flight) {
  const held = flight.times[0] - flight.reached;
  const laps = (Math.max(1, Math.round(held / HOLD.lapSeconds)) * (view.time - flight.reached)) / held;
  const point = onRacetrack(flight, laps);
  return { point, track: bearing(point, onRacetrack(flight, laps + 0.001)) };
}

function racetrack(flight) {
  const lap = Array.from({ length: 41 }, (_, step) => onRacetrack(flight, step / 40));
  return stroked([lap], flight.colour, 1.2, { class: "hold" });
}

function aircraftSymbol({ flight, point, track }, room) {
  const callsign = shortened(flight.id) + (isHolding(flight, view.time) ? " holding" : "");
  const half = [textWidth(callsign, 10) / 2 + 3, 7];
  const { box, index } = room.take(point, half, [11, 26, 42], { before: lastSpots.get(flight) });
  const [x, y, width, height] = box;
  const picked = flight === view.flight;
  const tag = { x: x - width, y: y - height, width: 2 * width, height: 2 * height, rx: 2 };
  lastSpots.set(flight, index);
  for (const line of [
    [point],
    [
      [x - width + 6, y],
      [x + width - 6, y],
    ],
  ]) {
    map.moving.push({ line, text: describe(flight), flight });
  }
  return svg(
    "g",
    { class: picked ? "aircraft picked" : "aircraft" },
    dot(point, 12, picked ? PICKED : "none"),
    stroked([[point, [x, y]]], flight.colour, 1),
    svg("rect", { ...tag, fill: picked ? PICKED : "white", stroke: flight.colour }),
    text(callsign, [x, y], "middle", { "font-size": 10 }),
    svg("path", {
      d: AIRCRAFT,
      transform: `translate(${point}) rotate(${track})`,
      fill: flight.colour,
      stroke: INK,
      "stroke-width": 0.7,
    }),
  );
}

function closestPair(room) {
  const { closest } = view.period;
  if (!closest?.points.length || Math.abs(view.time - closest.time) > CLOSEST_SECONDS) return [];
  const points = map.along(closest.points);
  const between = [0, 1].map((axis) => (points[0][axis] + last(points)[axis]) / 2);
  return [
    stroked([points], ALERT, 2, { "stroke-dasharray": "2 2" }),
    ...points.map((point) => dot(point, 12, "none", { class: "closest", stroke: ALERT, "stroke-width": 2 })),
    ...placedName(room, closest.text, between, "closest"),
  ];
}

function scaleBar() {
  const pixelsPerNm = (map.x(1) - map.x(0)) / plan.map.unitNm;
  const nm =
    NUMBER_STEPS.findLast((step) => step * pixelsPerNm < Math.min(100, map.width / 6)) ?? NUMBER_STEPS[0];
  const [end, y] = [2 + nm * pixelsPerNm, map.height - 6];
  const bar = stroked(
    [
      [
        [2, y - 5],
        [2, y],
        [end, y],
        [end, y - 5],
      ],
    ],
    MUTED,
    1.5,
  );
  return svg("g", { class: "scale" }, bar, text(`${nm} NM`, [end + 5, y - 3], "start"));
}
