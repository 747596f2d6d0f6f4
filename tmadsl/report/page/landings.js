// The landings and take-offs over time, in a lane for each runway.

const DIAMOND = "M0-6.5 6.5 0 0 6.5-6.5 0Z";
const LANE_FOOT = 12; // pixels of a lane below its marks; their names stand above them

const landings = new Plot("landings", drawLandings, { zoomsY: false });

function drawLandings() {
  const { flights, lanes } = view.period;
  const movements = lanes.map((lane) =>
    [
      ...lane.flights
        .map((index) => flights[index])
        .map((f) => ({ id: f.id, time: last(f.times), text: describe(f), flight: f })),
      ...lane.departures,
    ].sort((a, b) => a.time - b.time),
  );
  const longest = movements.flat().reduce((most, { id }) => Math.max(most, textWidth(shortened(id), 10)), 0);
  const [plot, names, lanePixels] = [landings, lanes.map(({ name }) => name), longest + 2 * LANE_FOOT + 4];
  const foot = LANE_FOOT / lanePixels;
  plot.box.style.height = `${lanePixels * lanes.length + 24}px`;
  plot.layOut({
    x: resized(view.span, 1.05),
    y: [lanes.length - 1 + foot, foot - 1],
    margin: [0, 8, 24, nameMargin(plot, names)],
    key: zoomKey(),
  });
  timeAxis(plot);
  nameAxis(plot, names);
  for (const [row, lane] of lanes.entries()) {
    plot.axes.append(stroked([plot.along(plot.shown.x.map((time) => [time, row]))], RULE, 1));
    plot.body.append(gapBars(plot, lane.gaps, BAR, () => row));
    drawMovements(movements[row], row);
  }
}

/** Where names would touch, the picked flight's shows, and then the earlier. */
function drawMovements(movements, row) {
  const named = movements
    .filter(({ flight }) => flight && flight === view.flight)
    .map(({ time }) => landings.x(time));
  for (const { id, time, text: words, flight } of movements) {
    const [point, picked] = [landings.at([time, row]), Boolean(flight) && flight === view.flight];
    if (!landings.holds(point)) continue;
    const rim = { stroke: picked ? PICKED : "white", "stroke-width": picked ? 3 : 1 };
    landings.body.append(
      flight
        ? dot(point, picked ? 8 : 5, flight.colour, { class: "landing", ...rim })
        : symbol(DIAMOND, point, { class: "take-off", fill: INK, ...rim }),
    );
    landings.targets.push({ line: [point], text: words, flight });
    if (!picked && named.some((x) => Math.abs(x - point[0]) < 11)) continue;
    named.push(point[0]);
    const looks = { "font-size": 10, "font-weight": picked ? "bold" : "normal", class: "name" };
    const transform = `translate(${point[0]} ${point[1] - 11}) rotate(-90)`;
    landings.body.append(text(shortened(id), [0, 0], "start", { ...looks, transform }));
  }
}
