// The page's scripts are joined into one module, this one first.

const plan = JSON.parse(document.getElementById("plan").textContent);
const { INK, MUTED, OBSTACLE, AREA, AREA_EDGE, ALERT } = plan.colours;
const PICKED = "#ffe55c";
const RULE = "#e6eaef";

/** What the reader has chosen. `flight` is one of the period's flights or null, and `span` what the charts show. */
const view = { period: plan.periods[0], time: 0, flight: null, place: 0, span: [0, 0] };

const byId = (id) => document.getElementById(id);
const last = (list) => list[list.length - 1];
const ownFlights = () => view.period.flights.filter((flight) => !flight.carried);
const isAirborne = (flight, time) => flight.times[0] <= time && time <= last(flight.times);

/** Strings become text nodes, so users' names never pass through the HTML parser. */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Plotly reads tags and entities in its labels. */
const plain = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;").replaceAll(">", "&gt;");

const shortened = (text) => ([...text].length > 16 ? `${[...text].slice(0, 15).join("")}…` : text);

/** A value for a date axis. Only its time of day is ever shown. */
const instant = (seconds) => new Date(Date.UTC(2000, 0, 2) + seconds * 1000).toISOString().slice(0, -1);

function clock(seconds, withSeconds = seconds % 60 !== 0) {
  const days = Math.floor(seconds / 86400);
  return instant(seconds).slice(11, withSeconds ? 19 : 16) + (days ? `${days > 0 ? "+" : ""}${days}d` : "");
}

function describe(flight) {
  const ends = [flight.times[0], last(flight.times)];
  const span = ends
    .map((time) =>
      clock(
        time,
        ends.some((end) => end % 60),
      ),
    )
    .join(" to ");
  const to = plan.map.byRunway && flight.runway ? ` to ${flight.runway}` : "";
  return `${flight.id} (${flight.wake}) from ${flight.entry}${to}, ${span}${flight.carried ? ", carried over" : ""}`;
}

/** The x and y of a trace that draws several lines, each a list of [x, y]. */
function polylines(lines) {
  const points = lines.flatMap((line) => [...line, [null, null]]);
  return { ...coordinates(points), mode: "lines", hoverinfo: "skip" };
}

const coordinates = (points) => ({ x: points.map(([x]) => x), y: points.map(([, y]) => y) });

/** A side is [dx, dy], each -1, 0 or 1, with y up. */
const offset = ([dx, dy], gap) => [dx, dy].map((part) => part * gap * (dx && dy ? 0.7 : 1));

function label(text, [x, y], side, gap) {
  const [xshift, yshift] = offset(side, gap);
  const xanchor = ["right", "center", "left"][side[0] + 1];
  const yanchor = ["top", "middle", "bottom"][side[1] + 1];
  return { text, x, y, xanchor, yanchor, xshift, yshift, borderpad: 0, showarrow: false };
}

function draw(id, traces, layout) {
  const shared = {
    font: { family: getComputedStyle(document.body).fontFamily, size: 11, color: MUTED },
    width: byId(id).clientWidth,
    height: byId(id).clientHeight,
    showlegend: false,
    hovermode: "closest",
    hoverlabel: { bgcolor: "white", bordercolor: MUTED, font: { color: INK, size: 12 } },
  };
  const config = {
    displaylogo: false,
    modeBarButtons: [["zoom2d", "pan2d", "resetScale2d"]],
    showTips: false,
    typesetMath: false,
  };
  Plotly.react(id, traces, { ...shared, ...layout }, config);
}
