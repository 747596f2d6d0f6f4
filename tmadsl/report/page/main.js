// Ties the controls to the view, and redraws what a change touches.

const LEAST_PIXELS = 100;

let frame = null; // the pending animation frame, while playing

function drawAll() {
  if (map.box.clientWidth < LEAST_PIXELS) return; // as in a frame that is hidden, until it is resized
  fitSchedule();
  drawMap();
  if (view.period.sideViews.length > 0) drawSide();
  if (view.period.flights.length > 0) drawCharts();
}

function drawCharts() {
  view.span = spanAt(view.time);
  showSpan();
  drawDistances();
  drawLandings();
  drawShifts();
}

function choosePeriod(index) {
  pause();
  Object.assign(view, { period: plan.periods[index], flight: null, place: 0, side: 0 });
  history.replaceState({ period: index }, ""); // for Back and Forward, which may load the page anew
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
function pick(flight) {
  view.flight = flight;
  if (flight && !isAirborne(flight, view.time)) {
    view.time = Math.max(flight.reached, timeSpan()[0]);
    showTime();
  }
  const shows = ({ slopes }) => slopes.some(({ route }) => route === flight?.route);
  if (view.period.sideViews.some(shows)) view.side = view.period.sideViews.findIndex(shows);
  showPicked();
  drawAll();
}

const toggle = (flight) => pick(flight === view.flight ? null : flight);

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
byId("flight").addEventListener("change", ({ target }) => pick(view.period.flights[target.value] ?? null));
byId("time").addEventListener("input", ({ target }) => setTime(Number(target.value)));
byId("play").addEventListener("click", () => (frame === null ? play() : pause()));
byId("place").addEventListener("change", ({ target }) => {
  view.place = Number(target.value);
  drawDistances();
});
byId("side-view").addEventListener("change", ({ target }) => {
  view.side = Number(target.value);
  drawSide();
});
document.addEventListener("keydown", ({ key }) => key === "Escape" && pick(null));
document.addEventListener("pointerdown", hideTip, true);
window.addEventListener("scroll", hideTip);
window.addEventListener("resize", drawAll);
window.addEventListener("beforeprint", () => layOutForPaper(true));
window.addEventListener("afterprint", () => layOutForPaper(false));
// What gets the focus is scrolled clear of the toolbar, however many rows that has.
new ResizeObserver(([{ target }]) => {
  document.documentElement.style.setProperty("--toolbar", `${target.offsetHeight}px`);
}).observe(byId("toolbar"));

showPlan();
choosePeriod(plan.periods[history.state?.period] ? history.state.period : 0);
