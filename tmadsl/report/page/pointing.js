// The mouse and the finger on a plot. A finger scrolls the page, unless the plot is zoomed in.
// A target has a `text`, perhaps a `flight`, and in pixels a `line` of one or more points, or `rings`.

const REACH = { mouse: 10, pen: 14, touch: 22 }; // pixels to a target
const LEAST_DRAG = 6;

function listenTo(plot) {
  let press = null;
  const pixel = ({ clientX, clientY }) => {
    const { left, top } = plot.svg.getBoundingClientRect();
    return [clientX - left, clientY - top];
  };
  const pointedAt = (event) => nearestTarget(plot, pixel(event), REACH[event.pointerType] ?? REACH.mouse);
  const on = (name, listener) => plot.svg.addEventListener(name, listener);
  const release = () => {
    press?.band.remove();
    press = null;
  };
  on("pointerdown", (event) => {
    if (event.button !== 0) return;
    const moves = plot.zoom !== null && !event.shiftKey;
    const band = svg("path", { fill: `${MUTED}22`, stroke: MUTED });
    // The target is found now, as an aircraft flies on between press and release.
    press = { from: pixel(event), target: pointedAt(event), moves, band, dragged: false };
    plot.svg.setPointerCapture(event.pointerId);
  });
  on("pointermove", (event) => {
    if (!press) return showTip(pointedAt(event), event, plot);
    const [[x1, y1], [x2, y2]] = [press.from, pixel(event)];
    press.dragged ||= Math.hypot(x2 - x1, y2 - y1) > LEAST_DRAG;
    if (!press.dragged) return;
    hideTip();
    if (press.moves) {
      press.from = [x2, y2];
      plot.moveBy([x2 - x1, y2 - y1]);
    } else if (event.pointerType !== "touch") {
      const [[left, top], [right, bottom]] = (press.corners = cornersOf(plot, [x1, y1], [x2, y2]));
      press.band.setAttribute("d", `M${left} ${top}H${right}V${bottom}H${left}Z`);
      plot.svg.append(press.band);
    }
  });
  on("pointerup", (event) => {
    if (press?.corners) plot.zoomTo(...press.corners);
    else if (press && !press.dragged) {
      if (press.target?.flight) toggle(press.target.flight);
      showTip(press.target, event, plot);
    }
    release();
  });
  on("pointercancel", release);
  on("pointerleave", ({ pointerType }) => pointerType !== "touch" && hideTip());
  on("dblclick", () => plot.show(null));
}

/** A thin drag zooms along its own axis alone. */
function cornersOf(plot, [x1, y1], [x2, y2]) {
  const thin = (a, b) => Math.abs(b - a) < 2 * LEAST_DRAG;
  if (plot.toScale)
    return [
      [x1, y1],
      [thin(x1, x2) ? x1 + LEAST_DRAG : x2, thin(y1, y2) ? y1 + LEAST_DRAG : y2],
    ];
  const [left, right] = thin(x1, x2) ? [plot.left, plot.right] : [x1, x2];
  const [top, bottom] = thin(y1, y2) || !plot.zoomsY ? [plot.top, plot.bottom] : [y1, y2];
  return [
    [left, top],
    [right, bottom],
  ];
}

/** Marks come before lines, and lines before shapes. */
function nearestTarget(plot, point, reach) {
  if (!plot.holds(point)) return null;
  let [best, least] = [null, Infinity];
  for (const target of [...plot.moving, ...plot.targets]) {
    const apart = target.rings
      ? encloses(target.rings, point)
        ? reach
        : Infinity
      : distance(target.line, point);
    const rank = apart + (target.line?.length === 1 ? 0 : reach / 2) + (target.rings ? 1 : 0);
    if (apart <= reach && rank < least) [best, least] = [target, rank];
  }
  return best;
}

const encloses = (rings, point) => ruler.isPointInPath(new Path2D(outline(rings)), ...point, "evenodd");

function distance(line, [x, y]) {
  const toSegment = ([[x1, y1], [x2, y2]]) => {
    const [dx, dy] = [x2 - x1, y2 - y1];
    const share = Math.min(1, Math.max(0, ((x - x1) * dx + (y - y1) * dy) / (dx * dx + dy * dy || 1)));
    return Math.hypot(x - x1 - share * dx, y - y1 - share * dy);
  };
  return Math.min(...pairs([line[0], ...line]).map(toSegment));
}

function showTip(target, { clientX, clientY }, plot) {
  plot.svg.classList.toggle("on-flight", Boolean(target?.flight));
  const tip = Object.assign(byId("tip"), { hidden: !target, textContent: target?.text ?? "" });
  tip.style.left = 0; // so that it takes its full width before it is measured
  const room = document.documentElement.clientWidth - tip.offsetWidth - 4;
  tip.style.left = `${Math.max(4, Math.min(clientX + 12, room))}px`;
  tip.style.top = `${Math.max(4, clientY - tip.offsetHeight - 14)}px`;
}

function hideTip() {
  byId("tip").hidden = true;
}
