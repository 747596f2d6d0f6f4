// Planned against scheduled entry times, with a row for each flight.

const ROW_PIXELS = 24;

const shifts = new Plot("shifts", drawShifts);

function drawShifts() {
  const planned = (flight) => flight.planned ?? flight.reached;
  const flights = ownFlights()
    .filter(inSpan)
    .sort((a, b) => planned(a) - planned(b) || a.reached - b.reached);
  const room = document.body.classList.contains("paper") ? 520 : 940;
  const height = Math.min(room, Math.max(120, ROW_PIXELS * flights.length + 40));
  const times = flights.flatMap((flight) => [
    planned(flight),
    flight.reached,
    flight.times[0],
    ...(flight.window ?? []),
  ]);
  const [start, end] = times.length ? [Math.min(...times), Math.max(...times)] : view.span;
  const [plot, names, picked] = [shifts, flights.map(({ id }) => id), flights.indexOf(view.flight)];
  plot.box.style.height = `${height}px`;
  plot.layOut({
    x: resized([start - 30, end + 30], 1.05),
    y: [flights.length - 0.4, -0.6],
    margin: [8, 8, 24, nameMargin(plot, names)],
    key: zoomKey(),
  });
  timeAxis(plot);
  nameAxis(plot, names, picked);
  const rowPixels = plot.y(1) - plot.y(0);
  const radius = Math.max(1.5, Math.min(4.5, 0.35 * rowPixels));
  if (picked >= 0) {
    const row = plot.along(plot.shown.x.map((time) => [time, picked]));
    plot.body.append(stroked([row], PICKED, rowPixels, { class: "picked", opacity: 0.6 }));
  }
  for (const [row, flight] of flights.entries()) {
    const bar = (...ends) => plot.along(ends.map((time) => [time, row]));
    const [from, to, leaves] = bar(planned(flight), flight.reached, flight.times[0]);
    const held = flight.times[0] > flight.reached ? `, holds until ${clock(flight.times[0])}` : "";
    const words = `${flight.id}: planned ${clock(planned(flight))}, scheduled ${clock(flight.reached)}${held}`;
    plot.body.append(
      stroked(flight.window ? [bar(...flight.window)] : [], "#e3e8ee", 2 * radius + 2),
      stroked([[from, to]], MUTED, 1.2),
      stroked([[to, leaves]], flight.colour, 3, { "stroke-dasharray": "3 2" }),
      dot(from, radius + 0.5, "white", { stroke: MUTED, "stroke-width": 1.2 }),
      dot(to, radius, flight.colour, { class: "scheduled" }),
    );
    plot.targets.push({ line: [from, to, leaves], text: words, flight });
  }
}
