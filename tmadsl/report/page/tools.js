// The buttons above a plot.

const SAVED_SCALE = 3; // a saved picture's pixels to one of the page

function toolsFor(plot) {
  const section = plot.box.closest("section");
  const button = (face, title, onclick) =>
    element("button", { type: "button", title, ariaLabel: title, onclick }, face);
  const tools = {
    in: button("+", "Zoom in", () => plot.zoomBy(ZOOM_STEP)),
    out: button("−", "Zoom out", () => plot.zoomBy(1 / ZOOM_STEP)),
    reset: button("Reset", "Reset the zoom", () => plot.show(null)),
    save: button("Save", "Save as a picture", () => savePicture(plot)),
  };
  const ariaLabel = section.querySelector("h2").textContent;
  const group = element("div", { className: "tools", role: "group", ariaLabel }, ...Object.values(tools));
  section.querySelector(".heading").append(group);
  return tools;
}

async function savePicture({ svg: drawing, width, height, id }) {
  const image = new Image();
  image.src = `data:image/svg+xml,${encodeURIComponent(new XMLSerializer().serializeToString(drawing))}`;
  await image.decode();
  const canvas = element("canvas", { width: SAVED_SCALE * width, height: SAVED_SCALE * height });
  const pen = Object.assign(canvas.getContext("2d"), { fillStyle: "white" });
  pen.fillRect(0, 0, canvas.width, canvas.height);
  pen.drawImage(image, 0, 0, canvas.width, canvas.height);
  element("a", { href: canvas.toDataURL(), download: `${plan.title}-${id}.png` }).click();
}
