// Each flight's distance to go over time, and what the charts over time share.

const SLICE_SECONDS = 2 * 3600;

const distances = new Plot("distance", drawDistances);

/** From the first to the last thing that the period's own flights and departures do. */
function timeSpan() {
  const takeOffs = view.period.lanes.flatMap((lane) => lane.departures.map(({ time }) => time));
  const times = [...ownFlights().flatMap((flight) => [flight.reached, last(flight.times)]), ...takeOffs];
  return [times.reduce((a, b) => Math.min(a, b)), times.reduce((a, b) => Math.max(a, b))];
}

/** A long period is shown in slices, as its lines would run together. */
function spanAt(time) {
  const [start, end] = timeSpan();
  if (end - start <= 1.5 * SLICE_SECONDS) return [start, end];
  const from = Math.floor(Math.min(time, end - 1) / SLICE_SECONDS) * SLICE_SECONDS;
  return [from, from + SLICE_SECONDS];
}

const inSpan = (flight) => flight.reached <= view.span[1] && view.span[0] <= last(flight.times);
const zoomKey = () => `${view.period.name} ${view.span}`;

function drawDistances() {
  const { flights, merges, places, tightest } = view.period;
  const [plot, top] = [distances, Math.max(...flights.map((flight) => flight.toGo[0]))];
  const right = 8 + Math.max(0, ...merges.map(({ name }) => textWidth(shortened(name))));
  plot.layOut({
    x: resized(view.span, 1.05),
    y: resized([0, top], 1.08),
    margin: [8, right, 24, 42],
    key: zoomKey(),
  });
  timeAxis(plot);
  leftAxis(plot, "NM to the runway");
  drawMergeLines(merges);
  const descent = (flight) => plot.along(flight.times.map((time, index) => [time, flight.toGo[index]]));
  const hold = (flight) =>
    plot.along([flight.reached, flight.times[0]].map((time) => [time, flight.toGo[0]]));
  if (view.flight)
    plot.body.append(
      stroked([[hold(view.flight)[0], ...descent(view.flight)]], PICKED, 10, { class: "picked" }),
    );
  plot.body.append(
    gapBars(plot, places[view.place].gaps, BAR),
    gapBars(plot, tightest ? [tightest] : [], INK),
  );
  for (const flight of flights.filter(inSpan)) {
    const picked = flight === view.flight;
    const looks = { opacity: view.flight && !picked ? 0.35 : 1, ...(flight.carried ? dotted(2) : {}) };
    plot.body.append(stroked([descent(flight)], flight.colour, picked ? 3 : 1.8, looks));
    if (flight.reached < flight.times[0]) {
      plot.body.append(stroked([hold(flight)], flight.colour, 3, { ...looks, "stroke-dasharray": "3 2" }));
    }
    plot.targets.push({ line: [hold(flight)[0], ...descent(flight)], text: describe(flight), flight });
  }
  moveCursor();
}

/** A bar after each leader for as long as its follower must stay away. */
function gapBars(plot, gaps, colour, height = (gap) => gap.toGo) {
  const bars = gaps.map((gap) => {
    const line = plot.along([0.04, 0.96].map((share) => [gap.time + share * gap.required, height(gap)]));
    plot.targets.push({ line, text: gap.text });
    return line;
  });
  return stroked(bars, colour, 7, { class: colour === BAR ? "separation" : "tightest" });
}

function moveCursor() {
  const [x, { top, bottom }] = [distances.x(view.time), distances];
  distances.overlay.replaceChildren(
    stroked(
      [
        [
          [x, top],
          [x, bottom],
        ],
      ],
      INK,
      1,
      { id: "cursor" },
    ),
  );
}

/** They come from the farthest out. Those at nearly one distance have their names stacked. */
function drawMergeLines(merges) {
  const { left, right, top, bottom } = distances;
  let floor = Infinity;
  for (const { name, toGo } of merges.toReversed()) {
    const y = distances.y(toGo);
    if (y < top || y > bottom) continue;
    floor = Math.min(y, floor - NAME_PIXELS);
    distances.axes.append(
      stroked(
        [
          [
            [left, y],
            [right, y],
          ],
        ],
        MUTED,
        0.7,
        { "stroke-dasharray": "2 3" },
      ),
      text(shortened(name), [right + 4, floor], "start"),
    );
  }
}
