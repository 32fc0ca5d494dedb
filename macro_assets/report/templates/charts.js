"use strict";
// Drawing a figure from its JSON, as the reader has set it.

const touch = matchMedia("(pointer: coarse)").matches;
const config = { displayModeBar: false, responsive: true, showTips: false };
const MOST_END_LABELS = 6;
const LABEL_HEIGHT = 14;

// The rate tool sets `adjust` on its figures, to move their traces and name their scenario.
function read(figure) {
  const made = JSON.parse(figure.querySelector("script").textContent);
  figure.adjust?.(made);
  return made;
}

function fixed(value, digits) {
  const size = Math.abs(value).toFixed(digits);
  return value < 0 && Number(size) ? `−${size}` : size;
}

function cutTo(month, trace) {
  const kept = (values) => values?.filter((_, n) => trace.x[n] >= month);
  return { ...trace, x: kept(trace.x), y: kept(trace.y), customdata: kept(trace.customdata) };
}

// The last value of each line that reaches the right of the chart, spread so that none overlap.
function endLabels(data, layout) {
  const shown = data.filter((trace) => trace.visible && trace.xperiod && trace.x.length);
  const isOneOfMany = (trace) => shown.some((other) => other !== trace && other.meta === trace.meta);
  const lines = shown.filter((trace) => trace.line?.width && trace.y.at(-1) !== null && !isOneOfMany(trace));
  const times = shown.flatMap((trace) => [trace.x[0], trace.x.at(-1)].map(Date.parse));
  const [first, last] = [Math.min(...times), Math.max(...times)];
  const ending = lines.filter((trace) => last - Date.parse(trace.x.at(-1)) <= 0.02 * (last - first));
  if (ending.length > MOST_END_LABELS) return [];
  const values = layout.yaxis.range ?? shown.flatMap((trace) => trace.y).filter((y) => y !== null);
  const [low, high] = [Math.min(...values), Math.max(...values)];
  const pixels = (0.85 * (layout.height - layout.margin.t - layout.margin.b)) / (high - low || 1);
  const ends = ending.map((trace) => ({ y: trace.y.at(-1), color: trace.line.color, own: trace.yhoverformat?.[1] }));
  const inside = ends.filter(({ y }) => low <= y && y <= high).sort((a, b) => a.y - b.y);
  let floor = -Infinity;
  const lifts = inside.map(({ y }) => (floor = Math.max(y * pixels, floor + LABEL_HEIGHT)) - y * pixels);
  const meanLift = lifts.reduce((sum, lift) => sum + lift, 0) / lifts.length;
  const digits = high - low < 1.2 || layout.meta?.digits === 2 ? 2 : Math.abs(high) < 200 ? 1 : 0;
  return inside.map(({ y, color, own }, n) => ({
    text: `<b>${fixed(y, own ?? digits)}</b>`, font: { color }, showarrow: false, name: "end",
    xref: "paper", x: 1, xanchor: "left", y, yshift: lifts[n] - meanLift,
  }));
}

// Plotly has done its drawing by the time that it returns, which printing relies on.
function render(figure) {
  let { data, layout, recent } = read(figure);
  const hidden = [...figure.querySelectorAll('.legend [aria-pressed="false"]')];
  for (const trace of data) trace.visible = !hidden.some((each) => each.dataset.group === trace.legendgroup);
  if (figure.querySelector('.recent[aria-pressed="true"]')) {
    data = data.map((trace) => cutTo(recent[0], trace));
    layout.xaxis.range = recent;
  }
  const labels = endLabels(data, layout);
  layout.annotations.push(...labels);
  if (labels.length) layout.margin.r = 34;
  // On a phone a drag should scroll the page, not zoom the chart.
  if (touch) layout.dragmode = false;
  const plot = figure.querySelector(".plot");
  if (document.documentElement.matches(".printing")) layout.width = plot.clientWidth;
  figure.dataset.state ??= "drawing";
  return Plotly.newPlot(plot, data, layout, config).then(() => (figure.dataset.state = "drawn"));
}

const isFolded = (figure) => figure.closest("details:not([open])") !== null;

async function draw(figure) {
  if (!figure.dataset.state && !isFolded(figure)) await render(figure);
}
