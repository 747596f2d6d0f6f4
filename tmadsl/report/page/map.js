// The map: the airspace, the trees and the aircraft at the chosen time.

/** The right half of an aircraft that points up, in pixels. */
const HALF_AIRCRAFT = [[0, 11], [1.7, 8], [1.7, 3.5], [10, -2], [10, -4], [1.7, -1.8], [1.3, -7], [4.5, -9.5], [4.5, -11], [0, -10]];
const AIRCRAFT = [...HALF_AIRCRAFT, ...HALF_AIRCRAFT.map(([x, y]) => [-x, y]).reverse()];

function drawMap() {
  const airborne = view.period.flights.filter((flight) => isAirborne(flight, view.time)).map(located);
  const [xaxis, yaxis] = plan.map.ranges.map((range, index) =>
    axis({ range: [...range], title: axisTitle(plan.map.axisTitles[index]), showgrid: false, constrain: "domain" }),
  );
  draw("map", [...groundTraces(), ...treeTraces(), ...markTraces(), aircraftTrace(airborne)], {
    xaxis,
    yaxis: { ...yaxis, scaleanchor: "x" },
    shapes: airborne.map(aircraftShape),
    annotations: [...view.period.labels.map(placeLabel), ...airborne.map(aircraftLabel)],
  });
  byId("airborne").textContent = `${airborne.length} in the air at ${clock(view.time, true)}`;
}

/** Where a flight is now, and its track in radians clockwise from up. */
function located(flight) {
  const { times, points } = flight;
  const next = Math.max(1, times.findIndex((time) => time >= view.time));
  const share = (view.time - times[next - 1]) / (times[next] - times[next - 1]);
  const [[x1, y1], [x2, y2]] = [points[next - 1], points[next]];
  return { flight, x: x1 + (x2 - x1) * share, y: y1 + (y2 - y1) * share, track: Math.atan2(x2 - x1, y2 - y1) };
}

function groundTraces() {
  const obstacles = plan.map.obstacles.map((obstacle) => ({
    ...polylines(obstacle.rings),
    fill: "toself",
    fillcolor: OBSTACLE,
    line: { color: "#a39c8f", width: 1 },
    hoveron: "fills",
    hoverinfo: "text",
    text: plain(obstacle.name),
  }));
  return [{ ...polylines(plan.map.gridLines), line: { color: RULE, width: 1 } }, ...obstacles];
}

function treeTraces() {
  const { before, strokes } = view.period;
  return [
    { ...polylines(view.flight ? [view.flight.points] : []), name: "picked", line: { color: PICKED, width: 12 } },
    { ...polylines(before), name: "before", line: { color: MUTED, width: 1.5, dash: "5px,4px" } },
    ...strokes.map(({ points, colour, entries }) => ({
      ...polylines([points]),
      line: { color: colour, width: entries.length > 1 ? 3.5 : 2.5 },
    })),
  ];
}

function markTraces() {
  const { entries, runway } = plan.map;
  const marks = (places, marker) => ({
    ...coordinates(places.map((place) => place.point)),
    mode: "markers",
    marker: { opacity: 1, ...marker },
    hovertext: places.map((place) => plain(`${place.name}, node (${place.node.join(", ")})`)),
    hoverinfo: "text",
  });
  return [
    marks(entries, { symbol: "triangle-up", size: 14, color: entries.map((entry) => entry.colour) }),
    marks(view.period.merges, { size: 9, color: "white", line: { color: INK, width: 2 } }),
    marks([runway], { symbol: "square", size: 11, color: INK }),
  ];
}

/** Shapes take no clicks, so each aircraft has a disc under it, which shows when it is picked. */
function aircraftTrace(airborne) {
  return {
    ...coordinates(airborne.map(({ x, y }) => [x, y])),
    ...pickable(airborne.map(({ flight }) => flight)),
    name: "aircraft",
    mode: "markers",
    marker: { size: 30, color: airborne.map(({ flight }) => (flight === view.flight ? PICKED : "rgba(0,0,0,0)")) },
  };
}

function aircraftShape({ flight, x, y, track }) {
  const [sin, cos] = [Math.sin(track), Math.cos(track)];
  const outline = AIRCRAFT.map(([dx, dy]) => `${(dx * cos + dy * sin).toFixed(1)},${(dy * cos - dx * sin).toFixed(1)}`);
  return {
    type: "path",
    path: `M${outline.join("L")}Z`,
    xsizemode: "pixel",
    ysizemode: "pixel",
    xanchor: x,
    yanchor: y,
    fillcolor: flight.colour,
    line: { color: INK, width: 0.7 },
  };
}

/** Beside the track, on the side with more room from the names of places. */
function aircraftLabel({ flight, x, y, track }) {
  const right = [Math.round(Math.cos(track)), -Math.round(Math.sin(track))];
  const reach = (plan.map.ranges[1][1] - plan.map.ranges[1][0]) / 25;
  const room = ([dx, dy]) =>
    Math.min(
      ...view.period.labels.map(({ point, side }) =>
        Math.hypot(point[0] + reach * (side[0] - dx) - x, point[1] + reach * (side[1] - dy) - y),
      ),
    );
  const left = right.map((part) => -part);
  const side = room(right) > 2 * reach || room(right) >= room(left) ? right : left;
  return {
    ...label(plain(flight.id), [x, y], side, 11),
    bgcolor: flight === view.flight ? PICKED : "white",
    bordercolor: flight.colour,
    font: { size: 10, color: INK },
  };
}

function placeLabel({ text, point, side, kind }) {
  const tag = { entry: "b", runway: "b", merge: "span", obstacle: "i" }[kind];
  return {
    ...label(`<${tag}>${plain(text)}</${tag}>`, point, side, 7),
    font: { size: 12, color: kind === "obstacle" ? MUTED : INK },
  };
}

function label(text, [x, y], [dx, dy], gap) {
  const shift = dx && dy ? 0.6 * gap : gap;
  return {
    text,
    x,
    y,
    xanchor: ["right", "center", "left"][dx + 1],
    yanchor: ["top", "middle", "bottom"][dy + 1],
    xshift: dx * shift,
    yshift: dy * shift,
    borderpad: 0,
    showarrow: false,
  };
}
