"use strict";

const touch = matchMedia("(pointer: coarse)").matches;
const config = { displayModeBar: false, responsive: true, showTips: false };
const read = (figure) => JSON.parse(figure.querySelector("script").textContent);

async function draw(figure) {
  if (figure.dataset.state || figure.closest("details:not([open])")) return;
  figure.dataset.state = "drawing";
  const { data, layout } = read(figure);
  // On a phone a drag should scroll the page, not zoom the chart.
  if (touch) layout.dragmode = false;
  await Plotly.newPlot(figure.querySelector(".plot"), data, layout, config);
  figure.dataset.state = "drawn";
}

// One at a time, so that the page answers while the charts below are drawn.
async function drawAll(root) {
  for (const figure of root.querySelectorAll("figure")) {
    await draw(figure);
    await new Promise((resume) => setTimeout(resume));
  }
}

function toggle(figure, button) {
  const plot = figure.querySelector(".plot");
  const visible = button.getAttribute("aria-pressed") !== "true";
  const traces = plot.data.flatMap((trace, n) => (trace.legendgroup === button.dataset.group ? n : []));
  button.setAttribute("aria-pressed", visible);
  Plotly.restyle(plot, { visible }, traces);
}

// The image carries its own title, legend, sources and any stamp.
function save(figure) {
  const plot = figure.querySelector(".plot");
  const { framing } = read(figure);
  const annotations = [...framing.annotations, ...plot.layout.annotations];
  const layout = { ...plot.layout, ...framing, annotations };
  const options = { format: "png", width: 860, height: layout.height, scale: 2 };
  Plotly.downloadImage({ data: plot.data, layout }, { ...options, filename: figure.dataset.name });
}

document.addEventListener("click", async ({ target }) => {
  const button = target.closest("figure button");
  if (!button) return;
  const figure = button.closest("figure");
  await draw(figure);
  if (button.matches(".save")) save(figure);
  else toggle(figure, button);
});
document.addEventListener("toggle", ({ target }) => drawAll(target), true);

const inView = new IntersectionObserver(
  (entries) => entries.forEach((entry) => entry.isIntersecting && draw(entry.target)),
  { rootMargin: "400px" },
);
document.querySelectorAll("figure").forEach((figure) => inView.observe(figure));
drawAll(document);
