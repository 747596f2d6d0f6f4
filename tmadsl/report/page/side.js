// The routes' altitudes against their distance to go, with the obstacles that they pass over or under.

const side = new Plot("side", drawSide);

function drawSide() {
  const { slopes, blocks, top } = view.period.sideViews[view.side];
  const longest = Math.max(...slopes.map(({ points }) => points[0][0]));
  const key = `${view.period.name} ${view.side}`;
  side.layOut({ x: [1.06 * longest, -0.02 * longest], y: [0, top], margin: [8, 8, 38, 60], key });
  numberAxis(side, "NM to the runway");
  leftAxis(side, "altitude, ft");
  const [room, names] = [new Room(side), new Map()];
  const zones = blocks.map(({ name, near, far, floor_ft: floor, ceiling_ft: ceiling }) => {
    const ring = side.along([
      [near, floor],
      [far, floor],
      [far, ceiling],
      [near, ceiling],
      [near, floor],
    ]);
    side.body.append(
      svg("path", { class: "block", d: outline([ring]), fill: `${OBSTACLE}d0`, stroke: "#a39c8f" }),
    );
    side.targets.push({ rings: [ring], text: name });
    return [name, side.at([(near + far) / 2, (floor + ceiling) / 2])];
  });
  const picked = slopes.find(({ route }) => route === view.flight?.route);
  if (picked) side.body.append(stroked([side.along(picked.points)], PICKED, 10, { class: "picked" }));
  for (const { points, colour, entry, text: words } of slopes.toSorted(
    (a, b) => b.points[0][0] - a.points[0][0],
  )) {
    const line = side.along(points);
    side.body.append(
      stroked([line], colour, 2, { class: "slope" }),
      symbol(TRIANGLE, line[0], { fill: colour }),
    );
    side.targets.push({ line: [line[0]], text: words }, { line, text: words });
    room.addLines([line]);
    room.solid.push([...line[0], 6, 6]);
    if (!names.has(entry)) names.set(entry, line[0]);
  }
  for (const [entry, point] of names) side.body.append(...placedName(room, entry, point, "entry"));
  for (const [name, point] of zones) side.body.append(...placedName(room, name, point, "obstacle"));
}
