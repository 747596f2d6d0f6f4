// Ticks, with their grid lines and labels.

const TIME_STEPS = [1, 5, 10, 30, 60, 120, 300, 600, 900, 1800, 3600, 7200, 21600, 86400];
const NUMBER_STEPS = [0.01, 0.1, 1, 10, 100, 1000, 10000].flatMap((power) => [power, 2 * power, 5 * power]);
const NAME_PIXELS = 13; // rows that are closer than this are not all named

/** The multiples of the first step whose ticks are `apart(step)` pixels apart. */
function ticks(range, pixels, steps, apart) {
  const [low, high] = [Math.min(...range), Math.max(...range)];
  const step = steps.find((each) => (each * pixels) / (high - low) >= apart(each)) ?? last(steps);
  const first = Math.ceil(low / step);
  return {
    step,
    values: Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => (first + k) * step),
  };
}

const spelled = (number) => (number + 0).toLocaleString("en");

function bottomAxis(plot, values, spell) {
  for (const value of values) {
    const [x, words] = [plot.x(value), spell(value)];
    plot.axes.append(
      stroked(
        [
          [
            [x, plot.top],
            [x, plot.bottom],
          ],
        ],
        RULE,
        1,
      ),
    );
    if (Math.min(x, plot.width - x) < textWidth(words) / 2) continue; // it would be cut
    plot.axes.append(text(words, [x, plot.bottom + 12], "middle", { class: "xtick", fill: MUTED }));
  }
}

function timeAxis(plot) {
  const apart = (step) => textWidth(step < 60 ? "00:00:00" : "00:00") + 22;
  const { step, values } = ticks(plot.shown.x, plot.right - plot.left, TIME_STEPS, apart);
  bottomAxis(plot, values, (time) => clock(time, step < 60).replace(/[+-]\d+d/, ""));
}

function numberAxis(plot, title) {
  bottomAxis(plot, ticks(plot.shown.x, plot.right - plot.left, NUMBER_STEPS, () => 50).values, spelled);
  plot.axes.append(text(title, [(plot.left + plot.right) / 2, plot.bottom + 28], "middle", { fill: MUTED }));
}

function leftAxis(plot, title) {
  for (const value of ticks(plot.shown.y, plot.bottom - plot.top, NUMBER_STEPS, () => 32).values) {
    const y = plot.y(value);
    plot.axes.append(
      stroked(
        [
          [
            [plot.left, y],
            [plot.right, y],
          ],
        ],
        RULE,
        1,
      ),
      text(spelled(value), [plot.left - 5, y], "end", { class: "ytick", fill: MUTED }),
    );
  }
  const transform = `translate(7 ${(plot.top + plot.bottom) / 2}) rotate(-90)`;
  plot.axes.append(text(title, [0, 0], "middle", { transform, fill: MUTED }));
}

/** The margin that these names need, but no more than a third of the plot. */
const nameMargin = (plot, names) =>
  Math.min(plot.box.clientWidth / 3, 10 + Math.max(24, ...names.map((name) => textWidth(shortened(name)))));

/** A name for each row, which lie at y = 0, 1, ... The row `first` is named even where they crowd. */
function nameAxis(plot, names, first = -1) {
  const taken = [];
  for (const row of new Set([first, ...names.keys()])) {
    const y = plot.y(row);
    if (
      row < 0 ||
      y < plot.top ||
      y > plot.bottom ||
      taken.some((other) => Math.abs(other - y) < NAME_PIXELS)
    )
      continue;
    taken.push(y);
    const [words, room] = [shortened(names[row]), plot.left - 7];
    const squeezed = textWidth(words) > room ? { textLength: room, lengthAdjust: "spacingAndGlyphs" } : {};
    plot.axes.append(text(words, [plot.left - 6, y], "end", { class: "ytick", ...squeezed }));
  }
}
