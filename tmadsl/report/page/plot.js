// A drawing in SVG, with its scales, its zoom and what can be pointed at in it.

const ZOOM_STEP = 2;
const DEEPEST_ZOOM = 500;

const middle = ([low, high]) => (low + high) / 2;
const extent = ([low, high]) => high - low;
const resized = (range, factor) => range.map((end) => middle(range) + factor * (end - middle(range)));

class Plot {
  /** `draw` calls `layOut`, and then fills the layers. A `toScale` plot has one scale on both axes. */
  constructor(id, draw, { toScale = false, zoomsY = true } = {}) {
    Object.assign(this, { id, draw, toScale, zoomsY, box: byId(id), zoom: null, targets: [], moving: [] });
    this.frame = svg("rect", {});
    this.axes = svg("g", {});
    [this.body, this.overlay] = [0, 1].map(() => svg("g", { "clip-path": `url(#${id}-frame)` }));
    this.margins = svg("g", {});
    this.svg = svg(
      "svg",
      { "font-family": FONT, "font-size": 11, "stroke-linejoin": "round" },
      svg("clipPath", { id: `${id}-frame` }, this.frame),
      ...[this.axes, this.body, this.overlay, this.margins],
    );
    this.box.append(this.svg);
    this.tools = toolsFor(this);
    listenTo(this);
  }

  /** Empties it. `y` runs from the bottom to the top. The reader's zoom is kept while `key` stays. */
  layOut({ x, y, margin: [top, right, bottom, left], key }) {
    if (key !== this.key) Object.assign(this, { key, zoom: null });
    const { clientWidth: width, clientHeight: height } = this.box;
    Object.assign(this, { width, height, top, left, right: width - right, bottom: height - bottom });
    this.whole = { x, y };
    this.shown = this.fitted(this.zoom ?? this.whole);
    const frame = { x: left, y: top, width: this.right - left, height: this.bottom - top };
    for (const [name, value] of Object.entries(frame)) this.frame.setAttribute(name, Math.max(0, value));
    for (const [name, value] of Object.entries({ width, height })) this.svg.setAttribute(name, value);
    for (const layer of [this.axes, this.body, this.overlay, this.margins]) layer.replaceChildren();
    this.targets = [];
    this.box.classList.toggle("zoomed", this.zoom !== null);
    for (const name of ["out", "reset"]) this.tools[name].ariaDisabled = this.zoom === null;
  }

  fitted({ x, y }) {
    if (!this.toScale) return { x, y };
    const wider = (this.right - this.left) / extent(x) / ((this.bottom - this.top) / extent(y));
    return wider > 1 ? { x: resized(x, wider), y } : { x, y: resized(y, 1 / wider) };
  }

  x = (value) => this.left + ((value - this.shown.x[0]) / extent(this.shown.x)) * (this.right - this.left);
  y = (value) => this.bottom + ((value - this.shown.y[0]) / extent(this.shown.y)) * (this.top - this.bottom);
  at = ([x, y]) => [this.x(x), this.y(y)];
  along = (points) => points.map(this.at);
  holds = ([x, y]) => this.left <= x && x <= this.right && this.top <= y && y <= this.bottom;
  valueAt = ([x, y]) => [
    this.shown.x[0] + ((x - this.left) / (this.right - this.left)) * extent(this.shown.x),
    this.shown.y[0] + ((y - this.bottom) / (this.top - this.bottom)) * extent(this.shown.y),
  ];

  /** Shows what lies between two corners, in pixels. */
  zoomTo([x1, y1], [x2, y2]) {
    const [left, bottom] = this.valueAt([Math.min(x1, x2), Math.max(y1, y2)]);
    const [right, top] = this.valueAt([Math.max(x1, x2), Math.min(y1, y2)]);
    this.show({ x: [left, right], y: [bottom, top] });
  }

  zoomBy(factor) {
    const [x, y] = [this.shown.x, this.shown.y].map((range) => resized(range, 1 / factor));
    this.show(extent(x) / extent(this.fitted(this.whole).x) > 0.99 ? null : { x, y });
  }

  moveBy([dx, dy]) {
    this.zoomTo([this.left - dx, this.top - dy], [this.right - dx, this.bottom - dy]);
  }

  show(zoom) {
    if (zoom && !this.zoomsY) zoom.y = this.whole.y;
    if (zoom && ["x", "y"].some((axis) => extent(this.whole[axis]) / extent(zoom[axis]) > DEEPEST_ZOOM))
      return;
    this.zoom = zoom;
    this.draw();
  }
}
