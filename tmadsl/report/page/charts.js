// The two charts over time: distance to go, and planned against scheduled entry.

const ROW_PIXELS = 24;
const NAME_PIXELS = 13; // rows that are closer than this are not all named
const SLICE_SECONDS = 2 * 3600;
const TIME_FORMATS = [
  { dtickrange: [null, 59999], value: "%H:%M:%S" },
  { dtickrange: [60000, null], value: "%H:%M" },
];

const axis = (settings) => ({ gridcolor: RULE, zeroline: false, ...settings });
const timeAxis = (settings) => axis({ type: "date", nticks: 10, tickformatstops: TIME_FORMATS, ...settings });

/** From the first entry to the last landing of the period's own flights. */
function timeSpan() {
  const flights = ownFlights();
  return [Math.min(...flights.map((f) => f.times[0])), Math.max(...flights.map((f) => last(f.times)))];
}

/** A long period is shown in slices, as its lines would run together. */
function spanAt(time) {
  const [start, end] = timeSpan();
  if (end - start <= 1.5 * SLICE_SECONDS) return [start, end];
  const from = Math.floor(Math.min(time, end - 1) / SLICE_SECONDS) * SLICE_SECONDS;
  return [from, from + SLICE_SECONDS];
}

const inSpan = ({ times }) => times[0] <= view.span[1] && view.span[0] <= last(times);
const zoomKey = () => `${view.period.name} ${view.span}`; // the reader's zoom is kept while this stays

/** Makes each point of a trace name its flight on hover, and pick it on a click. */
const pickable = (flights, text = describe) => ({
  customdata: flights.map((flight) => view.period.flights.indexOf(flight)),
  hovertext: flights.map((flight) => plain(text(flight))),
  hoverinfo: "text",
});

function drawDistances() {
  const { flights, merges, places, tightest } = view.period;
  const [start, end] = view.span;
  const pad = 0.025 * (end - start);
  const top = Math.max(...flights.map((flight) => flight.toGo[0]));
  const traces = [
    {
      ...polylines(view.flight ? [descent(view.flight)] : []),
      name: "picked",
      line: { color: PICKED, width: 10 },
    },
    gapTrace(places[view.place].gaps, "#a9b4c0"),
    gapTrace(tightest ? [tightest] : [], INK),
    ...flights.filter(inSpan).map(descentTrace),
  ];
  draw("distance", traces, {
    margin: { l: 48, r: 36, t: 8, b: 24 },
    xaxis: timeAxis({ range: [instant(start - pad), instant(end + pad)] }),
    yaxis: axis({ range: [-0.04 * top, 1.04 * top], title: { text: "NM to the runway", standoff: 6 } }),
    shapes: merges.map(mergeLine),
    annotations: mergeLabels(merges, top),
    uirevision: zoomKey(),
  });
  moveCursor();
}

const descent = (flight) => flight.times.map((time, index) => [instant(time), flight.toGo[index]]);

function descentTrace(flight) {
  const picked = flight === view.flight;
  return {
    ...coordinates(descent(flight)),
    ...pickable(flight.times.map(() => flight)),
    mode: "lines",
    opacity: view.flight && !picked ? 0.35 : 1,
    line: { color: flight.colour, width: picked ? 3 : 1.8, dash: flight.carried ? "dot" : "solid" },
  };
}

/** A bar after each leader for as long as its follower must stay away. */
function gapTrace(gaps, colour) {
  const bar = ({ time, required, toGo }) =>
    [0.04, 0.5, 0.96].map((share) => [instant(time + share * required), toGo]);
  return {
    ...polylines(gaps.map(bar)),
    name: "separation",
    line: { color: colour, width: 7 },
    hovertext: gaps.flatMap((gap) => Array(4).fill(plain(gap.text))),
    hoverinfo: "text",
  };
}

/** A line above the plot, so that it can move without a redraw. */
function moveCursor() {
  const { xaxis, width, margin } = byId("distance").layout;
  const [start, end, now] = [...xaxis.range, instant(view.time)].map(milliseconds);
  const share = (now - start) / (end - start);
  byId("cursor").hidden = share < 0 || share > 1;
  byId("cursor").style.left = `${margin.l + share * (width - margin.l - margin.r)}px`;
}

/** Plotly shortens the dates that it hands back: "2000-01-02 05:10". */
function milliseconds(date) {
  const [year, month, day, hours = 0, minutes = 0, seconds = 0] = date.split(/[-T :]/).map(Number);
  return Date.UTC(year, month - 1, day, hours, minutes) + 1000 * seconds;
}

function mergeLine({ toGo }) {
  const line = { color: MUTED, width: 0.7, dash: "2px,3px" };
  return { type: "line", layer: "below", xref: "paper", x0: 0, x1: 1, y0: toGo, y1: toGo, line };
}

/** Merge points at nearly one distance have their names stacked. They come from the farthest out. */
function mergeLabels(merges, top) {
  let floor = -Infinity;
  return [...merges].reverse().map(({ name, toGo }) => {
    const y = Math.max(toGo, floor);
    floor = y + 0.035 * top;
    return { ...label(name, [1, y], [1, 0], 3), xref: "paper", font: { color: INK } };
  });
}

function drawShifts() {
  const planned = (flight) => flight.planned ?? flight.times[0];
  const flights = ownFlights()
    .filter(inSpan)
    .sort((a, b) => planned(a) - planned(b) || a.times[0] - b.times[0]);
  const room = document.body.classList.contains("paper") ? 520 : 940;
  const height = Math.min(room, Math.max(120, ROW_PIXELS * flights.length + 40));
  const size = Math.max(3, Math.min(9, (0.7 * height) / flights.length));
  const named = flights.filter(
    (f, row) => f === view.flight || row % Math.ceil((NAME_PIXELS * flights.length) / (height - 32)) === 0,
  );
  const bars = (times) => polylines(flights.map((f, row) => times(f).map((time) => [instant(time), row])));
  const dots = (time, marker) => ({
    ...coordinates(flights.map((flight, row) => [instant(time(flight)), row])),
    ...pickable(flights, (f) => `${f.id}: planned ${clock(planned(f))}, scheduled ${clock(f.times[0])}`),
    mode: "markers",
    marker,
  });
  const colours = flights.map((flight) => flight.colour);
  const traces = [
    { ...bars((flight) => flight.window ?? []), line: { color: "#e3e8ee", width: size + 2 } },
    { ...bars((flight) => [planned(flight), flight.times[0]]), line: { color: MUTED, width: 1.2 } },
    dots(planned, { size: size + 1, color: "white", line: { color: MUTED, width: 1.2 } }),
    dots((flight) => flight.times[0], { size, color: colours }),
  ];
  byId("shifts").style.height = `${height}px`;
  draw("shifts", traces, {
    margin: { l: 44, r: 16, t: 8, b: 24 },
    uirevision: zoomKey(),
    xaxis: timeAxis({ nticks: 7, visible: flights.length > 0 }),
    yaxis: axis({
      range: [flights.length - 0.4, -0.6],
      tickvals: named.map((flight) => flights.indexOf(flight)),
      ticktext: named.map((flight) => plain(shortened(flight.id))),
      tickfont: { color: INK },
      ticklabelstandoff: 6,
      showgrid: false,
      automargin: true,
    }),
    shapes: flights.includes(view.flight) ? [pickedRow(flights.indexOf(view.flight))] : [],
  });
}

function pickedRow(row) {
  const band = { xref: "paper", x0: 0, x1: 1, y0: row - 0.5, y1: row + 0.5 };
  return { type: "rect", layer: "below", ...band, fillcolor: PICKED, opacity: 0.6, line: { width: 0 } };
}
