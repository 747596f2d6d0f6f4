// The parts of the page that are text: key figures, choices, legends and the schedule.

function setOptions(id, names) {
  byId(id).replaceChildren(...names.map((name, index) => new Option(name, index)));
}

function showPlan() {
  byId("about").textContent = plan.about;
  setOptions(
    "period",
    plan.periods.map(({ name, status }) => (status === "optimal" ? name : `${name} (${status})`)),
  );
  byId("period-field").hidden = plan.periods.length === 1;
  byId("period-noun").textContent = plan.noun[0].toUpperCase() + plan.noun.slice(1);
  for (const kind of ["obstacles", "areas", "fixes"]) byId(`legend-${kind}`).hidden = plan.map[kind].length === 0;
  const key = ([name, colour]) =>
    element("span", {}, element("i", { className: "line", style: `border-color: ${colour}` }), name);
  const { byRunway, lineKey, entries } = plan.map;
  byId("legend-lines").replaceChildren(...lineKey.map(key));
  byId("legend-entries").replaceChildren(
    ...(byRunway ? lineKey : entries.map(({ name, colour }) => [shortened(name), colour])).map(key),
  );
  byId("scenarios").hidden = !plan.scenarios;
  if (plan.scenarios) showScenarios(plan.scenarios);
}

const tableRow = (table, tag, cells) =>
  element(
    "tr",
    {},
    ...cells.map((cell, i) => element(tag, { className: i < table.name_columns ? "name" : "" }, cell)),
  );

const remark = (kind) => (text) => element("li", { className: kind }, element("b", {}, `${kind}: `), `${text}.`);

/** The last row is the mean, and the others are in the order of the plan's periods. */
function showScenarios({ summary, table, key, warnings }) {
  const row = ([name, ...rest], index) =>
    tableRow(table, "td", [index < plan.periods.length ? element("button", { type: "button" }, name) : name, ...rest]);
  byId("scenario-summary").textContent = summary;
  byId("scenario-key").textContent = key;
  byId("scenario-warnings").replaceChildren(...warnings.map(remark("Warning")));
  byId("scenario-table").tHead.replaceChildren(tableRow(table, "th", table.header));
  byId("scenario-table").tBodies[0].replaceChildren(...table.rows.map(row));
}

function showPeriod() {
  const { name, flights, places, before, strokes, warnings, notes, closest, landings } = view.period;
  byId("period-name").textContent = name;
  byId("remarks").replaceChildren(...warnings.map(remark("Warning")), ...notes.map(remark("Note")));
  byId("landing-gaps").replaceChildren(
    ...landings.map(([, count, gaps]) => element("li", {}, element("b", {}, count), gaps && `: ${gaps}`)),
  );
  byId("legend-closest").hidden = !closest;
  for (const row of byId("scenario-table").tBodies[0].rows) {
    const chosen = plan.periods[row.sectionRowIndex] === view.period;
    row.classList.toggle("chosen", chosen);
    if (chosen) scrollWithin(byId("scenario-scroll"), row);
  }
  showFigures();
  showSchedule();
  setOptions(
    "flight",
    flights.map((f) => `${f.id} · ${f.carried ? "carried over" : f.entry}`),
  );
  byId("flight").prepend(new Option("none", -1));
  setOptions(
    "place",
    places.map((place) => place.name),
  );
  byId("legend-before").hidden = before.length === 0;
  byId("legend-carried").hidden = !flights.some((flight) => flight.carried);
  for (const part of document.querySelectorAll(".with-flights")) part.hidden = flights.length === 0;
  byId("no-flights").hidden = flights.length > 0;
  byId("no-flights").firstChild.textContent = strokes.length
    ? `This ${plan.noun} has no flights.`
    : `This ${plan.noun} has no plan.`;
}

function showFigures() {
  const figure = ([name, value, detail]) =>
    element(
      "div",
      { className: detail.length > 36 ? "wide" : "" },
      element("dt", {}, name),
      element("dd", { className: "value" }, value),
      element("dd", { className: "detail" }, detail),
    );
  byId("figures").dataset.status = view.period.status;
  byId("figures").replaceChildren(...view.period.figures.map(figure));
}

/** The rows are in the order of the period's flights. */
function showSchedule() {
  const { table, flights } = view.period;
  const row = (tag, cells) => tableRow(table, tag, cells);
  const flightRow = ([entry, id, ...rest], index) => {
    const swatch = element("i", { style: `background: ${flights[index].colour}` });
    return row("td", [
      element("span", {}, swatch, entry),
      element("button", { type: "button" }, id),
      ...rest,
    ]);
  };
  byId("schedule").tHead.replaceChildren(row("th", table.header));
  byId("schedule").tBodies[0].replaceChildren(...table.rows.map(flightRow));
}

/** A wide table gets the page's whole width. Paper cannot scroll, so there it shrinks to fit. */
function fitSchedule() {
  const [table, box, main] = [byId("schedule"), byId("schedule-scroll"), document.querySelector("main")];
  table.style.zoom = "";
  main.classList.remove("wide-table");
  if (table.offsetWidth <= box.clientWidth + 1) return;
  main.classList.add("wide-table");
  // Text does not scale quite evenly.
  if (document.body.classList.contains("paper")) table.style.zoom = (0.97 * box.clientWidth) / table.offsetWidth;
}

function showPicked() {
  const index = view.period.flights.indexOf(view.flight);
  byId("flight").value = index;
  byId("picked").textContent = view.flight ? describe(view.flight) : "";
  for (const row of byId("schedule").tBodies[0].rows) {
    const picked = row.sectionRowIndex === index;
    row.classList.toggle("picked", picked);
    row.querySelector("button").setAttribute("aria-pressed", picked);
    if (picked) scrollWithin(byId("schedule-scroll"), row);
  }
}

/** Unlike scrollIntoView, this leaves the page itself where it is. */
function scrollWithin(box, row) {
  const below = row.offsetTop - box.scrollTop;
  if (below < row.offsetHeight || below > box.clientHeight - row.offsetHeight) {
    box.scrollTop = row.offsetTop - box.clientHeight / 2;
  }
}

function showSpan() {
  const sliced = String(view.span) !== String(timeSpan());
  byId("span").textContent = sliced
    ? `${clock(view.span[0])} to ${clock(view.span[1])}, following the slider`
    : "";
}

function showTime() {
  byId("time").value = view.time;
  byId("time").setAttribute("aria-valuetext", clock(view.time, true));
  byId("clock").value = clock(view.time, true);
}
