// Ties the controls to the view, and redraws what a change touches.

let frame = null; // the pending animation frame, while playing
let chartsListen = false;

function drawAll() {
  fitSchedule();
  drawMap();
  drawTraffic();
  if (view.period.flights.length > 0) drawCharts();
}

function drawCharts() {
  view.span = spanAt(view.time);
  showSpan();
  drawDistances();
  drawLandings();
  drawShifts();
  if (chartsListen) return;
  chartsListen = true; // a plot takes listeners only once it has been drawn
  byId("distance").on("plotly_relayout", moveCursor);
  for (const id of ["distance", "landings", "shifts"]) {
    byId(id).on(
      "plotly_click",
      ({ points: [{ customdata }] }) => customdata !== undefined && toggle(customdata),
    );
  }
}

function choosePeriod(index) {
  pause();
  Object.assign(view, { period: plan.periods[index], flight: null, place: 0 });
  byId("period").value = index;
  showPeriod();
  if (view.period.flights.length > 0) {
    const [min, max] = timeSpan();
    Object.assign(byId("time"), { min, max, step: view.period.sliderStep });
    view.time = busiestTime();
    showTime();
  }
  showPicked();
  drawAll();
}

/** The page opens on the moment with most aircraft in the air. */
function busiestTime() {
  const times = ownFlights().map((flight) => flight.times[Math.floor(flight.times.length / 2)]);
  const counts = times.map((time) => view.period.flights.filter((flight) => isAirborne(flight, time)).length);
  return times[counts.indexOf(Math.max(...counts))];
}

function setTime(time) {
  view.time = time;
  showTime();
  drawTraffic();
  if (time < view.span[0] || time > view.span[1]) drawCharts();
  else moveCursor();
}

/** A flight that is not in the air is brought onto the map. */
function pick(index) {
  view.flight = view.period.flights[index] ?? null;
  if (view.flight && !isAirborne(view.flight, view.time)) {
    view.time = Math.max(view.flight.times[0], timeSpan()[0]);
    showTime();
  }
  showPicked();
  drawAll();
}

const toggle = (index) => pick(view.period.flights[index] === view.flight ? -1 : index);

function play() {
  const [start, end] = timeSpan();
  if (view.time >= end) setTime(start);
  let before = null;
  const advance = (now) => {
    // A hidden tab gets no frames, and should not leap ahead when it is shown again.
    const seconds = Math.min((now - (before ?? now)) / 1000, 0.5) * byId("speed").value;
    before = now;
    setTime(Math.min(view.time + seconds, end));
    frame = requestAnimationFrame(advance);
    if (view.time >= end) pause();
  };
  frame = requestAnimationFrame(advance);
  byId("play").textContent = "Pause";
}

function pause() {
  cancelAnimationFrame(frame);
  frame = null;
  byId("play").textContent = "Play";
}

function layOutForPaper(on) {
  pause();
  document.body.classList.toggle("paper", on);
  drawAll();
}

byId("period").addEventListener("change", ({ target }) => choosePeriod(Number(target.value)));
byId("scenario-table").tBodies[0].addEventListener("click", ({ target }) => {
  const index = target.closest("tr")?.sectionRowIndex;
  if (index < plan.periods.length) choosePeriod(index);
});
byId("show-closest").addEventListener("click", () => {
  pause();
  setTime(view.period.closest.time);
});
byId("flight").addEventListener("change", ({ target }) => pick(Number(target.value)));
byId("time").addEventListener("input", ({ target }) => setTime(Number(target.value)));
byId("play").addEventListener("click", () => (frame === null ? play() : pause()));
byId("place").addEventListener("change", ({ target }) => {
  view.place = Number(target.value);
  drawDistances();
});
byId("schedule").tBodies[0].addEventListener("click", ({ target }) =>
  toggle(target.closest("tr")?.sectionRowIndex),
);
// Not "click": while playing, an aircraft is replaced between press and release.
byId("traffic").addEventListener("pointerdown", ({ target }) =>
  toggle(Number(target.closest(".aircraft").dataset.flight)),
);
document.addEventListener("keydown", ({ key }) => key === "Escape" && pick(-1));
window.addEventListener("resize", drawAll);
window.addEventListener("beforeprint", () => layOutForPaper(true));
window.addEventListener("afterprint", () => layOutForPaper(false));

showPlan();
choosePeriod(0);
byId("map").on("plotly_relayout", drawTraffic);
