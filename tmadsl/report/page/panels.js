// The parts of the page that are text: key figures, choices and legends.

function setOptions(id, names) {
  byId(id).replaceChildren(...names.map((name, index) => new Option(name, index)));
}

/** Shows the parts of the page whose `data-with` names something that there is. */
function showWith(present) {
  for (const [name, there] of Object.entries(present)) {
    for (const part of document.querySelectorAll(`[data-with="${name}"]`)) part.hidden = !there;
  }
}

function showPlan() {
  const { byRunway, lineKey, entries, legKey, obstacles, areas, fixes, waypoints } = plan.map;
  byId("about").textContent = plan.about;
  setOptions(
    "period",
    plan.periods.map(({ name, status }) => (status === "optimal" ? name : `${name} (${status})`)),
  );
  byId("period-noun").textContent = plan.noun[0].toUpperCase() + plan.noun.slice(1);
  showWith({
    periods: plan.periods.length > 1,
    scenarios: plan.scenarios,
    obstacles: obstacles.length,
    areas: areas.length,
    fixes: fixes.length,
    waypoints: waypoints.length,
  });
  const key = ([name, colour, kind = ""]) =>
    element("span", {}, element("i", { className: `line ${kind}`, style: `border-color: ${colour}` }), name);
  byId("legend-lines").replaceChildren(...[...lineKey, ...legKey].map(key));
  byId("legend-entries").replaceChildren(
    ...(byRunway
      ? lineKey.slice(0, plan.map.runways.length)
      : entries.map((e) => [shortened(e.name), e.colour])
    ).map(key),
  );
  if (plan.scenarios) showScenarios(plan.scenarios);
}

const remark = (kind) => (words) =>
  element("li", { className: kind }, element("b", {}, `${kind}: `), `${words}.`);

/** The last row is the mean, and the others are in the order of the plan's periods. */
function showScenarios({ heading, summary, table, key, warnings }) {
  const row = ([name, ...rest], index) =>
    tableRow(table, "td", [
      index < plan.periods.length ? element("button", { type: "button" }, name) : name,
      ...rest,
    ]);
  byId("scenario-heading").textContent = heading;
  byId("scenario-summary").textContent = summary;
  byId("scenario-key").textContent = key;
  byId("scenario-warnings").replaceChildren(...warnings.map(remark("Warning")));
  byId("scenario-table").tHead.replaceChildren(tableRow(table, "th", table.header));
  byId("scenario-table").tBodies[0].replaceChildren(...table.rows.map(row));
}

function showPeriod() {
  const { name, flights, places, before, hasPlan, warnings, notes, closest, lanes, sideViews } = view.period;
  byId("period-name").textContent = name;
  byId("remarks").replaceChildren(...warnings.map(remark("Warning")), ...notes.map(remark("Note")));
  byId("landing-gaps").replaceChildren(
    ...view.period.landings.map(([, count, gaps]) =>
      element("span", {}, element("b", {}, count), gaps && `: ${gaps}`),
    ),
  );
  byId("show-closest").textContent = closest ? `closest pair, ${closest.text}` : "";
  for (const row of byId("scenario-table").tBodies[0].rows) {
    const chosen = plan.periods[row.sectionRowIndex] === view.period;
    row.classList.toggle("chosen", chosen);
    if (chosen) scrollWithin(byId("scenario-scroll"), row);
  }
  showFigures();
  showSchedule();
  showListings();
  setOptions(
    "flight",
    flights.map((f) => `${f.id} · ${f.carried ? "carried over" : f.entry}`),
  );
  byId("flight").prepend(new Option("none", -1));
  setOptions(
    "place",
    places.map((place) => place.name),
  );
  setOptions(
    "side-view",
    sideViews.map(({ name }) => name),
  );
  showWith({
    flights: flights.length,
    "no-flights": !flights.length,
    before: before.length,
    closest,
    merges: view.period.merges.length,
    carried: flights.some((flight) => flight.carried),
    holding: flights.some((flight) => flight.reached < flight.times[0]),
    departures: lanes.some((lane) => lane.departures.length),
    altitude: sideViews.length,
    "side-views": sideViews.length > 1,
  });
  byId("no-flights").firstChild.textContent = `This ${plan.noun} has no ${hasPlan ? "flights" : "plan"}.`;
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

function showPicked() {
  byId("flight").value = view.period.flights.indexOf(view.flight);
  byId("side-view").value = view.side;
  byId("picked").textContent = view.flight?.summary ?? "";
  byId("picked-detail").textContent = view.flight?.detail ?? "";
  showPickedRows();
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
