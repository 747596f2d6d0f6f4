// The map: the airspace, the trees and their names.

const PLACE_GAP = 7; // pixels from a place to its name

function drawMap() {
  const [xaxis, yaxis] = plan.map.ranges.map((range) => ({ range: [...range], visible: false }));
  draw("map", [...groundTraces(), ...treeTraces(), ...markTraces(), closestTrace()], {
    margin: { l: 0, r: 0, t: 0, b: 0 },
    xaxis,
    yaxis: { ...yaxis, scaleanchor: "x" },
    annotations: view.period.labels.map(placeLabel),
    uirevision: "kept", // the reader's zoom
  });
}

function groundTraces() {
  const zone = (fillcolor, line) => ({ name, rings }) => ({
    ...polylines(rings),
    fill: "toself",
    fillcolor,
    line: { width: 1, ...line },
    hoveron: "fills",
    hoverinfo: "text",
    text: plain(name),
  });
  return [
    { ...polylines(plan.map.gridLines), line: { color: RULE, width: 1 } },
    ...plan.map.areas.map(zone(`${AREA}90`, { color: AREA_EDGE, dash: "5px,3px" })),
    ...plan.map.obstacles.map(zone(OBSTACLE, { color: "#a39c8f" })),
  ];
}

/** Where the two flights are when they come nearest. */
function closestTrace() {
  return {
    ...coordinates(view.period.closest?.points ?? []),
    name: "closest",
    mode: "lines+markers",
    line: { color: ALERT, width: 2, dash: "2px,2px" },
    marker: { symbol: "circle-open", size: 22, color: ALERT, line: { width: 2 } },
    hovertext: "the closest pair",
    hoverinfo: "text",
  };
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
  const { entries, fixes, runways } = plan.map;
  const marks = (places, marker) => ({
    ...coordinates(places.map((place) => place.point)),
    mode: "markers",
    marker: { opacity: 1, ...marker },
    hovertext: places.map((place) => plain(`${place.name}, node (${place.node.join(", ")})`)),
    hoverinfo: "text",
  });
  const strip = ({ strip, colour }) => ({
    ...polylines([strip]),
    fill: "toself",
    fillcolor: colour,
    line: { color: INK, width: 1 },
  });
  return [
    ...runways.map(strip),
    marks(entries, { symbol: "triangle-up", size: 14, color: entries.map((entry) => entry.colour) }),
    marks(view.period.merges, { size: 9, color: "white", line: { color: INK, width: 2 } }),
    marks(fixes, { symbol: "star-diamond", size: 13, color: "white", line: { color: INK, width: 1.2 } }),
    { ...marks(runways, { size: 4, color: INK }), name: "runways" },
  ];
}

function placeLabel({ text, point, side, kind }) {
  const tag = { entry: "b", runway: "b", merge: "span", fix: "span", obstacle: "i", area: "i" }[kind];
  const font = tag === "i" ? { size: 11, color: MUTED } : { size: 12, color: INK };
  return { ...label(`<${tag}>${plain(text)}</${tag}>`, point, side, PLACE_GAP), font };
}
