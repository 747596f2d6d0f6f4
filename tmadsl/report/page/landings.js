// The landings over time, in a lane for each runway.

const LANE_PIXELS = 34;

function drawLandings() {
  const { flights, lanes } = view.period;
  const landings = lanes.flatMap((lane, row) => lane.flights.map((index) => ({ flight: flights[index], row })));
  const landed = landings.map(({ flight }) => flight);
  const gaps = lanes.flatMap((lane, row) => lane.gaps.map((gap) => ({ ...gap, toGo: row })));
  const [start, end] = view.span;
  const pad = 0.025 * (end - start);
  const dots = {
    ...coordinates(landings.map(({ flight, row }) => [instant(last(flight.times)), row])),
    ...pickable(landed),
    name: "landings",
    mode: "markers",
    marker: {
      size: landed.map((flight) => (flight === view.flight ? 16 : 10)),
      color: landed.map((flight) => flight.colour),
      opacity: 1,
      line: { color: landed.map((flight) => (flight === view.flight ? PICKED : "white")), width: 2 },
    },
  };
  byId("landings").style.height = `${LANE_PIXELS * lanes.length + 32}px`;
  draw("landings", [gapTrace(gaps, "#a9b4c0"), dots], {
    margin: { l: 48, r: 36, t: 8, b: 24 },
    uirevision: zoomKey(),
    xaxis: timeAxis({ range: [instant(start - pad), instant(end + pad)] }),
    yaxis: axis({
      range: [lanes.length - 0.5, -0.5],
      fixedrange: true,
      tickvals: lanes.map((_, row) => row),
      ticktext: lanes.map(({ name }) => plain(shortened(name))),
      tickfont: { color: INK },
      ticklabelstandoff: 6,
      automargin: true,
    }),
  });
}
