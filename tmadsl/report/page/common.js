// The page's scripts are joined into one module, this one first.

const plan = JSON.parse(document.getElementById("plan").textContent);
const { INK, MUTED, LEG, OBSTACLE, AREA, AREA_EDGE, ALERT } = plan.colours;
const [PICKED, RULE, BAR] = ["#ffe55c", "#e6eaef", "#a9b4c0"];
const FONT = getComputedStyle(document.body).fontFamily;

/** What the reader has chosen. `flight` is one of the period's flights or null, and `span` what the charts show. */
const view = { period: plan.periods[0], time: 0, flight: null, place: 0, side: 0, span: [0, 0] };

const byId = (id) => document.getElementById(id);
const last = (list) => list[list.length - 1];
const pairs = (list) => list.slice(1).map((item, index) => [list[index], item]);
const ownFlights = () => view.period.flights.filter((flight) => !flight.carried);
const isAirborne = (flight, time) => flight.reached <= time && time <= last(flight.times);
const isHolding = (flight, time) => flight.reached <= time && time < flight.times[0];
const shortened = (text) => ([...text].length > 16 ? `${[...text].slice(0, 15).join("")}…` : text);
const describe = (flight) => flight.summary + flight.detail;

/** Here and in `svg`, strings become text nodes, so users' names never pass through the HTML parser. */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

/** Looks are attributes and not styles, so that a saved picture keeps them. */
function svg(tag, attributes, ...children) {
  const made = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) made.setAttribute(name, value);
  made.append(...children);
  return made;
}

const outline = (lines) =>
  lines.map((line) => `M${line.map((p) => p.map((v) => v.toFixed(1))).join("L")}`).join("");
const stroked = (lines, stroke, width, more) =>
  svg("path", { d: outline(lines), fill: "none", stroke, "stroke-width": width, ...more });
const dot = ([cx, cy], r, fill, more) => svg("circle", { cx, cy, r, fill, ...more });
const symbol = (d, point, more) => svg("path", { d, transform: `translate(${point})`, ...more });
const text = (words, [x, y], anchor, more) =>
  svg("text", { x, y, dy: "0.35em", "text-anchor": anchor, fill: INK, ...more }, words);

const ruler = document.createElement("canvas").getContext("2d");

function textWidth(words, size = 11, weight = "normal") {
  ruler.font = `${weight} ${size}px ${FONT}`;
  return ruler.measureText(words).width;
}

function clock(exact, withSeconds = exact % 60 !== 0) {
  const seconds = Math.round(exact);
  const days = Math.floor(seconds / 86400);
  const time = new Date(seconds * 1000).toISOString().slice(11, withSeconds ? 19 : 16);
  return time + (days ? `${days > 0 ? "+" : ""}${days}d` : "");
}
