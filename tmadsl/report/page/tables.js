// The tables. A row that is a flight's picks it, and the schedule sorts by any column.

const rowFlights = new WeakMap();

const tableRow = (table, tag, cells) =>
  element(
    "tr",
    {},
    ...cells.map((cell, i) => element(tag, { className: i < table.name_columns ? "name" : "" }, cell)),
  );

const tableOf = (table, rows) =>
  element(
    "table",
    {},
    element("thead", {}, tableRow(table, "th", table.header)),
    element("tbody", {}, ...rows),
  );

/** The second cell has the flight's id. */
function flightRow(table, [first, id, ...rest], flight) {
  if (!flight) return tableRow(table, "td", [first, id, ...rest]);
  const swatch = element("i", { style: `background: ${flight.colour}` });
  const row = tableRow(table, "td", [first, element("button", { type: "button" }, swatch, id), ...rest]);
  rowFlights.set(row, flight);
  return Object.assign(row, { className: "flight", onclick: () => toggle(flight) });
}

function showSchedule() {
  const { table, flights } = view.period;
  const rows = table.rows.map(([first, ...rest], index) =>
    flightRow(table, [flights[index].carried ? `${first}, carried over` : first, ...rest], flights[index]),
  );
  const sorter = (name, column) =>
    element(
      "button",
      { type: "button", title: "Sort by this column", onclick: () => sortSchedule(rows, column) },
      name,
    );
  byId("schedule").tHead.replaceChildren(tableRow(table, "th", table.header.map(sorter)));
  byId("schedule").tBodies[0].replaceChildren(...rows);
}

/** Reads "05:03", "00:10:30+1d", "-1:30" and "12.5". */
function cellValue(cell) {
  const [, sign, digits, days = 0] = cell.match(/^([+-]?)([\d:.]+)(?:([+-]\d+)d)?$/) ?? [];
  if (!digits) return Infinity;
  return (
    1e6 * days + (sign === "-" ? -1 : 1) * digits.split(":").reduce((sum, part) => 60 * sum + Number(part), 0)
  );
}

/** Ties keep their order, so Landing and then Runway gives each runway's landings in turn. */
function sortSchedule(rows, column) {
  const [{ table }, heads, body] = [
    view.period,
    byId("schedule").tHead.rows[0].cells,
    byId("schedule").tBodies[0],
  ];
  const order = heads[column].ariaSort === "ascending" ? -1 : 1;
  for (const head of heads) head.ariaSort = null;
  heads[column].ariaSort = order > 0 ? "ascending" : "descending";
  const cells = new Map(rows.map((row, index) => [row, table.rows[index][column]]));
  const compare = (a, b) => {
    if (column < table.name_columns) return order * a.localeCompare(b, "en", { numeric: true });
    const [x, y] = [a, b].map(cellValue);
    return (x === Infinity) - (y === Infinity) || order * (x - y) || 0; // empty cells stay last
  };
  body.replaceChildren(...[...body.rows].sort((a, b) => compare(cells.get(a), cells.get(b))));
}

function showListings() {
  const { movements, routes, flights } = view.period;
  const listing = ({ heading, table, flights: indices }) => {
    const rows = table.rows.map((cells, row) => flightRow(table, cells, flights[indices[row] ?? -1]));
    const box = element("div", { className: "scroll" }, tableOf(table, rows));
    return element("div", {}, element("h3", {}, heading), box);
  };
  byId("movement-card").hidden = movements.length === 0;
  byId("movements").replaceChildren(...movements.map(listing));
  byId("route-card").hidden = !routes;
  if (routes)
    byId("routes").replaceChildren(
      tableOf(
        routes,
        routes.rows.map((row) => tableRow(routes, "td", row)),
      ),
    );
}

/** A wide table gets the page's whole width. Paper cannot scroll, so there it shrinks to fit. */
function fitSchedule() {
  const [table, box, main] = [byId("schedule"), byId("schedule-scroll"), document.querySelector("main")];
  table.style.zoom = "";
  main.classList.remove("wide-table");
  if (table.offsetWidth <= box.clientWidth + 1) return;
  main.classList.add("wide-table");
  // Text does not scale quite evenly.
  if (document.body.classList.contains("paper"))
    table.style.zoom = (0.97 * box.clientWidth) / table.offsetWidth;
}

function showPickedRows() {
  for (const row of document.querySelectorAll("tr.flight")) {
    const picked = rowFlights.get(row) === view.flight;
    row.classList.toggle("picked", picked);
    row.querySelector("button").ariaPressed = picked;
    if (picked) scrollWithin(row.closest(".scroll"), row);
  }
}

/** Unlike scrollIntoView, this leaves the page itself where it is. */
function scrollWithin(box, row) {
  const below = row.offsetTop - box.scrollTop;
  if (below < row.offsetHeight || below > box.clientHeight - row.offsetHeight) {
    box.scrollTop = row.offsetTop - box.clientHeight / 2;
  }
}
