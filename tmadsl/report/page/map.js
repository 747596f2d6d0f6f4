// The map: the airspace, the routes and their names.

const TRIANGLE = "M0-7 6.5 4.5H-6.5Z";
const star = (r) =>
  `M0${-r}L${r / 3} ${-r / 3} ${r} 0 ${r / 3} ${r / 3} 0 ${r} ${-r / 3} ${r / 3} ${-r} 0 ${-r / 3} ${-r / 3}Z`;
const dotted = (width) => ({ "stroke-dasharray": `0 ${2 * width}`, "stroke-linecap": "round" });
const SCALE_PIXELS = 22; // below the map

const map = new Plot("map", drawMap, { toScale: true });

function drawMap() {
  const [x, y] = plan.map.ranges;
  map.layOut({ x, y, margin: [0, 0, SCALE_PIXELS, 0], key: "kept" });
  map.room = new Room(map);
  const unused = unusedWaypoints();
  map.body.append(...groundShapes(), ...routeShapes(), ...markShapes(unused));
  const names = [
    ...view.period.labels,
    ...unused.map(({ name, point }) => ({ text: name, point, kind: "unused" })),
  ];
  for (const { text: words, point, kind } of names)
    map.body.append(...placedName(map.room, words.replace("\n", " "), map.at(point), kind));
  drawTraffic();
}

/** Those of a lattice show once the zoom leaves few enough. */
function unusedWaypoints() {
  const used = new Set(view.period.waypoints.map(({ name }) => name));
  const seen = plan.map.waypoints.filter(({ name, point }) => !used.has(name) && map.holds(map.at(point)));
  return seen.length > plan.map.mostWaypoints ? [] : seen;
}

function groundShapes() {
  const { gridLines, legs, dense, areas, obstacles } = plan.map;
  const zone =
    (looks) =>
    ({ name, rings }) => {
      const drawn = rings.map(map.along);
      map.targets.push({ rings: drawn, text: name });
      return svg("path", { d: outline(drawn), ...looks });
    };
  const [published, unpublished] = legs.map((lines) => lines.map(map.along));
  if (!dense) map.room.addLines([...published, ...unpublished]);
  const opacity = (lines) => (dense && lines.length > published.length / 2 ? 0.35 : 1);
  return [
    stroked(gridLines.map(map.along), RULE, 1),
    ...areas.map(zone({ fill: `${AREA}90`, stroke: AREA_EDGE, "stroke-dasharray": "5 3" })),
    ...obstacles.map(zone({ fill: `${OBSTACLE}d0`, stroke: "#a39c8f" })),
    stroked(published, LEG, 1, { class: "published", opacity: opacity(published) }),
    stroked(unpublished, LEG, 1.6, { class: "unpublished", opacity: opacity(unpublished), ...dotted(2) }),
  ];
}

function routeShapes() {
  const { before, strokes } = view.period;
  const shapes = strokes.flatMap(({ points, colour, entries, published }) => {
    const [line, width] = [map.along(points), entries.length > 1 ? 3.5 : 2.5];
    map.room.addLines([line, line]); // twice, as it matters more than an offered leg
    if (published) return [stroked([line], colour, width, { "stroke-linecap": "round" })];
    return [stroked([line], "white", 2), stroked([line], colour, width + 0.5, dotted(width))];
  });
  return [
    ...(view.flight ? [stroked([map.along(view.flight.points)], PICKED, 12, { class: "picked" })] : []),
    stroked(before.map(map.along), MUTED, 1.5, { class: "before", "stroke-dasharray": "5 4" }),
    ...shapes,
  ];
}

function markShapes(unused) {
  const { entries, fixes, runways } = plan.map;
  const marks = (places, radius, shape) =>
    places.map((place) => {
      const point = map.at(place.point);
      map.targets.push({ line: [point], text: place.text });
      map.room.solid.push([...point, radius, radius]);
      return shape(point, place);
    });
  const hollow = (stroke, width) => ({ fill: "white", stroke, "stroke-width": width });
  const strips = runways.map(({ strip, colour }) => {
    map.room.addLines(Array(3).fill(map.along(strip)));
    return svg("path", { d: outline([map.along(strip)]), fill: colour, stroke: INK });
  });
  return [
    ...strips,
    ...marks(unused, 4, (point) => symbol(star(4.5), point, hollow(MUTED, 0.8))),
    ...marks(view.period.waypoints, 4, (point) => symbol(star(5.5), point, hollow(INK, 1))),
    ...marks(entries, 6, (point, { colour }) => symbol(TRIANGLE, point, { fill: colour, class: "entry" })),
    ...marks(view.period.merges, 5, (point) =>
      dot(point, 4.5, "white", { ...hollow(INK, 2), class: "merge" }),
    ),
    ...marks(fixes, 6, (point) => symbol(star(7), point, hollow(INK, 1.2))),
    ...marks(runways, 3, (point) => dot(point, 2, INK, { class: "runway" })),
  ];
}
