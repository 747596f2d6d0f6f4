// Ties the controls to the view, and redraws what a change touches.

let frame = null; // the pending animation frame, while playing
const clickable = new Set();

function drawAll() {
  drawMap();
  if (view.period.flights.length === 0) return;
  drawDistances();
  drawShifts();
  for (const id of ["map", "distance", "shifts"].filter((id) => !clickable.has(id))) {
    clickable.add(id); // a plot takes listeners only once it has been drawn
    byId(id).on("plotly_click", ({ points }) => points[0].customdata !== undefined && toggle(points[0].customdata));
  }
}

function choosePeriod(index) {
  pause();
  Object.assign(view, { period: plan.periods[index], flight: null, place: 0 });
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
  drawMap();
  moveCursor();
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
byId("flight").addEventListener("change", ({ target }) => pick(Number(target.value)));
byId("time").addEventListener("input", ({ target }) => setTime(Number(target.value)));
byId("play").addEventListener("click", () => (frame === null ? play() : pause()));
byId("place").addEventListener("change", ({ target }) => {
  view.place = Number(target.value);
  drawDistances();
});
byId("schedule").tBodies[0].addEventListener("click", ({ target }) => toggle(target.closest("tr")?.sectionRowIndex));
document.addEventListener("keydown", ({ key }) => key === "Escape" && pick(-1));
window.addEventListener("resize", drawAll);
window.addEventListener("beforeprint", () => layOutForPaper(true));
window.addEventListener("afterprint", () => layOutForPaper(false));

showPlan();
choosePeriod(0);
