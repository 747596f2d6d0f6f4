// The map: the airspace, the trees and their names.

const PLACE_GAP = 7; // pixels from a place to its name

function drawMap() {
  const [xaxis, yaxis] = plan.map.ranges.map((range) => ({ range: [...range], visible: false }));
  draw("map", [...groundTraces(), ...treeTraces(), ...markTraces()], {
    margin: { l: 0, r: 0, t: 0, b: 0 },
    xaxis,
    yaxis: { ...yaxis, scaleanchor: "x" },
    annotations: view.period.labels.map(placeLabel),
    uirevision: "kept", // the reader's zoom
  });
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
    {
      ...polylines(view.flight ? [view.flight.points] : []),
      name: "picked",
      line: { color: PICKED, width: 12 },
    },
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

function placeLabel({ text, point, side, kind }) {
  const tag = { entry: "b", runway: "b", merge: "span", obstacle: "i" }[kind];
  const font = kind === "obstacle" ? { size: 11, color: MUTED } : { size: 12, color: INK };
  return { ...label(`<${tag}>${plain(text)}</${tag}>`, point, side, PLACE_GAP), font };
}
